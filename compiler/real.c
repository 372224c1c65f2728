/* Making, reading and comparing Reals. */
#include "compiler/real.h"

#include "compiler/real_view.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

_Static_assert(GMP_NUMB_BITS == 64 && sizeof(long) == sizeof(int64_t), "qm needs a 64-bit system");

/* A point further out than this stays an interval, since its rational would be long. */
enum { LARGEST_POINT_EXPONENT = 4096, SAFE_EXPONENT = 900 };

void real_prepare_thread(void) {
  mpfr_set_emin(mpfr_get_emin_min());
  mpfr_set_emax(mpfr_get_emax_max());
}

Real real_fraction(int64_t numerator, int64_t denominator) {
  if (denominator == 1) return real_integer(numerator);
  if (numerator == 0) return real_integer(0);
  const int64_t sign = denominator < 0 ? -1 : 1;
  const mp_limb_t top = (mp_limb_t)(numerator < 0 ? -numerator : numerator);
  const int64_t common = sign * (int64_t)mpn_gcd_1(&top, 1, (mp_limb_t)(sign * denominator));
  return (Real){.form = REAL_FRACTION, .fraction = {numerator / common, denominator / common}};
}

static bool fits_fraction(mpz_srcptr value) {
  return mpz_size(value) <= 1 && mpz_getlimbn(value, 0) <= INT64_MAX;
}

static void keep_integer(Arena *arena, mpz_ptr out, mpz_srcptr value) {
  const size_t size = mpz_size(value);
  mpz_roinit_n(out, ARENA_COPY(arena, mp_limb_t, mpz_limbs_read(value), size),
               mpz_sgn(value) * (mp_size_t)size);
}

static Real from_terms(Arena *arena, mpz_srcptr numerator, mpz_srcptr denominator) {
  if (fits_fraction(numerator) && fits_fraction(denominator))
    return (Real){.form = REAL_FRACTION,
                  .fraction = {mpz_get_si(numerator), mpz_get_si(denominator)}};
  mpq_ptr kept = arena_new(arena, 1, sizeof(mpq_t));
  keep_integer(arena, mpq_numref(kept), numerator);
  keep_integer(arena, mpq_denref(kept), denominator);
  return (Real){.form = REAL_RATIONAL, .rational = kept};
}

Real real_from_mpq(Arena *arena, mpq_srcptr value) {
  return from_terms(arena, mpq_numref(value), mpq_denref(value));
}

Real real_from_mpz(Arena *arena, mpz_srcptr value) {
  const mp_limb_t limb = 1;
  mpz_t one;
  return from_terms(arena, value, mpz_roinit_n(one, &limb, 1));
}

Real real_from_mpfr(Arena *arena, mpfr_srcptr value) {
  mpq_t rational;
  mpq_init(rational);
  mpfr_get_q(rational, value);
  const Real result = real_from_mpq(arena, rational);
  mpq_clear(rational);
  return result;
}

Real real_from_double(Arena *arena, double value) {
  MPFR_DECL_INIT(number, DBL_MANT_DIG);
  mpfr_set_d(number, value, MPFR_RNDN);
  return real_from_mpfr(arena, number);
}

static void keep_float(Arena *arena, mpfr_ptr out, mpfr_srcptr value) {
  const mpfr_prec_t precision = mpfr_get_prec(value);
  mpfr_custom_init_set(out, MPFR_NAN_KIND, 0, precision,
                       arena_new(arena, 1, mpfr_custom_get_size(precision)));
  mpfr_set(out, value, MPFR_RNDN);
}

static Real keep_interval(Arena *arena, mpfi_srcptr interval, Certainty certainty) {
  mpfi_ptr kept = arena_new(arena, 1, sizeof(mpfi_t));
  keep_float(arena, &kept->left, &interval->left);
  keep_float(arena, &kept->right, &interval->right);
  return (Real){.form = REAL_INTERVAL, .certainty = certainty, .interval = kept};
}

Real real_from_interval(Arena *arena, mpfi_srcptr interval) {
  const mpfr_srcptr low = &interval->left, high = &interval->right;
  if (!mpfr_number_p(low) || !mpfr_number_p(high)) return real_unknown();
  if (mpfr_equal_p(low, high) &&
      (mpfr_zero_p(low) || labs(mpfr_get_exp(low)) < LARGEST_POINT_EXPONENT))
    return real_from_mpfr(arena, low);
  return keep_interval(arena, interval, CERTAINTY_PROVEN);
}

Real real_between(double low, double high) {
  if (!isfinite(low) || !isfinite(high)) return real_unknown();
  if (low == 0 && high == 0) return real_integer(0);
  return (Real){REAL_DOUBLES, CERTAINTY_PROVEN, .doubles = {low, high, low / 2 + high / 2}};
}

