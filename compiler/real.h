/* A number with its error: an exact rational, or an interval that holds the true value.
 * Reals are immutable and passed by value; large ones point into an arena. Operations on exact
 * operands are exact, and all others round outward, so a formula written with these is right in
 * every arithmetic. Each may allocate: for a long recursion use solver/numeric/scalar.h. */
#pragma once

#include "support/text.h"

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

#include <mpfi.h>

/* From best to worst; a result has the worst of its operands'. */
typedef enum {
  CERTAINTY_EXACT,
  CERTAINTY_PROVEN,  /* the interval is a theorem */
  CERTAINTY_SAMPLED, /* a confidence interval */
} Certainty;

/* In lowest terms, with a positive denominator and a numerator above INT64_MIN. */
typedef struct {
  int64_t numerator, denominator;
} Fraction;

typedef enum {
  REAL_UNKNOWN, /* could be any number */
  REAL_FRACTION,
  REAL_RATIONAL, /* only what no Fraction can hold */
  REAL_DOUBLES,
  REAL_INTERVAL,
} RealForm;

typedef struct {
  RealForm form;
  Certainty certainty;
  union {
    Fraction fraction;
    mpq_srcptr rational;
    struct {
      double low, high, estimate;
    } doubles;
    mpfi_srcptr interval;
  };
} Real;

/* Where results are kept, and the bits of those that have to be rounded. */
typedef struct {
  Arena *arena;
  mpfr_prec_t precision;
} Calculator;

typedef enum { TRUTH_FALSE, TRUTH_TRUE, TRUTH_OPEN } Truth;

/* MPFR's exponent range is per thread: call this on each that computes. */
void real_prepare_thread(void);

/* Making */

static inline Real real_integer(int64_t value) {
  return (Real){.form = REAL_FRACTION, .fraction = {value, 1}};
}
static inline Real real_unknown(void) {
  return (Real){.form = REAL_UNKNOWN, .certainty = CERTAINTY_PROVEN};
}
Real real_fraction(int64_t numerator, int64_t denominator);
Real real_from_mpq(Arena *arena, mpq_srcptr value);
Real real_from_mpz(Arena *arena, mpz_srcptr value);
/* The rational that a finite binary number is. */
Real real_from_mpfr(Arena *arena, mpfr_srcptr value);
Real real_from_double(Arena *arena, double value);
Real real_from_interval(Arena *arena, mpfi_srcptr interval);
Real real_between(double low, double high);
/* value * 2^exponent, with a proven relative error. */
Real real_within(Arena *arena, double value, int64_t exponent, double relative_error);
/* The ends may be infinite. */
Real real_sampled(double estimate, double low, double high);
Real real_copy(Arena *arena, Real x);

/* Reading */

static inline bool real_is_exact(Real x) {
  return x.form == REAL_FRACTION || x.form == REAL_RATIONAL;
}
static inline bool real_is_zero(Real x) {
  return x.form == REAL_FRACTION && x.fraction.numerator == 0;
}
static inline bool real_is_int64(Real x) {
  return x.form == REAL_FRACTION && x.fraction.denominator == 1;
}
bool real_is_integer(Real x);
bool real_is_bounded(Real x);
/* Of an exact number. */
void real_to_mpq(mpq_ptr out, Real x);
size_t real_size_in_bits(Real x);
/* Rounds outward to the precision of `out`. */
void real_to_interval(mpfi_ptr out, Real x);
/* The estimate, within three roundings; NaN if unknown. */
double real_to_double(Real x);
/* The nearest doubles that hold it. */
typedef struct {
  double low, high;
} DoubleBounds;
DoubleBounds real_double_bounds(Real x);
/* An upper bound on log2 |x|, too high by at most 2; -INFINITY for 0. */
double real_magnitude(Real x);
/* Exact numbers, for a bounded x of moderate magnitude. */
Real real_lower(Arena *arena, Real x);
Real real_upper(Arena *arena, Real x);
Real real_middle(Arena *arena, Real x);
/* -log2 of the half-width over the least magnitude; -INFINITY if x may be zero, INFINITY if exact.
 */
double real_accuracy(Real x);

/* Comparing */

Truth real_less(Real a, Real b);
Truth real_less_equal(Real a, Real b);
Truth real_equal(Real a, Real b);
/* Of exact numbers: negative, zero or positive. */
int real_compare(Real a, Real b);
int real_sign(Real x);

static inline Truth truth_of(bool holds) {
  return holds ? TRUTH_TRUE : TRUTH_FALSE;
}
static inline Truth truth_not(Truth a) {
  return a == TRUTH_OPEN ? a : truth_of(a == TRUTH_FALSE);
}
static inline Truth truth_and(Truth a, Truth b) {
  if (a == TRUTH_FALSE || b == TRUTH_FALSE) return TRUTH_FALSE;
  return a == TRUTH_TRUE ? b : a;
}
static inline Truth truth_or(Truth a, Truth b) {
  return truth_not(truth_and(truth_not(a), truth_not(b)));
}

/* Calculating. Outside a function's domain, as for a divisor that may be 0, the result is unknown.
 */

Real real_add(Calculator calculator, Real a, Real b);
Real real_sub(Calculator calculator, Real a, Real b);
Real real_mul(Calculator calculator, Real a, Real b);
Real real_div(Calculator calculator, Real a, Real b);
Real real_negate(Calculator calculator, Real x);
Real real_abs(Calculator calculator, Real x);
Real real_min(Calculator calculator, Real a, Real b);
Real real_max(Calculator calculator, Real a, Real b);
/* The least interval that holds both. */
Real real_hull(Calculator calculator, Real a, Real b);
/* x with a further relative error of 2^-bits. */
Real real_widen(Calculator calculator, Real x, long bits);
Real real_floor(Calculator calculator, Real x);
/* Exact where the result is rational. The caller bounds the size of an exact power. */
Real real_power(Calculator calculator, Real base, int64_t exponent);
Real real_root(Calculator calculator, Real x, unsigned long degree);
Real real_exp(Calculator calculator, Real x);
Real real_log(Calculator calculator, Real x);
/* An enclosure of an exact number, which stops a chain of operations from growing. */
Real real_rounded(Calculator calculator, Real x);
/* In pairs, so that exact terms with unlike denominators take near-linear time and memory. */
Real real_sum(Calculator calculator, const Real *terms, size_t count);
