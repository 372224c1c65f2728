#include "runtime/study/widen.h"

#include "compiler/real_text.h"
#include "support/index_map.h"

#include <float.h>
#include <math.h>

static const char VARIES[] = "it changes within the interval of a root found by simulation";

static bool is_identical(Real a, Real b) {
  Text first = {0}, second = {0};
  real_pack(&first, a);
  real_pack(&second, b);
  const bool identical =
      first.length == second.length && memcmp(first.data, second.data, first.length) == 0;
  text_free(&first);
  text_free(&second);
  return identical;
}

static Real with_both(Real kept, Real other) {
  mpfi_t hull, more;
  mpfi_init2(hull, DBL_MANT_DIG);
  mpfi_init2(more, DBL_MANT_DIG);
  real_to_interval(hull, kept);
  real_to_interval(more, other);
  mpfi_put(hull, more);
  const Real both = real_sampled(real_to_double(kept), mpfr_get_d(&hull->left, MPFR_RNDD),
                                 mpfr_get_d(&hull->right, MPFR_RNDU));
  mpfi_clear(hull);
  mpfi_clear(more);
  return both;
}

static void widen_figure(Figure *figure, const Figure *other) {
  const bool comparable = other && other->kind == figure->kind;
  if (figure->kind == FIGURE_BOOLEAN &&
      !(comparable && is_identical(figure->number, other->number)))
    figure->text = VARIES;
  if (figure->kind == FIGURE_NUMBER && !(comparable && is_identical(figure->number, other->number)))
    figure->number = with_both(figure->number, comparable ? other->number : real_unknown());
}

static void widen_figures(FigureList *figures, const FigureList *others) {
  Arena arena = {0};
  IndexMap places = {0};
  for (size_t i = 0; i < others->count; i++)
    index_map_add_name(&places, &arena, others->items[i].name, i);
  for (size_t i = 0; i < figures->count; i++) {
    const size_t place = index_map_find_name(&places, figures->items[i].name);
    widen_figure(&figures->items[i], place == NO_INDEX ? NULL : &others->items[place]);
  }
  arena_free(&arena);
}

void point_widen(Point *point, const Point *other) {
  widen_figures(&point->params, &other->params);
  widen_figures(&point->values, &other->values);
  for (size_t i = 0; i < point->checks.count; i++) {
    Check *const check = &point->checks.items[i];
    if (check->result == CHECK_UNDECIDED || (other->checks.count == point->checks.count &&
                                             other->checks.items[i].result == check->result))
      continue;
    check->result = CHECK_UNDECIDED;
    check->detail = VARIES;
    point->outcome = outcome_worst(point->outcome, OUTCOME_EXPECTATION_FAILED);
    if (point->status == POINT_OK) point->status = POINT_FAILED;
  }
}
