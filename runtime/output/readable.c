#include "runtime/output/readable.h"

#include "compiler/real_text.h"
#include "grammar/unicode.h"
#include "runtime/output/figure_text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SLACK = 1 + 1e-9; /* so that rounding does not move a value by a digit */
enum { MOST_PLACES = 6, MOST_WHOLE_DIGITS = 9 };

void unit_choice_offer(UnitChoice *choice, const Figure *figure) {
  if (figure->kind == FIGURE_NUMBER)
    unit_choice_add(choice, figure->number, figure->time_power, figure->written);
  if (figure->kind == FIGURE_NEAR_ZERO)
    unit_choice_add(choice, real_unknown(), figure->time_power, figure->written);
}

Real unit_scale(Arena *arena, const Figure *figure, const DisplayUnit *unit, int digits) {
  return real_in_unit(arena, figure->number, figure->time_power, unit, digits);
}

static int leading_place(double size) {
  return (int)floor(log10(size));
}

/* Down to the digit that stands for 10^place. */
static void add_to_place(Text *out, double value, int place, bool scientific) {
  const double step = pow(10, place), rounded = round(value / step) * step + 0.0;
  if (!scientific)
    text_printf(out, "%.*f", place < 0 ? -place : 0, rounded);
  else if (rounded == 0)
    text_add_char(out, '0');
  else
    text_printf(out, "%.*e", leading_place(fabs(rounded) * SLACK) - place, rounded);
}

/* The half-width gets two digits, rounded up, and the estimate stops at the same place. */
static void add_sample(Text *out, Sample sample, int digits) {
  const double below = sample.estimate - sample.low, above = sample.high - sample.estimate;
  const double size = fabs(sample.estimate), half = fmax(below, above);
  if (!isfinite(half) || half < DBL_MIN / DBL_EPSILON || half < size * pow(10, 1 - DBL_DIG)) {
    add_double(out, sample.estimate, isfinite(half) ? digits : 3);
    text_printf(out, " \u00B1 %.2g", half);
    return;
  }
  const int place = leading_place(half) - 1, lead = leading_place(fmax(size, half));
  const bool scientific = lead < -MOST_PLACES + 2 || lead >= MOST_WHOLE_DIGITS;
  const double step = pow(10, place);
  add_to_place(out, sample.estimate, place, scientific);
  /* A wait of 280 ± 370 would seem to be possibly negative. */
  if (fmin(below, above) >= half / 2 && (half <= size || sample.low * sample.high < 0)) {
    text_add(out, " \u00B1 ");
    add_to_place(out, ceil(half / step / SLACK) * step, place, scientific);
    return;
  }
  text_add(out, " [");
  add_to_place(out, floor(sample.low / step * SLACK) * step, place, scientific);
  text_add(out, ", ");
  add_to_place(out, ceil(sample.high / step / SLACK) * step, place, scientific);
  text_add(out, "]");
}

static void add_readable_number(Text *out, const Figure *figure, Real number, NumberStyle style) {
  if (figure_is_sampled(figure)) {
    add_sample(out, sample_of(number), style.digits);
  } else if (figure->varies) {
    add_param_number(out, figure, number, style.digits);
  } else {
    add_number(out, number, style.digits);
    if (!style.exact || !real_is_exact(number)) return;
    if (real_is_int64(number) && (double)labs(number.fraction.numerator) < pow(10, style.digits))
      return;
    text_add(out, " = ");
    real_format_exact(out, number);
  }
}

void add_readable(Text *out, Arena *scratch, const Figure *figure, const DisplayUnit *unit,
                  NumberStyle style) {
  switch (figure->kind) {
  case FIGURE_NUMBER:
    add_readable_number(out, figure, unit_scale(scratch, figure, unit, style.digits), style);
    break;
  case FIGURE_NEAR_ZERO:
    text_add(out, "0 \u00B1 ");
    add_bound(out, unit_scale(scratch, figure, unit, style.digits));
    break;
  case FIGURE_INFINITE: text_add(out, "inf"); break;
  case FIGURE_BOOLEAN: text_add(out, real_is_zero(figure->number) ? "false" : "true"); break;
  case FIGURE_TEXT: utf8_add_printable(out, figure->text, strlen(figure->text)); break;
  case FIGURE_MISSING: text_add(out, "-"); break;
  }
}

void add_readable_alone(Text *out, Arena *scratch, const Figure *figure, NumberStyle style) {
  UnitChoice choice = {0};
  unit_choice_offer(&choice, figure);
  const DisplayUnit *const unit = unit_choice_best(&choice);
  add_readable(out, scratch, figure, unit, style);
  if (!unit) return;
  text_add_char(out, ' ');
  add_unit(out, unit, figure->time_power);
}