Real real_within(Arena *arena, double value, int64_t exponent, double relative_error) {
  if (!isfinite(value) || !isfinite(relative_error)) return real_unknown();
  if (value == 0) return real_integer(0);
  int shift;
  const double mantissa = frexp(value, &shift);
  /* The second term covers the roundings of this line and of the two ends. */
  const double radius = fabs(mantissa) * (relative_error * (1 + 0x1p-50) + 0x1p-52);
  exponent += shift;
  if (labs(exponent) < SAFE_EXPONENT) {
    const double scale = ldexp(1, (int)exponent);
    return real_between((mantissa - radius) * scale, (mantissa + radius) * scale);
  }
  IntervalView view;
  real_as_mpfi(&view, real_between(mantissa - radius, mantissa + radius));
  mpfi_mul_2si(view.value, view.value, exponent);
  return real_from_interval(arena, view.value);
}

Real real_sampled(double estimate, double low, double high) {
  if (!isfinite(estimate)) return (Real){.form = REAL_UNKNOWN, .certainty = CERTAINTY_SAMPLED};
  const double endless = INFINITY;
  return (Real){REAL_DOUBLES, CERTAINTY_SAMPLED,
                .doubles = {isnan(low) ? -endless : low, isnan(high) ? endless : high, estimate}};
}

Real real_copy(Arena *arena, Real x) {
  if (x.form == REAL_RATIONAL) return real_from_mpq(arena, x.rational);
  return x.form == REAL_INTERVAL ? keep_interval(arena, x.interval, x.certainty) : x;
}

mpfi_srcptr real_as_mpfi(IntervalView *view, Real x) {
  if (x.form == REAL_INTERVAL) return x.interval;
  mpfr_custom_init_set(&view->value->left, MPFR_NAN_KIND, 0, DBL_MANT_DIG, &view->limbs[0]);
  mpfr_custom_init_set(&view->value->right, MPFR_NAN_KIND, 0, DBL_MANT_DIG, &view->limbs[1]);
  if (x.form == REAL_DOUBLES)
    mpfi_interv_d(view->value, x.doubles.low, x.doubles.high);
  else
    mpfi_interv_d(view->value, -INFINITY, INFINITY);
  return view->value;
}

bool real_is_integer(Real x) {
  return real_is_int64(x) ||
         (x.form == REAL_RATIONAL && mpz_cmp_ui(mpq_denref(x.rational), 1) == 0);
}

bool real_is_bounded(Real x) {
  if (x.form == REAL_DOUBLES) return isfinite(x.doubles.low) && isfinite(x.doubles.high);
  return x.form != REAL_UNKNOWN;
}

void real_to_mpq(mpq_ptr out, Real x) {
  RationalView view;
  mpq_set(out, real_as_mpq(&view, x));
}

size_t real_size_in_bits(Real x) {
  RationalView view;
  const mpq_srcptr value = real_as_mpq(&view, x);
  const size_t top = mpz_sizeinbase(mpq_numref(value), 2);
  const size_t bottom = mpz_sizeinbase(mpq_denref(value), 2);
  return top > bottom ? top : bottom;
}

void real_to_interval(mpfi_ptr out, Real x) {
  RationalView rational;
  IntervalView interval;
  if (real_is_exact(x))
    mpfi_set_q(out, real_as_mpq(&rational, x));
  else
    mpfi_set(out, real_as_mpfi(&interval, x));
}

double real_to_double(Real x) {
  if (x.form == REAL_FRACTION) return (double)x.fraction.numerator / (double)x.fraction.denominator;
  if (x.form == REAL_DOUBLES) return x.doubles.estimate;
  if (x.form == REAL_UNKNOWN) return NAN;
  MPFR_DECL_INIT(number, DBL_MANT_DIG);
  if (x.form == REAL_RATIONAL) {
    mpfr_set_q(number, x.rational, MPFR_RNDN);
  } else {
    mpfr_add(number, &x.interval->left, &x.interval->right, MPFR_RNDN);
    mpfr_div_2ui(number, number, 1, MPFR_RNDN);
  }
  return mpfr_get_d(number, MPFR_RNDN);
}

DoubleBounds real_double_bounds(Real x) {
  if (x.form == REAL_DOUBLES) return (DoubleBounds){x.doubles.low, x.doubles.high};
  mpfi_t interval;
  mpfi_init2(interval, DBL_MANT_DIG);
  real_to_interval(interval, x);
  const DoubleBounds bounds = {mpfr_get_d(&interval->left, MPFR_RNDD),
                               mpfr_get_d(&interval->right, MPFR_RNDU)};
  mpfi_clear(interval);
  return bounds;
}

