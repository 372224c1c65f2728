/* Operations on Reals. Each tries the cheapest form first: fractions, rationals, doubles, MPFI. */
#include "compiler/real_view.h"

#include <float.h>
#include <math.h>

typedef enum { ADD, SUB, MUL, DIV, MIN, MAX, HULL, ABS, FLOOR, EXP, LOG, POWER, ROOT, WIDEN } Kind;

typedef struct {
  Kind kind;
  int64_t parameter; /* of POWER, ROOT and WIDEN */
} Operation;

static Certainty worst_certainty(Real a, Real b) {
  const Certainty worst = a.certainty > b.certainty ? a.certainty : b.certainty;
  return worst > CERTAINTY_PROVEN ? worst : CERTAINTY_PROVEN;
}

/* Applies a function that rises in both arguments. */
static void at_ends(mpfi_ptr out, int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t),
                    mpfi_srcptr other) {
  function(&out->left, &out->left, &other->left, MPFR_RNDD);
  function(&out->right, &out->right, &other->right, MPFR_RNDU);
}

static void interval_power(mpfi_ptr x, int64_t exponent) {
  if (exponent < 0) mpfi_inv(x, x);
  const unsigned long times = (unsigned long)(exponent < 0 ? -exponent : exponent);
  if (times % 2 == 0) mpfi_abs(x, x);
  mpfr_pow_ui(&x->left, &x->left, times, MPFR_RNDD);
  mpfr_pow_ui(&x->right, &x->right, times, MPFR_RNDU);
}

/* x = x (operation) y */
static void interval_operate(Operation operation, mpfi_ptr x, mpfi_ptr y) {
  switch (operation.kind) {
  case ADD: mpfi_add(x, x, y); break;
  case SUB: mpfi_sub(x, x, y); break;
  case MUL: mpfi_mul(x, x, y); break;
  case DIV: mpfi_div(x, x, y); break;
  case MIN: at_ends(x, mpfr_min, y); break;
  case MAX: at_ends(x, mpfr_max, y); break;
  case HULL: mpfi_union(x, x, y); break;
  case ABS: mpfi_abs(x, x); break;
  case EXP: mpfi_exp(x, x); break;
  case LOG: mpfi_log(x, x); break;
  case POWER: interval_power(x, operation.parameter); break;
  case FLOOR:
    mpfr_rint_floor(&x->left, &x->left, MPFR_RNDD);
    mpfr_rint_floor(&x->right, &x->right, MPFR_RNDU);
    break;
  case ROOT:
    mpfr_rootn_ui(&x->left, &x->left, (unsigned long)operation.parameter, MPFR_RNDD);
    mpfr_rootn_ui(&x->right, &x->right, (unsigned long)operation.parameter, MPFR_RNDU);
    break;
  case WIDEN:
    mpfi_interv_si(y, -1, 1);
    mpfi_div_2si(y, y, operation.parameter);
    mpfi_mul(y, y, x);
    mpfi_add(x, x, y);
    break;
  }
}

static Real estimate_of(Real x) {
  if (x.certainty == CERTAINTY_SAMPLED) x.doubles.low = x.doubles.high = x.doubles.estimate;
  return x;
}

static Real on_intervals(Calculator calculator, Operation operation, Real a, Real b) {
  const Certainty certainty = worst_certainty(a, b);
  if (a.form == REAL_UNKNOWN || b.form == REAL_UNKNOWN)
    return (Real){.form = REAL_UNKNOWN, .certainty = certainty};
  mpfi_t x, y;
  mpfi_init2(x, calculator.precision);
  mpfi_init2(y, calculator.precision);
  real_to_interval(x, a);
  real_to_interval(y, b);
  interval_operate(operation, x, y);
  Real result;
  if (certainty == CERTAINTY_SAMPLED) {
    const double low = mpfr_get_d(&x->left, MPFR_RNDD), high = mpfr_get_d(&x->right, MPFR_RNDU);
    real_to_interval(x, estimate_of(a));
    real_to_interval(y, estimate_of(b));
    interval_operate(operation, x, y);
    result = real_sampled(mpfi_get_d(x), low, high);
  } else {
    result = real_from_interval(calculator.arena, x);
    if (!real_is_exact(result)) result.certainty = certainty;
  }
  mpfi_clear(x);
  mpfi_clear(y);
  return result;
}

