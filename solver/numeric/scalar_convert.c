/* Scalars to and from other kinds of number. */
#include "solver/numeric/scalar.h"

#include <assert.h>
#include <float.h>

enum {
  PAIR_BITS = 127,
  MOST_BITS_IN_DOUBLES = 44, /* beyond this, an interval with ends of 53 bits would be too wide */
};

/* The ball around a number that is within `spread` of the truth. Uses up both. */
static Ball ball_around(mpfr_ptr middle, mpfr_ptr spread) {
  if (!mpfr_number_p(middle) || !mpfr_number_p(spread)) return (Ball){.radius = INFINITY};
  const mpfr_srcptr larger = mpfr_cmpabs(middle, spread) > 0 ? middle : spread;
  if (mpfr_zero_p(larger)) return (Ball){0};
  const int64_t scale = mpfr_get_exp(larger) / BALL_SCALE_BITS;
  mpfr_div_2si(middle, middle, scale * BALL_SCALE_BITS, MPFR_RNDN);
  mpfr_div_2si(spread, spread, scale * BALL_SCALE_BITS, MPFR_RNDU);
  const double high = mpfr_get_d(middle, MPFR_RNDN);
  mpfr_sub_d(middle, middle, high, MPFR_RNDN);
  const double radius = mpfr_get_d(spread, MPFR_RNDU) + BALL_ROUNDING * fabs(high);
  return ball_normalised(high, mpfr_get_d(middle, MPFR_RNDN), radius, scale);
}

static Ball ball_from_interval(mpfi_srcptr interval) {
  MPFR_DECL_INIT(middle, PAIR_BITS);
  MPFR_DECL_INIT(spread, PAIR_BITS);
  mpfr_add(middle, &interval->left, &interval->right, MPFR_RNDN);
  mpfr_sub(spread, &interval->right, &interval->left, MPFR_RNDU);
  mpfr_div_2ui(middle, middle, 1, MPFR_RNDN);
  mpfr_div_2ui(spread, spread, 1, MPFR_RNDU);
  return ball_around(middle, spread);
}

void scalar_set_integer(const Arithmetic *arithmetic, Scalar *out, int64_t value) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_from_integer(value); break;
  case ARITHMETIC_MPFR: mpfi_set_si(out->interval, value); break;
  case ARITHMETIC_RATIONAL: mpq_set_si(out->rational, value, 1); break;
  }
}

void scalar_set_fraction(const Arithmetic *arithmetic, Scalar *out, int64_t numerator,
                         int64_t denominator) {
  scalar_set_integer(arithmetic, out, numerator);
  if (denominator == 1) return;
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_div(out->ball, ball_from_integer(denominator)); break;
  case ARITHMETIC_MPFR: mpfi_div_si(out->interval, out->interval, denominator); break;
  case ARITHMETIC_RATIONAL:
    mpz_set_si(mpq_denref(out->rational), denominator);
    mpq_canonicalize(out->rational);
    break;
  }
}

void scalar_set_mpq(const Arithmetic *arithmetic, Scalar *out, mpq_srcptr value) {
  if (arithmetic->kind == ARITHMETIC_RATIONAL) {
    mpq_set(out->rational, value);
  } else if (arithmetic->kind == ARITHMETIC_MPFR) {
    mpfi_set_q(out->interval, value);
  } else {
    MPFR_DECL_INIT(middle, PAIR_BITS);
    MPFR_DECL_INIT(spread, PAIR_BITS);
    mpfr_set_q(middle, value, MPFR_RNDN);
    mpfr_set_zero(spread, 1);
    out->ball = ball_around(middle, spread);
  }
}

void scalar_set_mpz(const Arithmetic *arithmetic, Scalar *out, mpz_srcptr value) {
  if (mpz_fits_slong_p(value)) {
    scalar_set_integer(arithmetic, out, mpz_get_si(value));
    return;
  }
  const mp_limb_t one = 1;
  mpq_t view;
  *mpq_numref(view) = *value;
  mpz_roinit_n(mpq_denref(view), &one, 1);
  scalar_set_mpq(arithmetic, out, view);
}

void scalar_set_real(const Arithmetic *arithmetic, Scalar *out, Real value) {
  if (value.form == REAL_FRACTION) {
    scalar_set_fraction(arithmetic, out, value.fraction.numerator, value.fraction.denominator);
  } else if (value.form == REAL_RATIONAL) {
    scalar_set_mpq(arithmetic, out, value.rational);
  } else if (arithmetic->kind == ARITHMETIC_MPFR) {
    real_to_interval(out->interval, value);
  } else if (arithmetic->kind == ARITHMETIC_RATIONAL) {
    assert(deadline_missed(arithmetic->deadline));
    scalar_set_integer(arithmetic, out, 1);
  } else {
    mpfi_t interval;
    mpfi_init2(interval, PAIR_BITS);
    real_to_interval(interval, value);
    out->ball = ball_from_interval(interval);
    mpfi_clear(interval);
  }
}

double scalar_log2(const Arithmetic *arithmetic, const Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    return log2(ball_magnitude(x->ball)) + (double)x->ball.scale * BALL_SCALE_BITS;
  MPFR_DECL_INIT(magnitude, DBL_MANT_DIG);
  if (arithmetic->kind == ARITHMETIC_MPFR)
    mpfi_mag(magnitude, x->interval);
  else
    mpfr_set_q(magnitude, x->rational, MPFR_RNDA);
  if (mpfr_nan_p(magnitude)) return INFINITY;
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, magnitude, MPFR_RNDA);
  return log2(fabs(mantissa)) + (double)exponent;
}

static Real ball_to_real(const Arithmetic *arithmetic, Arena *arena, Ball x) {
  if (ball_magnitude(x) == 0) return real_integer(0);
  if (!isfinite(ball_magnitude(x))) return real_unknown();
  if (arithmetic->bits <= MOST_BITS_IN_DOUBLES && x.radius < fabs(x.high))
    return real_within(arena, x.high, x.scale * BALL_SCALE_BITS,
                       (x.radius + fabs(x.low)) / fabs(x.high) * BALL_INFLATION);
  mpfi_t interval;
  mpfi_init2(interval, PAIR_BITS);
  mpfi_interv_d(interval, -x.radius, x.radius);
  mpfi_add_d(interval, interval, x.low);
  mpfi_add_d(interval, interval, x.high);
  mpfi_mul_2si(interval, interval, x.scale * BALL_SCALE_BITS);
  const Real result = real_from_interval(arena, interval);
  mpfi_clear(interval);
  return result;
}

Real scalar_to_real(const Arithmetic *arithmetic, Arena *arena, const Scalar *x) {
  if (deadline_missed(arithmetic->deadline)) return real_unknown();
  if (arithmetic->kind == ARITHMETIC_HARDWARE) return ball_to_real(arithmetic, arena, x->ball);
  if (arithmetic->kind == ARITHMETIC_MPFR) return real_from_interval(arena, x->interval);
  return real_from_mpq(arena, x->rational);
}
