#include "solver/numeric/split_terms.h"

#include "compiler/real_view.h"
#include "solver/numeric/whole_terms.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
  SUM_BITS = DBL_MANT_DIG - 1, /* a limb's magnitudes add up to 2^SUM_BITS at most */
  MOST_EXPONENT = 900,
};

static SplitTerms as_integers(const Real *values, size_t count, long exponent, Arena *arena) {
  mpz_t multiple;
  mpz_init_set_ui(multiple, 1);
  const bool small = common_denominator(multiple, values, count, DBL_MANT_DIG);
  const int64_t denominator = mpz_get_si(multiple);
  mpz_clear(multiple);
  if (!small || labs(exponent) > MOST_EXPONENT) return (SplitTerms){0};
  double *const parts = ARENA_NEW(arena, double, count);
  double total = 0;
  for (size_t t = 0; t < count; t++) {
    if (values[t].form != REAL_FRACTION) return (SplitTerms){0};
    const int64_t factor = denominator / values[t].fraction.denominator;
    parts[t] =
        (double)values[t].fraction.numerator * (double)factor; /* exact, if the total is small */
    total += fabs(parts[t]);
  }
  if (total > ldexp(1, SUM_BITS)) return (SplitTerms){0};
  return (SplitTerms){count, 1, parts, ldexp((double)denominator, (int)exponent), 0, 1};
}

/* Every value is below 2^(the result). */
static long magnitude_bits(const Real *values, size_t count) {
  long most = INT_MIN;
  for (size_t t = 0; t < count; t++) {
    RationalView view;
    const mpq_srcptr value = real_as_mpq(&view, values[t]);
    const long bits =
        (long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2) + 1;
    if (!real_is_zero(values[t]) && bits > most) most = bits;
  }
  return most;
}

/* out = value / 2^unit, rounded toward 0 */
static void count_units(mpz_ptr out, Real value, long unit) {
  RationalView view;
  const mpq_srcptr exact = real_as_mpq(&view, value);
  if (unit < 0)
    mpz_mul_2exp(out, mpq_numref(exact), (mp_bitcnt_t)-unit);
  else
    mpz_tdiv_q_2exp(out, mpq_numref(exact), (mp_bitcnt_t)unit);
  mpz_tdiv_q(out, out, mpq_denref(exact));
}

/* Limbs of `width` bits, the lowest in units of 2^(exponent + unit). */
static SplitTerms as_limbs(const Real *values, size_t count, long exponent, int unit, int width,
                           int limbs, Arena *arena) {
  double *const parts = ARENA_NEW(arena, double, count *(size_t)limbs);
  mpz_t rest, digit;
  mpz_inits(rest, digit, NULL);
  for (size_t t = 0; t < count; t++) {
    count_units(rest, values[t], exponent + unit);
    for (int place = 0; place < limbs; place++) {
      mpz_tdiv_r_2exp(digit, rest, (mp_bitcnt_t)width);
      mpz_tdiv_q_2exp(rest, rest, (mp_bitcnt_t)width);
      parts[(size_t)(limbs - 1 - place) * count + t] =
          ldexp(mpz_get_d(digit), unit + place * width);
    }
  }
  mpz_clears(rest, digit, NULL);
  /* Less than a unit is cut from each term, which is under half a rounding of `least`. Adding the
   * limbs takes limbs - 1 roundings and a trifle, and the division one. */
  const double least = ldexp((double)count, unit + DBL_MANT_DIG + 1);
  return (SplitTerms){count, limbs, parts, 1, least, limbs + 1};
}

static double sum_of_all(const SplitTerms *terms) {
  double sum = 0;
  for (size_t limb = 0; limb < (size_t)terms->limbs; limb++) {
    double part = 0;
    for (size_t t = 0; t < terms->count; t++) part += terms->parts[limb * terms->count + t];
    sum += part;
  }
  return sum;
}

SplitTerms split_terms(const Real *values, size_t count, long exponent, int limbs, Arena *arena) {
  if (limbs <= 1) {
    const SplitTerms integers = as_integers(values, count, exponent, arena);
    if (integers.limbs) return integers;
    limbs = 2;
  }
  const int width = SUM_BITS - (ilogb((double)count) + 1);
  const long top = magnitude_bits(values, count) - exponent;
  for (; top < MOST_EXPONENT && top - (long)limbs * width > -MOST_EXPONENT; limbs++) {
    const SplitTerms terms =
        as_limbs(values, count, exponent, (int)top - limbs * width, width, limbs, arena);
    if (sum_of_all(&terms) >= terms.least) return terms;
  }
  return (SplitTerms){0};
}
