#include "solver/numeric/count_law.h"

#include <math.h>

enum { FARTHEST_FACTOR = 1024 };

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

/* The least count within the bounds that may reach the level, or that surely does. The high bound
 * is taken to. Gallops from the guess until it has passed that count, then bisects. */
static Real first_to_reach(Search *search, CountBounds bounds, Real guess, bool surely) {
  const Calculator calculator = search->calculator;
  const Real one = real_integer(1), two = real_integer(2);
  for (Real stride = one; real_less(bounds.low, bounds.high) != TRUTH_FALSE;) {
    if (real_less_equal(bounds.high, guess) == TRUTH_TRUE)
      guess = real_sub(calculator, bounds.high, one);
    guess = real_max(calculator, guess, bounds.low);
    const bool reached = has_reached(search, guess, surely);
    if (reached)
      bounds.high = guess;
    else
      bounds.low = real_add(calculator, guess, one);
    const Real width = real_sub(calculator, bounds.high, bounds.low);
    const Real half = real_floor(calculator, real_div(calculator, width, two));
    if (real_less(stride, half) == TRUTH_FALSE) {
      guess = real_add(calculator, bounds.low, half);
    } else {
      guess = (reached ? real_sub : real_add)(calculator, guess, stride);
      stride = real_mul(calculator, stride, two);
    }
  }
  return bounds.low;
}

CountBounds count_tail_narrow(CountTail *tail, Real level, CountBounds bounds, Real guess,
                              Calculator calculator) {
  const bool above = real_compare(level, real_fraction(1, 2)) > 0;
  Search search = {tail, calculator, above,
                   above ? real_sub(calculator, real_integer(1), level) : level};
  const Real low = first_to_reach(&search, bounds, guess, false);
  if (!search.met_open) return (CountBounds){low, low};
  /* Enclosures that stay wide may never show the level reached. */
  const Real far = real_is_exact(bounds.high)
                       ? bounds.high
                       : real_mul(calculator, real_add(calculator, low, real_integer(1)),
                                  real_integer(FARTHEST_FACTOR));
  const Real high = first_to_reach(&search, (CountBounds){low, far}, low, true);
  return (CountBounds){low, real_compare(high, far) < 0 ? high : bounds.high};
}

Real count_tail_quantile(CountTail *tail, Real level, Real most, Calculator calculator) {
  const Real zero = real_integer(0);
  const CountBounds bounds =
      count_tail_narrow(tail, level, (CountBounds){zero, most}, zero, calculator);
  if (!real_is_exact(bounds.high) || real_compare(bounds.low, bounds.high) == 0) return bounds.high;
  return real_hull(calculator, bounds.low, bounds.high);
}

typedef struct {
  CountTail tail;
  const Arithmetic *arithmetic;
  Series weights;
  const int64_t *counts;
} WeightedCount;

static int64_t count_at(const WeightedCount *law, size_t i) {
  return law->counts ? law->counts[i] : (int64_t)i;
}

static Real probability(const WeightedCount *law, CountRange range, Arena *arena) {
  const Arithmetic *const arithmetic = law->arithmetic;
  Scalar *const inside = scalars_new(arithmetic, 2), *const outside = inside + 1;
  for (size_t i = 0; i < law->weights.count; i++) {
    const int64_t count = count_at(law, i);
    Scalar *const sum = range.low <= count && count <= range.high ? inside : outside;
    scalar_add(arithmetic, sum, sum, &law->weights.terms[i]);
  }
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
  int64_t centre = 0;
  double largest = -INFINITY;
  for (size_t n = 0; n < law->weights.count && statistic == STATISTIC_VARIANCE; n++) {
    const double size = scalar_log2(arithmetic, &weights[n]);
    if (size > largest) centre = count_at(law, n);
    largest = fmax(largest, size);
  }
  enum { TOTAL, FIRST, SECOND, DISTANCE, TERM, SCALAR_COUNT };
  Scalar *const sums = scalars_new(arithmetic, SCALAR_COUNT);
  for (size_t n = 0; n < law->weights.count; n++) {
    scalar_set_integer(arithmetic, &sums[DISTANCE], count_at(law, n) - centre);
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

Real count_weights_answer(const Arithmetic *arithmetic, Series weights, const int64_t *counts,
                          const Question *question, Arena *arena) {
  WeightedCount law = {{weighted_side}, arithmetic, weights, counts};
  if (question->statistic == STATISTIC_PROBABILITY)
    return probability(&law, question->counts, arena);
  if (question->statistic != STATISTIC_QUANTILE) return moment(&law, question->statistic, arena);
  return count_tail_quantile(&law.tail, question->argument,
                             real_integer(count_at(&law, weights.count - 1)),
                             arithmetic_calculator(arithmetic, arena));
}
