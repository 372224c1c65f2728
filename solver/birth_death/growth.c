#include "solver/birth_death/growth.h"

#include "solver/numeric/special.h"

#include <math.h>

enum {
  SHORTEST_CUT = 24, /* a shorter walk is quicker than looking for its end */
  STRIDE_SHARE = 16,
  GAMMA_GUARD_BITS =
      96, /* for the size of count * log(factor), and of log Gamma over its argument */
};

Real affine_at(Calculator calculator, Affine affine, int64_t n) {
  return real_add(calculator, affine.base, real_integer(affine.slope * n));
}

Real growth_at(Calculator calculator, const Growth *growth, int64_t step) {
  return real_mul(calculator, growth->factor,
                  real_div(calculator, affine_at(calculator, growth->top, step),
                           affine_at(calculator, growth->bottom, step)));
}

int64_t growth_peak(Calculator calculator, const Growth *growth, int64_t first) {
  /* Step n is at most 1 when n * gain >= lead. */
  const Real factor = real_middle(calculator.arena, growth->factor);
  const Real lead =
      real_sub(calculator, real_mul(calculator, factor, growth->top.base), growth->bottom.base);
  const Real gain = real_sub(calculator, real_integer(growth->bottom.slope),
                             real_times(calculator, factor, growth->top.slope));
  if (real_compare(real_times(calculator, gain, first), lead) >= 0) return first;
  if (real_sign(gain) <= 0) return UNLIMITED;
  const Real negated =
      real_floor(calculator, real_div(calculator, real_negate(calculator, lead), gain));
  return real_is_int64(negated) ? -negated.fraction.numerator : UNLIMITED;
}

int64_t growth_reach(Calculator calculator, const Growth *growth, int64_t near, int64_t far,
                     double bits) {
  const int64_t distance = distance_between(near, far);
  if (distance <= SHORTEST_CUT) return distance;
  const int direction = far > near ? 1 : -1;
  const int64_t step = far > near ? near : near - 1;
  const double start = real_log2_estimate(growth_at(calculator, growth, step));
  const double top_change =
      direction * growth->top.slope / real_to_double(affine_at(calculator, growth->top, step));
  const double bottom_change = direction * growth->bottom.slope /
                               real_to_double(affine_at(calculator, growth->bottom, step));
  /* The second moment has no term before the second step, and weighs the remainder by the square of
   * a distance of up to `bits` standard deviations. */
  double wanted = bits + 2 * log2(bits) + 4, steps = 2;
  while (wanted > 0 && steps < (double)distance) {
    const double stride = floor(1 + steps / STRIDE_SHARE);
    const double change = log2((1 + steps * top_change) / (1 + steps * bottom_change));
    wanted += stride * direction * (start + change);
    steps += stride;
  }
  return steps < (double)distance ? (int64_t)steps : distance;
}

/* The logarithm of the product of affine(n) over low <= n < high. */
static Real log_product(Calculator calculator, Affine affine, int64_t low, int64_t high) {
  if (affine.slope == 0)
    return real_times(calculator, real_log(calculator, affine.base), high - low);
  const Real least = affine_at(calculator, affine, affine.slope > 0 ? low : high - 1);
  const Real beyond = real_add(calculator, least, real_integer(high - low));
  calculator.precision += (mpfr_prec_t)real_log2_estimate(beyond); /* what the difference cancels */
  return real_sub(calculator, real_log_gamma(calculator, beyond),
                  real_log_gamma(calculator, least));
}

Real growth_by_gamma(Calculator calculator, const Growth *growth, int64_t from, int64_t to) {
  calculator.precision += GAMMA_GUARD_BITS;
  const int64_t low = lesser(from, to), high = greater(from, to);
  const Real power = real_times(calculator, real_log(calculator, growth->factor), high - low);
  const Real rest = real_sub(calculator, log_product(calculator, growth->top, low, high),
                             log_product(calculator, growth->bottom, low, high));
  const Real upward = real_add(calculator, power, rest);
  return real_exp(calculator, to > from ? upward : real_negate(calculator, upward));
}
