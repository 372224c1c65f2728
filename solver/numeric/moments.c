#include "solver/numeric/moments.h"

#include "solver/numeric/special.h"
#include <stdlib.h>

enum { LARGEST_EXACT_FACTORIAL = 1000, WEIBULL_GUARD_BITS = 64 };

bool distribution_has_moment(const Distribution *distribution, int order) {
  return distribution->kind != DISTRIBUTION_PARETO ||
         real_compare(distribution->shape, real_integer(order)) > 0;
}

bool distribution_is_constant(const Distribution *distribution) {
  if (distribution->kind != DISTRIBUTION_EMPIRICAL)
    return distribution->kind == DISTRIBUTION_DETERMINISTIC;
  for (size_t i = 0; i < distribution->point_count; i++)
    if (real_compare(distribution->points[i], distribution->mean) != 0) return false;
  return true;
}

/* The functions named after a law give its moment for a mean of 1. */

static Real gamma_moment(Calculator calculator, Real squared_cv, int order) {
  Real product = real_integer(1), factor = real_integer(1);
  for (int i = 1; i < order; i++) {
    factor = real_add(calculator, factor, squared_cv);
    product = real_mul(calculator, product, factor);
  }
  return product;
}

static Real exponential_moment(Calculator calculator, int order) {
  return gamma_moment(calculator, real_integer(1), order);
}

/* Phase i has probability p_i and mean 1 / (2 p_i). The sum and the product of the 1 / p_i are both
 * 2 (1 + cv^2), so their power sums are rational. */
static Real hyperexponential_moment(Calculator calculator, Real second_moment, int order) {
  const Real both = real_mul(calculator, real_integer(2), second_moment);
  Real power_sum = real_integer(2), next = both;
  for (int i = 1; i < order; i++) {
    const Real after = real_mul(calculator, both, real_sub(calculator, next, power_sum));
    power_sum = next;
    next = after;
  }
  return real_mul(calculator,
                  real_mul(calculator, exponential_moment(calculator, order), power_sum),
                  real_power(calculator, real_fraction(1, 2), order));
}

static Real pareto_moment(Calculator calculator, Real shape, int order) {
  const Real least = real_div(calculator, real_sub(calculator, shape, real_integer(1)), shape);
  return real_div(calculator, real_mul(calculator, shape, real_power(calculator, least, order)),
                  real_sub(calculator, shape, real_integer(order)));
}

static Real weibull_moment(Calculator calculator, Real shape, int order) {
  const Real step = real_div(calculator, real_integer(1), shape);
  if (real_is_int64(step) && step.fraction.numerator <= LARGEST_EXACT_FACTORIAL) {
    const int whole = (int)step.fraction.numerator;
    return real_div(calculator, exponential_moment(calculator, order * whole),
                    real_power(calculator, exponential_moment(calculator, whole), order));
  }
  /* A large shape leaves a variance of only 1 / shape^2. */
  calculator.precision += WEIBULL_GUARD_BITS + 2 * (mpfr_prec_t)real_size_in_bits(shape);
  const Real one = real_integer(1), times = real_integer(order);
  const Real top =
      real_log_gamma(calculator, real_add(calculator, one, real_mul(calculator, times, step)));
  const Real bottom = real_log_gamma(calculator, real_add(calculator, one, step));
  return real_exp(calculator, real_sub(calculator, top, real_mul(calculator, times, bottom)));
}

static Real uniform_moment(Calculator calculator, Real low, Real high, int order) {
  const Real integral = real_sub(calculator, real_power(calculator, high, order + 1),
                                 real_power(calculator, low, order + 1));
  return real_div(calculator, integral,
                  real_mul(calculator, real_integer(order + 1), real_sub(calculator, high, low)));
}

static Real empirical_moment(Calculator calculator, const Real *points, size_t count, int order) {
  Real *const powers = MEMORY_NEW(Real, count);
  for (size_t i = 0; i < count; i++) powers[i] = real_power(calculator, points[i], order);
  const Real sum = real_sum(calculator, powers, count);
  free(powers);
  return real_div(calculator, sum, real_integer((int64_t)count));
}

Real distribution_moment(Calculator calculator, const Distribution *distribution, int order) {
  if (order == 1) return distribution->mean;
  const Real one = real_integer(1), shape = distribution->shape, *points = distribution->points;
  Real scaled = one;
  switch (distribution->kind) {
  case DISTRIBUTION_DETERMINISTIC: break;
  case DISTRIBUTION_EXPONENTIAL: scaled = exponential_moment(calculator, order); break;
  case DISTRIBUTION_ERLANG:
    scaled = gamma_moment(calculator, real_div(calculator, one, shape), order);
    break;
  case DISTRIBUTION_GAMMA:
    scaled = gamma_moment(calculator, real_mul(calculator, shape, shape), order);
    break;
  case DISTRIBUTION_LOGNORMAL:
    scaled = real_power(calculator, real_add(calculator, one, real_mul(calculator, shape, shape)),
                        order * (order - 1) / 2);
    break;
  case DISTRIBUTION_HYPEREXPONENTIAL:
    scaled = hyperexponential_moment(
        calculator, real_add(calculator, one, real_mul(calculator, shape, shape)), order);
    break;
  case DISTRIBUTION_PARETO: scaled = pareto_moment(calculator, shape, order); break;
  case DISTRIBUTION_WEIBULL: scaled = weibull_moment(calculator, shape, order); break;
  case DISTRIBUTION_UNIFORM: return uniform_moment(calculator, points[0], points[1], order);
  case DISTRIBUTION_EMPIRICAL:
    return empirical_moment(calculator, points, distribution->point_count, order);
  }
  return real_mul(calculator, scaled, real_power(calculator, distribution->mean, order));
}

Real distribution_variance(Calculator calculator, const Distribution *distribution) {
  return real_sub(calculator, distribution_moment(calculator, distribution, 2),
                  real_mul(calculator, distribution->mean, distribution->mean));
}
