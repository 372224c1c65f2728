#include "solver/balanced/kernel_doubles.h"

#include "compiler/real_view.h"

#include <float.h>

enum { FINAL_ROUNDINGS = 16 }; /* in making a Real and its two ends */

/* Holds up to 2^30 roundings. */
static double relative_error(double roundings) {
  return roundings * 0x1p-53 * (1 + 0x1p-20);
}

bool roundings_suffice(double roundings, const KernelRequest *request) {
  return !request->accuracy.rational && roundings < 0x1p30 &&
         -log2(relative_error(roundings + FINAL_ROUNDINGS)) > (double)request->accuracy.bits;
}

Real rounded_real(Arena *arena, double value, int64_t exponent, double roundings) {
  return real_within(arena, value, exponent, relative_error(roundings));
}

Real rounded_ratio(Arena *arena, double top, double bottom, int64_t exponent, double roundings) {
  int top_shift, bottom_shift;
  const double ratio = frexp(top, &top_shift) / frexp(bottom, &bottom_shift);
  return rounded_real(arena, ratio, exponent + top_shift - bottom_shift, roundings + 1);
}

Scalar rounded_scalar(double value, int64_t exponent, double roundings) {
  int shift;
  const double mantissa = frexp(value, &shift);
  exponent += shift;
  const double high = ldexp(mantissa, (int)(exponent % BALL_SCALE_BITS));
  return (Scalar){
      ball_normalised(high, 0, high * relative_error(roundings), exponent / BALL_SCALE_BITS)};
}

double scaled_double(Real x, long exponent) {
  RationalView view;
  MPFR_DECL_INIT(number, DBL_MANT_DIG);
  mpfr_set_q(number, real_as_mpq(&view, x), MPFR_RNDN);
  mpfr_div_2si(number, number, exponent, MPFR_RNDN);
  return mpfr_get_d(number, MPFR_RNDN);
}

RateScale rate_scale(const KernelNumbers *numbers) {
  double mean = 0;
  for (size_t k = 0; k < numbers->server_count; k++) mean += kernel_log2(numbers->rates[k]);
  mean /= (double)numbers->server_count;
  RateScale scale = {lround(mean)};
  for (size_t k = 0; k < numbers->server_count; k++) {
    const double distance = fabs(kernel_log2(numbers->rates[k]) - mean);
    scale.spread += distance;
    scale.farthest = fmax(scale.farthest, distance);
  }
  return scale;
}
