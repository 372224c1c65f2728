#include "solver/numeric/special.h"

#include <float.h>
#include <math.h>

enum { EXPONENT_BITS = 64 };

Real real_log_gamma(Calculator calculator, Real x) {
  mpfi_t argument, result;
  mpfi_init2(argument, calculator.precision);
  mpfi_init2(result, calculator.precision);
  real_to_interval(argument, x);
  const int inexact = mpfr_lngamma(&result->left, &argument->left, MPFR_RNDD);
  mpfr_set(&result->right, &result->left, MPFR_RNDU);
  if (inexact) mpfr_nextabove(&result->right);

  /* From 1 on, the slope is between -1 and log x, so it is at most x's exponent in magnitude. */
  MPFR_DECL_INIT(error, DBL_MANT_DIG);
  mpfr_sub(error, &argument->right, &argument->left, MPFR_RNDU);
  if (mpfr_regular_p(error)) mpfr_mul_si(error, error, mpfr_get_exp(&argument->right), MPFR_RNDU);
  mpfi_increase(result, error);
  const Real value = real_from_interval(calculator.arena, result);
  mpfi_clear(argument);
  mpfi_clear(result);
  return value;
}

double real_log2_estimate(Real x) {
  if (!real_is_bounded(x)) return INFINITY;
  const double near = real_to_double(x);
  if (isnormal(near) || real_is_zero(x)) return log2(fabs(near));
  mpfi_t interval;
  mpfi_init2(interval, DBL_MANT_DIG);
  real_to_interval(interval, x);
  MPFR_DECL_INIT(magnitude, DBL_MANT_DIG);
  mpfi_mag(magnitude, interval);
  mpfi_clear(interval);
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, magnitude, MPFR_RNDN);
  return log2(mantissa) + (double)exponent;
}

Real real_power_rounded(Calculator calculator, Real base, int64_t exponent) {
  if (exponent == 1 || real_is_zero(base) || real_equal(base, real_integer(1)) == TRUTH_TRUE)
    return real_power(calculator, base, exponent != 0);
  calculator.precision += EXPONENT_BITS; /* the power multiplies the base's rounding */
  return real_power(calculator, real_widen(calculator, base, calculator.precision), exponent);
}

Real real_decay(Calculator calculator, Real x) {
  calculator.precision += EXPONENT_BITS; /* a larger x is out of MPFR's range */
  return real_exp(calculator, real_negate(calculator, x));
}

long real_bits_below_one(Real x) {
  const double size = real_log2_estimate(x);
  return isfinite(size) && size < 0 ? (long)ceil(-size) : 0;
}
