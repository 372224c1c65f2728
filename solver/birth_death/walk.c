#include "solver/birth_death/walk.h"

#include "solver/birth_death/horner.h"
#include "solver/numeric/special.h"

#include <math.h>

enum { LONGEST_STEPPED_GEOMETRIC = 32, GEOMETRIC_GUARD_BITS = 32 };

static Walk lone_state(void) {
  const Real zero = real_integer(0), one = real_integer(1);
  return (Walk){{one, zero, zero}, one, zero};
}

/* The weight of the next state out from `state`, over its own. */
static Real outward_ratio(Calculator calculator, const Growth *growth, int64_t state, bool upward) {
  if (upward) return growth_at(calculator, growth, state);
  return real_inverse(calculator, growth_at(calculator, growth, state - 1));
}

static Real power_of(const Walker *walker, Calculator calculator, Real ratio, int64_t exponent) {
  if (walker->arithmetic->kind == ARITHMETIC_RATIONAL)
    return real_power(calculator, ratio, exponent);
  return real_power_rounded(calculator, ratio, exponent);
}

/* `count` states, which may be UNLIMITED, each `ratio` times the last. */
static Walk geometric_sums(const Walker *walker, Real ratio, int64_t count) {
  Calculator calculator = walker->calculator;
  const Real gap = real_complement(calculator, ratio);
  /* Each sum cancels up to the leading zeros of the gap. */
  calculator.precision += GEOMETRIC_GUARD_BITS + walker->moments * real_bits_below_one(gap);
  const Real power =
      count == UNLIMITED ? real_integer(0) : power_of(walker, calculator, ratio, count);
  Walk walk = lone_state();
  Real choices = real_integer(1); /* C(count, k) */
  for (int k = 0; k < walker->moments; k++) {
    const Real lead = k ? real_mul(calculator, ratio, walk.sums[k - 1]) : real_integer(1);
    const Real cut = real_mul(calculator, choices, power);
    choices = real_over(calculator, real_times(calculator, choices, count - k), k + 1);
    walk.sums[k] =
        real_is_zero(gap) ? choices : real_div(calculator, real_sub(calculator, lead, cut), gap);
  }
  return walk;
}

static Walk listed_sums(const Walker *walker, const Real *weights, int64_t near, int64_t far) {
  const Calculator calculator = walker->calculator;
  Walk walk = lone_state();
  walk.sums[0] = weights[far];
  for (int64_t state = far; state != near;) {
    state += far > near ? -1 : 1;
    for (int k = walker->moments - 1; k > 0; k--)
      walk.sums[k] = real_add(calculator, walk.sums[k], walk.sums[k - 1]);
    walk.sums[0] = real_add(calculator, walk.sums[0], weights[state]);
  }
  for (int k = 0; k < walker->moments; k++)
    walk.sums[k] = real_div(calculator, walk.sums[k], weights[near]);
  return walk;
}

/* Later ratios are no larger, so the sums from `state` on lie between those of that state alone and
 * those of an endless geometric row. */
static Walk bounded_rest(const Walker *walker, const Growth *growth, int64_t state, bool upward) {
  const Real ratio = outward_ratio(walker->calculator, growth, state, upward);
  const bool falls = real_less(ratio, real_integer(1)) == TRUTH_TRUE;
  Walk rest = lone_state();
  const Walk most = geometric_sums(walker, falls ? ratio : real_unknown(), UNLIMITED);
  for (int k = 0; k < walker->moments; k++)
    rest.sums[k] = real_hull(walker->calculator, rest.sums[k], most.sums[k]);
  return rest;
}

static bool has_closed_form(const Growth *growth, int64_t distance) {
  return growth_is_geometric(growth) && distance > LONGEST_STEPPED_GEOMETRIC;
}

int64_t walk_length(const Walker *walker, const Growth *growth, int64_t near, int64_t far) {
  const int64_t distance = distance_between(near, far);
  if (has_closed_form(growth, distance)) return 0;
  if (growth->kind != GROWTH_FORMULA || walker->arithmetic->kind == ARITHMETIC_RATIONAL)
    return distance;
  return growth_reach(walker->calculator, growth, near, far, (double)walker->arithmetic->bits);
}

Walk walk_sums(Walker *walker, const Growth *growth, int64_t near, int64_t far, bool counts_far) {
  if (near == far) return lone_state();
  if (growth->kind == GROWTH_WEIGHTS) return listed_sums(walker, growth->weights, near, far);
  const bool upward = far > near;
  const int64_t distance = distance_between(near, far);
  if (has_closed_form(growth, far == UNLIMITED ? far : distance))
    return geometric_sums(walker, outward_ratio(walker->calculator, growth, near, upward),
                          far == UNLIMITED ? far : distance + 1);

  const int64_t length = walk_length(walker, growth, near, far);
  const int64_t end = upward ? near + length : near - length;
  Walk rest =
      end != far || far == UNLIMITED ? bounded_rest(walker, growth, end, upward) : lone_state();
  if (!counts_far) rest.sums[0] = real_integer(0);
  return horner_walk(walker, growth, near, end, rest.sums);
}

double walk_step_seconds(const Arithmetic *arithmetic, const Growth *growth) {
  const double limbs = (double)arithmetic->precision / GMP_NUMB_BITS;

  if (arithmetic->kind == ARITHMETIC_HARDWARE) return horner_uses_blocks(arithmetic) ? 8e-9 : 5e-8;
  /* One factor of each product is short, unless the formula is irrational. */
  if (growth->kind == GROWTH_FORMULA && !real_is_exact(growth->factor))
    return 4 * arithmetic_seconds(arithmetic, 0);
  return 3e-7 + 3e-8 * limbs;
}

static double gamma_seconds(const Arithmetic *arithmetic) {
  return 5e-5 * pow((double)(arithmetic->precision + 100) / 227, 2.2);
}

static bool uses_gamma(const Arithmetic *arithmetic, const Growth *growth, int64_t distance) {
  return growth->kind == GROWTH_FORMULA && arithmetic->kind != ARITHMETIC_RATIONAL &&
         (double)distance * walk_step_seconds(arithmetic, growth) > gamma_seconds(arithmetic);
}

double walk_ratio_seconds(const Arithmetic *arithmetic, const Growth *growth, int64_t distance) {
  if (has_closed_form(growth, distance)) return 100 * arithmetic_seconds(arithmetic, 0);
  if (uses_gamma(arithmetic, growth, distance)) return gamma_seconds(arithmetic);
  return (double)distance * walk_step_seconds(arithmetic, growth);
}

Real walk_ratio(Walker *walker, const Growth *growth, int64_t from, int64_t to) {
  const Calculator calculator = walker->calculator;
  const int64_t distance = distance_between(from, to);
  if (distance == 0) return real_integer(1);
  if (growth->kind == GROWTH_WEIGHTS)
    return real_div(calculator, growth->weights[to], growth->weights[from]);
  if (has_closed_form(growth, distance) || (growth->kind == GROWTH_FORMULA && distance == 1))
    return power_of(walker, calculator, outward_ratio(calculator, growth, from, to > from),
                    distance);
  if (uses_gamma(walker->arithmetic, growth, distance))
    return growth_by_gamma(calculator, growth, from, to);
  Walker multiplier = {walker->arithmetic, calculator, .moments = 0};
  const Real ratio = horner_walk(&multiplier, growth, from, to, lone_state().sums).far;
  walker->irrational |= multiplier.irrational;
  return ratio;
}
