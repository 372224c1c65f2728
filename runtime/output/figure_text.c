#include "runtime/output/figure_text.h"

#include "compiler/real_text.h"

#include <float.h>
#include <stdlib.h>

enum { SHORT_PARAM = 6, LONGEST_PARAM = 100, BOUND_PRECISION = 64 };

Sample sample_of(Real number) {
  const DoubleBounds bounds = real_double_bounds(number);
  return (Sample){real_to_double(number), bounds.low, bounds.high};
}

void add_double(Text *out, double value, int digits) {
  text_printf(out, "%.*g", digits < DBL_DECIMAL_DIG ? digits : DBL_DECIMAL_DIG, value);
}

void add_number(Text *out, Real number, int digits) {
  const bool too_many = number.certainty == CERTAINTY_SAMPLED && digits > DBL_DECIMAL_DIG;
  real_format(out, number, too_many ? DBL_DECIMAL_DIG : digits);
}

/* Enough digits to write a fraction whole; 0 if its decimals never end. */
static int digits_of(Fraction fraction) {
  int twos = 0, fives = 0;
  int64_t rest = fraction.denominator;
  for (; rest % 2 == 0; rest /= 2) twos++;
  for (; rest % 5 == 0; rest /= 5) fives++;
  if (rest != 1) return 0;
  int digits = twos > fives ? twos : fives;
  for (int64_t whole = fraction.numerator / fraction.denominator; whole; whole /= 10) digits++;
  return digits;
}

void add_param_number(Text *out, const Figure *param, Real number, int digits) {
  if (real_is_int64(number)) {
    text_add_integer(out, number.fraction.numerator);
    return;
  }
  /* What a search finds may be exact in form, yet right only to the digits asked. */
  const bool is_given = param->swept || !param->varies;
  const int needed = number.form == REAL_FRACTION ? digits_of(number.fraction) : 0;
  if (needed && (is_given || needed <= SHORT_PARAM)) {
    real_format(out, number, needed);
    return;
  }
  if (is_given && number.form == REAL_RATIONAL) {
    const size_t start = out->length;
    real_format(out, number, LONGEST_PARAM);
    if (out->length - start < LONGEST_PARAM) return;
    text_truncate(out, start);
  }
  add_number(out, number, digits);
}

void add_bound(Text *out, Real bound) {
  Arena arena = {0};
  /* Rounding to two digits takes off less than a twentieth. */
  real_format(out, real_mul((Calculator){&arena, BOUND_PRECISION}, bound, real_fraction(20, 19)),
              2);
  arena_free(&arena);
}

void add_base_unit(Text *out, int time_power) {
  text_add(out, time_power < 0 ? "1/s" : "s");
  if (abs(time_power) > 1) text_printf(out, "^%d", abs(time_power));
}
