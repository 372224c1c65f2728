#include "solver/birth_death/tally.h"

#include <math.h>

static Tally tally_up_to(const Arithmetic *arithmetic, int64_t top, int64_t last) {
  last = lesser(last, top);
  return (Tally){arithmetic, top, last, scalars_new(arithmetic, (size_t)last + 1)};
}

Tally tally_new(const Arithmetic *arithmetic, int64_t top) {
  const Tally tally = tally_up_to(arithmetic, top, 0);
  scalar_set_integer(arithmetic, tally.chances, 1);
  return tally;
}

void tally_free(Tally *tally) {
  scalars_free(tally->arithmetic, tally->chances, (size_t)tally->last + 1);
}

/* The chance that the sum of the two reaches the top. */
static void set_top(Scalar *out, const Tally *a, const Tally *b) {
  const Arithmetic *const arithmetic = a->arithmetic;
  Scalar *const tail = scalars_new(arithmetic, 1);
  for (int64_t value = a->top - b->last; value <= a->last; value++) {
    scalar_add(arithmetic, tail, tail, &b->chances[a->top - value]);
    scalar_add_product(arithmetic, out, &a->chances[value], tail);
  }
  scalars_free(arithmetic, tail, 1);
}

/* `other` may be the tally itself. A `ratio` says that below the top its chances are geometric. */
static void add(Tally *tally, const Tally *other, const Scalar *ratio) {
  const Arithmetic *const arithmetic = tally->arithmetic;
  const Tally sum = tally_up_to(arithmetic, tally->top, tally->last + other->last);
  for (int64_t value = 0; value <= sum.last && value < sum.top; value++) {
    Scalar *const out = &sum.chances[value];
    const int64_t high = lesser(value, tally->last);
    const int64_t low = ratio ? value : greater(value - other->last, 0);
    if (low <= high)
      scalar_dot(arithmetic, out, &tally->chances[low], 1, &other->chances[value - low], -1,
                 (size_t)(high - low + 1));
    if (ratio && value > 0) scalar_add_product(arithmetic, out, out - 1, ratio);
  }
  if (sum.last == sum.top) set_top(&sum.chances[sum.top], tally, other);
  tally_free(tally);
  *tally = sum;
}

/* By squaring, which uses up `each`. */
static void add_copies(Tally *tally, Tally *each, int64_t copies) {
  for (; copies > 0; copies /= 2) {
    if (copies % 2) add(tally, each, NULL);
    if (copies > 1) add(each, each, NULL);
  }
}

void tally_add_flags(Tally *tally, Real zero, Real one, int64_t copies) {
  Tally each = tally_up_to(tally->arithmetic, tally->top, 1);
  scalar_set_real(tally->arithmetic, &each.chances[0], zero);
  scalar_set_real(tally->arithmetic, &each.chances[1], one);
  add_copies(tally, &each, copies);
  tally_free(&each);
}

static bool adds_one_by_one(double top, double most, double copies) {
  return most >= top && copies <= top;
}

void tally_add_geometric(Tally *tally, Law *law, Real ratio, int64_t copies) {
  const Arithmetic *const arithmetic = tally->arithmetic;
  Tally each = tally_up_to(arithmetic, tally->top, law->process->last);
  Scalar *const step = scalars_new(arithmetic, 1);
  scalar_set_real(arithmetic, step, ratio);
  scalar_set_real(arithmetic, each.chances, law_probability(law, 0, 0));
  for (int64_t value = 1; value < each.last; value++)
    scalar_mul(arithmetic, &each.chances[value], &each.chances[value - 1], step);
  scalar_set_real(arithmetic, &each.chances[each.last], law_probability(law, each.last, UNLIMITED));
  if (adds_one_by_one((double)tally->top, (double)each.last, (double)copies))
    for (int64_t i = 0; i < copies; i++) add(tally, &each, step);
  else
    add_copies(tally, &each, copies);
  scalars_free(arithmetic, step, 1);
  tally_free(&each);
}

static double sum_products(double top, double a, double b) {
  const double past = fmax(a + b - top, 0);
  return (a + 1) * (b + 1) - past * past / 2 + 4 * (a + b);
}

double tally_products(double top, double *last, double most, double copies) {
  if (adds_one_by_one(top, most, copies)) {
    *last = top;
    return 6 * top * copies;
  }
  double products = 0, each = fmin(most, top);
  for (int64_t left = (int64_t)copies; left > 0; left /= 2) {
    if (left % 2) products += sum_products(top, *last, each);
    if (left % 2) *last = fmin(*last + each, top);
    if (left > 1) products += sum_products(top, each, each);
    each = fmin(2 * each, top);
  }
  return products;
}

Process tally_process(const Tally *tally, Arena *arena) {
  Real *const weights = ARENA_NEW(arena, Real, (size_t)tally->last + 1);
  for (int64_t value = 0; value <= tally->last; value++)
    weights[value] = scalar_to_real(tally->arithmetic, arena, &tally->chances[value]);
  return process_of_weights(weights, 0, tally->last);
}
