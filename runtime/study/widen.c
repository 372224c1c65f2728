#include "runtime/study/widen.h"

#include "compiler/real_text.h"
#include "grammar/diagnostics.h"
#include "support/index_map.h"

#include <math.h>

static const char VARIES[] =
    "it changes among the results of a search that simulation cannot rule out";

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
  const DoubleBounds a = real_double_bounds(kept), b = real_double_bounds(other);
  return real_sampled(real_to_double(kept), fmin(a.low, b.low), fmax(a.high, b.high));
}

/* False if it is no number, and differs. */
static bool widen_figure(Figure *figure, const Figure *other) {
  const bool comparable = other && other->kind == figure->kind;
  if (figure->kind == FIGURE_TEXT) return comparable && strcmp(figure->text, other->text) == 0;
  if (comparable && is_identical(figure->number, other->number)) return true;
  if (figure->kind == FIGURE_NUMBER)
    figure->number = with_both(figure->number, comparable ? other->number : real_unknown());
  return figure->kind != FIGURE_BOOLEAN;
}

static void add_message(Point *point, Outcome outcome, const char *message, Arena *arena) {
  Text messages = {0};
  if (point->messages) text_add(&messages, point->messages);
  diagnostic_render(&messages, &(Diagnostic){outcome, .message = message});
  point->messages = text_finish(&messages, arena);
}

static void withdraw(Point *point, Figure *figure, Arena *arena) {
  const char *const error = arena_printf(arena, "cannot give `%s`: %s", figure->name, VARIES);
  add_message(point, OUTCOME_UNSOLVABLE, error, arena);
  *figure = (Figure){figure->name, FIGURE_MISSING, .model = figure->model, .part = figure->part,
                     .part_kind = figure->part_kind};
  point->outcome = outcome_worst(point->outcome, OUTCOME_UNSOLVABLE);
  if (point->status >= POINT_UNSOLVABLE) return;
  point->status = POINT_UNSOLVABLE;
  point->error = error;
}

static IndexMap places_of(const FigureList *figures, Arena *arena) {
  IndexMap places = {0};
  for (size_t i = 0; i < figures->count; i++)
    if (figures->items[i].kind != FIGURE_MISSING)
      index_map_add_name(&places, arena, figures->items[i].name, i);
  return places;
}

static void widen_figures(Point *point, const Point *other, Widening widening, Arena *arena) {
  const IndexMap params = places_of(&other->params, arena),
                 values = places_of(&other->values, arena);
  for (size_t i = 0; i < point->params.count; i++) {
    Figure *const param = &point->params.items[i];
    const size_t place = index_map_find_name(&params, param->name);
    if (place == NO_INDEX && widening == WIDEN_KNOWN) continue;
    if (widen_figure(param, place == NO_INDEX ? NULL : &other->params.items[place]) ||
        point->caveat)
      continue;
    point->caveat = arena_printf(arena, "`%s`: %s", param->name, VARIES);
    add_message(point, OUTCOME_OK, point->caveat, arena);
  }
  for (size_t i = 0; i < point->values.count; i++) {
    Figure *const value = &point->values.items[i];
    const size_t place = index_map_find_name(&values, value->name);
    if (place == NO_INDEX && widening == WIDEN_KNOWN) continue;
    /* A word that the search itself chose stands, with the point's caveat. */
    if (!widen_figure(value, place == NO_INDEX ? NULL : &other->values.items[place]) &&
        index_map_find_name(&params, value->name) == NO_INDEX)
      withdraw(point, value, arena);
  }
}

static bool check_stands(const Check *check, const Check *other, Widening widening) {
  if (check->result == CHECK_UNDECIDED) return true;
  if (widening == WIDEN_KNOWN) return !other || other->result != CHECK_UNDECIDED;
  return other && other->result == check->result;
}

void point_widen(Point *point, const Point *other, Widening widening, Arena *arena) {
  widen_figures(point, other, widening, arena);
  const bool comparable = other->checks.count == point->checks.count;
  for (size_t i = 0; i < point->checks.count; i++) {
    Check *const check = &point->checks.items[i];
    if (check_stands(check, comparable ? &other->checks.items[i] : NULL, widening)) continue;
    check->result = CHECK_UNDECIDED;
    check->detail = VARIES;
    point->outcome = outcome_worst(point->outcome, OUTCOME_EXPECTATION_FAILED);
    if (point->status == POINT_OK) point->status = POINT_FAILED;
  }
}
