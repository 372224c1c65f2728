#include "runtime/output/figure_text.h"

#include "compiler/real_text.h"

#include <float.h>
#include <stdlib.h>

enum { MILLION = 1000000, MILLIONTHS_DIGITS = 12, LONGEST_PARAM = 100, BOUND_PRECISION = 64 };

Sample sample_of(Real number) {
  if (number.form == REAL_DOUBLES)
    return (Sample){number.doubles.estimate, number.doubles.low, number.doubles.high};
  mpfi_t interval;
  mpfi_init2(interval, DBL_MANT_DIG);
  real_to_interval(interval, number);
  const Sample sample = {real_to_double(number), mpfr_get_d(&interval->left, MPFR_RNDD),
                         mpfr_get_d(&interval->right, MPFR_RNDU)};
  mpfi_clear(interval);
  return sample;
}

void add_double(Text *out, double value, int digits) {
  text_printf(out, "%.*g", digits < DBL_DECIMAL_DIG ? digits : DBL_DECIMAL_DIG, value);
}

void add_number(Text *out, Real number, int digits) {
  const bool too_many = number.certainty == CERTAINTY_SAMPLED && digits > DBL_DECIMAL_DIG;
  real_format(out, number, too_many ? DBL_DECIMAL_DIG : digits);
}

void add_param_number(Text *out, const Figure *param, Real number, int digits) {
  const size_t start = out->length;
  if (real_is_int64(number)) {
    text_add_integer(out, number.fraction.numerator);
    return;
  }
  if (number.form == REAL_FRACTION && MILLION % number.fraction.denominator == 0 &&
      labs(number.fraction.numerator) < MILLION) {
    real_format(out, number, MILLIONTHS_DIGITS);
    return;
  }
  /* What a search finds may be exact in form, yet right only to the digits asked. */
  if (real_is_exact(number) && (param->swept || !param->varies)) {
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