static Real on_interval(Calculator calculator, Kind kind, int64_t parameter, Real x) {
  return on_intervals(calculator, (Operation){kind, parameter}, x, real_integer(0));
}

static bool on_fractions(Kind kind, Fraction a, Fraction b, Real *out) {
  int64_t top, other, bottom = a.denominator;
  if (kind == SUB) b.numerator = -b.numerator;
  if (kind == DIV) b = (Fraction){b.denominator, b.numerator};
  if (kind == MUL || kind == DIV) {
    if (__builtin_mul_overflow(a.numerator, b.numerator, &top) ||
        __builtin_mul_overflow(a.denominator, b.denominator, &bottom))
      return false;
  } else if (a.denominator == b.denominator) {
    if (__builtin_add_overflow(a.numerator, b.numerator, &top)) return false;
  } else if (__builtin_mul_overflow(a.numerator, b.denominator, &top) ||
             __builtin_mul_overflow(b.numerator, a.denominator, &other) ||
             __builtin_add_overflow(top, other, &top) ||
             __builtin_mul_overflow(a.denominator, b.denominator, &bottom)) {
    return false;
  }
  if (top == INT64_MIN || bottom == INT64_MIN) return false;
  *out = real_fraction(top, bottom);
  return true;
}

static Real on_rationals(Arena *arena, Kind kind, Real a, Real b) {
  static void (*const OPERATE[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {
      [ADD] = mpq_add, [SUB] = mpq_sub, [MUL] = mpq_mul, [DIV] = mpq_div};
  RationalView left, right;
  mpq_t value;
  mpq_init(value);
  OPERATE[kind](value, real_as_mpq(&left, a), real_as_mpq(&right, b));
  const Real result = real_from_mpq(arena, value);
  mpq_clear(value);
  return result;
}

typedef struct {
  double low, high;
} Ends;

/* False unless x is positive and so placed that no operation can overflow or underflow. */
static bool positive_ends(Real x, Ends *ends) {
  if (x.form == REAL_DOUBLES)
    *ends = (Ends){x.doubles.low, x.doubles.high};
  else if (x.form == REAL_FRACTION)
    ends->low = ends->high = real_to_double(x);
  else
    return false;
  return ends->low > 0x1p-500 && ends->high < 0x1p500;
}

/* Declines where its own roundings would swamp the operands' error, as in 1 + 1e-30. */
static bool on_doubles(Kind kind, Real a, Real b, Real *out) {
  Ends x, y;
  if (worst_certainty(a, b) != CERTAINTY_PROVEN || !positive_ends(a, &x) || !positive_ends(b, &y))
    return false;
  const Ends result = kind == ADD   ? (Ends){x.low + y.low, x.high + y.high}
                      : kind == SUB ? (Ends){x.low - y.high, x.high - y.low}
                      : kind == MUL ? (Ends){x.low * y.low, x.high * y.high}
                                    : (Ends){x.low / y.high, x.high / y.low};
  /* Three roundings to convert a fraction, one for the operation and one for each end. */
  const double slack = 3 * DBL_EPSILON * (kind == SUB ? x.high + y.high : result.high);
  if (result.high - result.low < slack / 4) return false;
  *out = real_between(result.low - slack, result.high + slack);
  return true;
}

static Real operate(Calculator calculator, Kind kind, Real a, Real b) {
  Real result;
  if (kind == DIV && real_is_zero(b)) return real_unknown();
  if (a.form == REAL_FRACTION && b.form == REAL_FRACTION &&
      on_fractions(kind, a.fraction, b.fraction, &result))
    return result;
  if (real_is_exact(a) && real_is_exact(b)) return on_rationals(calculator.arena, kind, a, b);
  if (real_is_zero(b)) return kind == MUL ? b : a;
  if (real_is_zero(a) && (kind == ADD || kind == MUL)) return kind == MUL ? a : b;
  if (on_doubles(kind, a, b, &result)) return result;
  return on_intervals(calculator, (Operation){kind}, a, b);
}

Real real_add(Calculator calculator, Real a, Real b) {
  return operate(calculator, ADD, a, b);
}

Real real_sub(Calculator calculator, Real a, Real b) {
  return operate(calculator, SUB, a, b);
}

Real real_mul(Calculator calculator, Real a, Real b) {
  return operate(calculator, MUL, a, b);
}

Real real_div(Calculator calculator, Real a, Real b) {
  return operate(calculator, DIV, a, b);
}

Real real_negate(Calculator calculator, Real x) {
  return operate(calculator, SUB, real_integer(0), x);
}

Real real_abs(Calculator calculator, Real x) {
  if (real_is_exact(x)) return real_sign(x) < 0 ? real_negate(calculator, x) : x;
  return on_interval(calculator, ABS, 0, x);
}

Real real_min(Calculator calculator, Real a, Real b) {
  if (real_less_equal(a, b) == TRUTH_TRUE) return a;
  if (real_less_equal(b, a) == TRUTH_TRUE) return b;
  return on_intervals(calculator, (Operation){MIN}, a, b);
}

Real real_max(Calculator calculator, Real a, Real b) {
  if (real_less_equal(b, a) == TRUTH_TRUE) return a;
  if (real_less_equal(a, b) == TRUTH_TRUE) return b;
  return on_intervals(calculator, (Operation){MAX}, a, b);
}

Real real_hull(Calculator calculator, Real a, Real b) {
  if (real_is_exact(a) && real_is_exact(b) && real_compare(a, b) == 0) return a;
  return on_intervals(calculator, (Operation){HULL}, a, b);
}

Real real_widen(Calculator calculator, Real x, long bits) {
  return on_interval(calculator, WIDEN, bits, x);
}

Real real_rounded(Calculator calculator, Real x) {
  return real_is_exact(x) ? on_interval(calculator, ADD, 0, x) : x;
}

Real real_floor(Calculator calculator, Real x) {
  if (!real_is_exact(x)) return on_interval(calculator, FLOOR, 0, x);
  if (x.form == REAL_FRACTION)
    return real_integer(x.fraction.numerator / x.fraction.denominator -
                        (x.fraction.numerator % x.fraction.denominator < 0));
  mpz_t whole;
  mpz_init(whole);
  mpz_fdiv_q(whole, mpq_numref(x.rational), mpq_denref(x.rational));
  const Real result = real_from_mpz(calculator.arena, whole);
  mpz_clear(whole);
  return result;
}

Real real_power(Calculator calculator, Real base, int64_t exponent) {
  if (exponent == 0) return real_integer(1);
  if (!real_is_exact(base)) return on_interval(calculator, POWER, exponent, base);
  if (exponent < 0 && real_is_zero(base)) return real_unknown();
  RationalView view;
  const mpq_srcptr value = real_as_mpq(&view, base);
  const unsigned long times = (unsigned long)(exponent < 0 ? -exponent : exponent);
  mpq_t power;
  mpq_init(power);
  mpz_pow_ui(mpq_numref(power), mpq_numref(value), times);
  mpz_pow_ui(mpq_denref(power), mpq_denref(value), times);
  if (exponent < 0) mpq_inv(power, power);
  const Real result = real_from_mpq(calculator.arena, power);
  mpq_clear(power);
  return result;
}

Real real_root(Calculator calculator, Real x, unsigned long degree) {
  if (!real_is_exact(x) || real_sign(x) < 0)
    return on_interval(calculator, ROOT, (int64_t)degree, x);
  RationalView view;
  const mpq_srcptr value = real_as_mpq(&view, x);
  mpq_t root;
  mpq_init(root);
  const bool rational = mpz_root(mpq_numref(root), mpq_numref(value), degree) &&
                        mpz_root(mpq_denref(root), mpq_denref(value), degree);
  const Real result = rational ? real_from_mpq(calculator.arena, root)
                               : on_interval(calculator, ROOT, (int64_t)degree, x);
  mpq_clear(root);
  return result;
}

Real real_exp(Calculator calculator, Real x) {
  return on_interval(calculator, EXP, 0, x);
}

Real real_log(Calculator calculator, Real x) {
  return on_interval(calculator, LOG, 0, x);
}

Real real_sum(Calculator calculator, const Real *terms, size_t count) {
  if (count <= 1) return count ? terms[0] : real_integer(0);
  const size_t half = count / 2;
  return real_add(calculator, real_sum(calculator, terms, half),
                  real_sum(calculator, terms + half, count - half));
}
