#include "solver/numeric/count_law.h"

#include <math.h>

typedef struct {
  CountTail *tail;
  Calculator calculator;
  bool above; /* compare the smaller side, whose enclosure is the sharper */
  Real bound;
  bool met_open;
} Search;

static bool has_reached(Search *search, Real count, bool surely) {
  const Real side =
      search->tail->side(search->tail, count, search->above, search->calculator.arena);
  const Truth reached =
      search->above ? real_less_equal(side, search->bound) : real_less_equal(search->bound, side);
  search->met_open |= reached == TRUTH_OPEN;
  return surely ? reached == TRUTH_TRUE : reached != TRUTH_FALSE;
}

/* A count that has reached the level, and whose predecessor has not. The search goes up from `low`,
 * which has not, for at most so many doublings. */
static Real first_to_reach(Search *search, Real low, bool surely, long doublings) {
  const Calculator calculator = search->calculator;
  const Real one = real_integer(1), two = real_integer(2);
  Real step = one;
  for (; !has_reached(search, real_add(calculator, low, step), surely); doublings--) {
    if (surely && doublings == 0) return real_unknown();
    low = real_add(calculator, low, step);
    step = real_mul(calculator, step, two);
  }
  while (real_compare(step, one) > 0) {
    step = real_div(calculator, step, two);
    const Real middle = real_add(calculator, low, step);
    if (!has_reached(search, middle, surely)) low = middle;
  }
  return real_add(calculator, low, one);
}

Real count_tail_quantile(CountTail *tail, Real level, Calculator calculator) {
  const bool above = real_compare(level, real_fraction(1, 2)) > 0;
  Search search = {tail, calculator, above,
                   above ? real_sub(calculator, real_integer(1), level) : level};
  const Real least = first_to_reach(&search, real_integer(-1), false, 0);
  if (!search.met_open) return least;
  const Real most = first_to_reach(&search, real_sub(calculator, least, real_integer(1)), true,
                                   (long)real_size_in_bits(least) + 8);
  if (!real_is_exact(most)) return most;
  return real_compare(least, most) == 0 ? least : real_hull(calculator, least, most);
}

typedef struct {
  CountTail tail;
  const Arithmetic *arithmetic;
  Series weights;
} WeightedCount;

static Real probability(const WeightedCount *law, CountRange range, Arena *arena) {
  const Arithmetic *const arithmetic = law->arithmetic;
  Scalar *const inside = scalars_new(arithmetic, 2), *const outside = inside + 1;
  series_add_range(arithmetic, inside, law->weights, (size_t)range.low, (size_t)range.high);
  if (range.low > 0) series_add_range(arithmetic, outside, law->weights, 0, (size_t)range.low - 1);
  series_add_range(arithmetic, outside, law->weights, (size_t)range.high + 1, SIZE_MAX);
  Real result = real_integer(1);
  if (!scalar_is_zero(arithmetic, outside)) {
    scalar_add(arithmetic, outside, outside, inside);
    scalar_div(arithmetic, inside, inside, outside);
    result = scalar_to_real(arithmetic, arena, inside);
  }
  scalars_free(arithmetic, inside, 2);
  return result;
}

static Real weighted_side(CountTail *tail, Real count, bool above, Arena *arena) {
  const int64_t n = count.fraction.numerator;
  return probability((WeightedCount *)tail,
                     above ? (CountRange){n + 1, UNLIMITED} : (CountRange){0, n}, arena);
}

/* Taken about the likeliest count, so that the variance of a sharp law does not cancel. */
static Real moment(const WeightedCount *law, Statistic statistic, Arena *arena) {
  const Arithmetic *const arithmetic = law->arithmetic;
  const Scalar *const weights = law->weights.terms;
  size_t centre = 0;
  double largest = -INFINITY;
  for (size_t n = 0; n < law->weights.count && statistic == STATISTIC_VARIANCE; n++) {
    const double size = scalar_log2(arithmetic, &weights[n]);
    if (size > largest) centre = n;
    largest = fmax(largest, size);
  }
  enum { TOTAL, FIRST, SECOND, DISTANCE, TERM, SCALAR_COUNT };
  Scalar *const sums = scalars_new(arithmetic, SCALAR_COUNT);
  for (size_t n = 0; n < law->weights.count; n++) {
    scalar_set_integer(arithmetic, &sums[DISTANCE], (int64_t)n - (int64_t)centre);
    scalar_mul(arithmetic, &sums[TERM], &sums[DISTANCE], &weights[n]);
    scalar_add(arithmetic, &sums[TOTAL], &sums[TOTAL], &weights[n]);
    scalar_add(arithmetic, &sums[FIRST], &sums[FIRST], &sums[TERM]);
    scalar_add_product(arithmetic, &sums[SECOND], &sums[DISTANCE], &sums[TERM]);
  }
  scalar_div(arithmetic, &sums[FIRST], &sums[FIRST], &sums[TOTAL]);
  scalar_div(arithmetic, &sums[SECOND], &sums[SECOND], &sums[TOTAL]);
  scalar_mul(arithmetic, &sums[TERM], &sums[FIRST], &sums[FIRST]);
  scalar_sub(arithmetic, &sums[SECOND], &sums[SECOND], &sums[TERM]);
  const Real result =
      scalar_to_real(arithmetic, arena, &sums[statistic == STATISTIC_VARIANCE ? SECOND : FIRST]);
  scalars_free(arithmetic, sums, SCALAR_COUNT);
  return result;
}

Real count_weights_answer(const Arithmetic *arithmetic, Series weights, const Question *question,
                          Arena *arena) {
  WeightedCount law = {{weighted_side}, arithmetic, weights};
  if (question->statistic == STATISTIC_PROBABILITY)
    return probability(&law, question->counts, arena);
  if (question->statistic != STATISTIC_QUANTILE) return moment(&law, question->statistic, arena);
  return count_tail_quantile(&law.tail, question->argument,
                             arithmetic_calculator(arithmetic, arena));
}
