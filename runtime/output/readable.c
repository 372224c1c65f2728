#include "runtime/output/readable.h"

#include "compiler/real_text.h"
#include "grammar/unicode.h"
#include "runtime/output/figure_text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NANOSECOND, MICROSECOND, MILLISECOND, SECOND, MINUTE, HOUR, DAY, UNIT_COUNT };
static const DisplayUnit UNITS[UNIT_COUNT] = {
    {"ns", {1, 1000000000}}, {"\u00B5s", {1, 1000000}}, {"ms", {1, 1000}},  {"s", {1, 1}},
    {"min", {60, 1}},        {"h", {3600, 1}},          {"day", {86400, 1}}};

/* Beyond these no unit is readable, and seconds are the least surprise. */
static const double SHORTEST_TIME = 1e-12, LONGEST_TIME = 1e10;
/* So that rounding does not turn 1/s into 60/min. */
static const double SLACK = 1 + 1e-9;
enum { TIDY_DENOMINATOR = 1000, GUARD_BITS = 64, MOST_PLACES = 6, MOST_WHOLE_DIGITS = 9 };

static double unit_seconds(int unit) {
  return (double)UNITS[unit].seconds.numerator / (double)UNITS[unit].seconds.denominator;
}

/* Whether a time or a rate has three decimals or fewer in the unit. */
static bool is_tidy(const Figure *figure, int unit) {
  if (figure->number.form != REAL_FRACTION || abs(figure->time_power) != 1) return false;
  const Fraction value = figure->number.fraction, size = UNITS[unit].seconds;
  const bool is_rate = figure->time_power < 0;
  int64_t above, below;
  return !__builtin_mul_overflow(value.numerator,
                                 TIDY_DENOMINATOR * (is_rate ? size.numerator : size.denominator),
                                 &above) &&
         !__builtin_mul_overflow(value.denominator, is_rate ? size.denominator : size.numerator,
                                 &below) &&
         above % below == 0;
}

void unit_choice_offer(UnitChoice *choice, const Figure *figure) {
  /* A bare 0 fits any dimension. */
  if (figure->kind != FIGURE_NUMBER && figure->kind != FIGURE_NEAR_ZERO) return;
  if (!figure->time_power && real_is_zero(figure->number)) return;
  choice->mixed |= choice->seen && choice->time_power != figure->time_power;
  choice->seen = true;
  choice->time_power = figure->time_power;
  if (!figure->time_power || figure->kind != FIGURE_NUMBER) return;
  const double size = fabs(real_to_double(figure->number));
  if (!isnormal(size)) return;
  choice->log_sum += log(size) / figure->time_power;
  choice->count++;
  for (int unit = 0; unit < UNIT_COUNT; unit++)
    if (!(choice->untidy >> unit & 1) && !is_tidy(figure, unit)) choice->untidy |= 1U << unit;
}

const DisplayUnit *unit_choice_best(const UnitChoice *choice) {
  if (!choice->time_power || choice->mixed) return NULL;
  /* The typical time, or time between events. */
  const double time = choice->count ? exp(choice->log_sum / (double)choice->count) : 1;
  if (time < SHORTEST_TIME || time > LONGEST_TIME) return &UNITS[SECOND];
  const bool is_rate = choice->time_power < 0;
  int unit = is_rate ? SECOND : DAY;
  if (is_rate)
    while (unit < DAY && time > unit_seconds(unit) * SLACK) unit++;
  else /* up to two of a long unit read better in the next: 90 s, 36 h */
    while (unit > NANOSECOND && time * SLACK < unit_seconds(unit) * (unit > SECOND ? 2 : 1)) unit--;
  /* 100/h, rather than 1.666666667/min. */
  const int finer = is_rate ? unit + 1 : unit - 1;
  const bool has_finer = finer >= SECOND && finer <= DAY;
  if (has_finer && choice->untidy >> unit & 1 && !(choice->untidy >> finer & 1)) unit = finer;
  return &UNITS[unit];
}

Real unit_scale(Arena *arena, const Figure *figure, const DisplayUnit *unit, int digits) {
  if (!unit || unit == &UNITS[SECOND]) return figure->number;
  const Calculator calculator = {arena, (mpfr_prec_t)real_bits_for_digits(digits) + GUARD_BITS};
  const Real size = real_fraction(unit->seconds.numerator, unit->seconds.denominator);
  return real_mul(calculator, figure->number, real_power(calculator, size, -figure->time_power));
}

void add_unit(Text *out, const DisplayUnit *unit, int time_power) {
  if (time_power < 0) text_add_char(out, '/');
  text_add(out, unit->symbol);
  if (abs(time_power) > 1) text_printf(out, "^%d", abs(time_power));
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
