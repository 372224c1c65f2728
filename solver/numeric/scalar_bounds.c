#include "solver/numeric/scalar_bounds.h"

#include <float.h>

enum { BALL_ROUNDING_BITS = 100 };

bool scalar_is_positive(const Arithmetic *arithmetic, const Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    return x->ball.high > x->ball.radius * BALL_INFLATION;
  return mpfr_regular_p(&x->interval->left) && !mpfr_signbit(&x->interval->left);
}

void scalar_round_up(const Arithmetic *arithmetic, Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_MPFR) {
    mpfr_set(&x->interval->left, &x->interval->right, MPFR_RNDN);
  } else if (isfinite(x->ball.radius)) {
    /* The step covers the radius, and the rounding of the sum that takes it. */
    const double step = x->ball.radius * BALL_INFLATION + 2 * BALL_ROUNDING * fabs(x->ball.high);
    x->ball = ball_add_aligned(x->ball, (Ball){.high = step});
    x->ball.radius = 0;
  }
}

double scalar_magnitude(const Arithmetic *arithmetic, const Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_MPFR)
    return fmax(BALL_SMALLEST, fmax(-mpfr_get_d(&x->interval->left, MPFR_RNDD),
                                    mpfr_get_d(&x->interval->right, MPFR_RNDU)));
  if (x->ball.scale > 0) return INFINITY;
  return BALL_SMALLEST + (x->ball.scale < 0 ? 0 : ball_magnitude(x->ball) * BALL_INFLATION);
}

long arithmetic_rounding_bits(const Arithmetic *arithmetic) {
  return arithmetic->kind == ARITHMETIC_HARDWARE ? BALL_ROUNDING_BITS : arithmetic->precision - 2;
}

static double interval_roundings(const Arithmetic *arithmetic, mpfi_srcptr x, bool relative) {
  MPFR_DECL_INIT(width, DBL_MANT_DIG);
  mpfr_sub(width, &x->right, &x->left, MPFR_RNDU);
  if (relative) mpfr_div(width, width, &x->left, MPFR_RNDU);
  mpfr_mul_2si(width, width, arithmetic_rounding_bits(arithmetic), MPFR_RNDU);
  return mpfr_get_d(width, MPFR_RNDU);
}

double scalar_roundings(const Arithmetic *arithmetic, const Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_MPFR)
    return interval_roundings(arithmetic, x->interval, false);
  if (x->ball.scale > 0) return INFINITY;
  return (x->ball.scale < 0 ? BALL_SMALLEST : x->ball.radius) / BALL_ROUNDING;
}

double scalar_relative_roundings(const Arithmetic *arithmetic, const Scalar *x) {
  if (scalar_is_zero(arithmetic, x)) return 0;
  if (!scalar_is_positive(arithmetic, x)) return INFINITY;
  if (arithmetic->kind == ARITHMETIC_MPFR) return interval_roundings(arithmetic, x->interval, true);
  return x->ball.radius / x->ball.high / BALL_ROUNDING;
}