double real_magnitude(Real x) {
  if (!real_is_bounded(x)) return INFINITY;
  if (real_is_zero(x)) return -INFINITY;
  if (real_is_exact(x)) {
    RationalView view;
    const mpq_srcptr value = real_as_mpq(&view, x);
    return (double)mpz_sizeinbase(mpq_numref(value), 2) -
           (double)mpz_sizeinbase(mpq_denref(value), 2) + 1;
  }
  IntervalView view;
  const mpfi_srcptr ends = real_as_mpfi(&view, x);
  const mpfr_srcptr far = mpfr_cmpabs(&ends->left, &ends->right) > 0 ? &ends->left : &ends->right;
  return mpfr_zero_p(far) ? -(double)INFINITY : (double)mpfr_get_exp(far);
}

Real real_lower(Arena *arena, Real x) {
  IntervalView view;
  return real_is_exact(x) ? x : real_from_mpfr(arena, &real_as_mpfi(&view, x)->left);
}

Real real_upper(Arena *arena, Real x) {
  IntervalView view;
  return real_is_exact(x) ? x : real_from_mpfr(arena, &real_as_mpfi(&view, x)->right);
}

Real real_middle(Arena *arena, Real x) {
  if (real_is_exact(x)) return x;
  if (x.form == REAL_DOUBLES) return real_from_double(arena, x.doubles.estimate);
  mpfr_t middle;
  mpfr_init2(middle, mpfi_get_prec(x.interval) + 1);
  mpfi_mid(middle, x.interval);
  const Real result = real_from_mpfr(arena, middle);
  mpfr_clear(middle);
  return result;
}

double real_accuracy(Real x) {
  if (real_is_exact(x)) return INFINITY;
  if (!real_is_bounded(x)) return -INFINITY;
  if (x.form == REAL_DOUBLES) {
    const double least = x.doubles.low > 0 ? x.doubles.low : -x.doubles.high;
    return least > 0 ? 1 + log2(least / (x.doubles.high - x.doubles.low)) : -(double)INFINITY;
  }
  if (mpfi_has_zero(x.interval)) return -INFINITY;
  const mpfr_srcptr low = &x.interval->left, high = &x.interval->right;
  MPFR_DECL_INIT(ratio, DBL_MANT_DIG);
  mpfr_sub(ratio, high, low, MPFR_RNDU);
  mpfr_div(ratio, ratio, mpfr_signbit(low) ? high : low, MPFR_RNDA);
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, ratio, MPFR_RNDA);
  return 1 - log2(fabs(mantissa)) - (double)exponent;
}

int real_compare(Real a, Real b) {
  if (a.form == REAL_FRACTION && b.form == REAL_FRACTION) {
    __extension__ const __int128 difference =
        (__int128)a.fraction.numerator * b.fraction.denominator -
        (__int128)b.fraction.numerator * a.fraction.denominator;
    return (difference > 0) - (difference < 0);
  }
  RationalView left, right;
  return mpq_cmp(real_as_mpq(&left, a), real_as_mpq(&right, b));
}

int real_sign(Real x) {
  if (x.form == REAL_RATIONAL) return mpq_sgn(x.rational);
  return (x.fraction.numerator > 0) - (x.fraction.numerator < 0);
}

/* Whether a's upper end is below b's lower end, or with `strictly` false, not above it. */
static bool wholly_below(Real a, Real b, bool strictly) {
  RationalView rational;
  IntervalView left, right;
  const mpfr_srcptr top = real_is_exact(a) ? NULL : &real_as_mpfi(&left, a)->right;
  const mpfr_srcptr bottom = real_is_exact(b) ? NULL : &real_as_mpfi(&right, b)->left;
  const int order = top && bottom ? mpfr_cmp(top, bottom)
                    : top         ? mpfr_cmp_q(top, real_as_mpq(&rational, b))
                    : bottom      ? -mpfr_cmp_q(bottom, real_as_mpq(&rational, a))
                                  : real_compare(a, b);
  return strictly ? order < 0 : order <= 0;
}

Truth real_less(Real a, Real b) {
  if (real_is_exact(a) && real_is_exact(b)) return truth_of(real_compare(a, b) < 0);
  if (a.form == REAL_UNKNOWN || b.form == REAL_UNKNOWN) return TRUTH_OPEN;
  if (wholly_below(a, b, true)) return TRUTH_TRUE;
  return wholly_below(b, a, false) ? TRUTH_FALSE : TRUTH_OPEN;
}

Truth real_less_equal(Real a, Real b) {
  return truth_not(real_less(b, a));
}

Truth real_equal(Real a, Real b) {
  if (real_is_exact(a) && real_is_exact(b)) return truth_of(real_compare(a, b) == 0);
  return truth_and(real_less_equal(a, b), real_less_equal(b, a));
}
