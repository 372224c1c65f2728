#include "compiler/display_unit.h"

#include "compiler/real_text.h"

#include <math.h>
#include <stdlib.h>

static const DisplayUnit UNITS[] = {
    {0},           {"ns", {1, 1000000000}}, {"\u00B5s", {1, 1000000}}, {"ms", {1, 1000}},
    {"s", {1, 1}}, {"min", {60, 1}},        {"h", {3600, 1}},          {"day", {86400, 1}}};

/* Beyond these no unit is readable, and seconds are the least surprise. */
static const double SHORTEST_TIME = 1e-12, LONGEST_TIME = 1e10;
static const double LEAST_AS_WRITTEN = 5e-4, MOST_AS_WRITTEN = 1e6, MOST_WHEN_TIDIED = 1e4;
/* So that rounding does not turn 1/s into 60/min. */
static const double SLACK = 1 + 1e-9;
enum { TIDY_DENOMINATOR = 1000, GUARD_BITS = 64 };

static double unit_seconds(int unit) {
  return (double)UNITS[unit].seconds.numerator / (double)UNITS[unit].seconds.denominator;
}

/* Whether a time or a rate has three decimals or fewer in the unit. */
static bool is_tidy(Real number, int time_power, int unit) {
  if (number.form != REAL_FRACTION || abs(time_power) != 1) return false;
  const Fraction value = number.fraction, size = UNITS[unit].seconds;
  const bool is_rate = time_power < 0;
  int64_t above, below;
  return !__builtin_mul_overflow(value.numerator,
                                 TIDY_DENOMINATOR * (is_rate ? size.numerator : size.denominator),
                                 &above) &&
         !__builtin_mul_overflow(value.denominator, is_rate ? size.denominator : size.numerator,
                                 &below) &&
         above % below == 0;
}

UnitId unit_id(const TimeUnit *unit) {
  UnitId id = UNIT_DAY;
  while (id > UNIT_NONE && (UNITS[id].seconds.numerator != unit->numerator ||
                            UNITS[id].seconds.denominator != unit->denominator))
    id--;
  return id;
}

void unit_choice_add(UnitChoice *choice, Real value, int time_power, UnitId written) {
  /* A bare 0 fits any dimension. */
  if (!time_power && real_is_zero(value)) return;
  choice->mixed |= choice->seen && choice->time_power != time_power;
  choice->seen = true;
  choice->time_power = time_power;
  if (!choice->written) choice->written = written;
  const double size = time_power ? fabs(real_to_double(value)) : 0;
  if (!isnormal(size)) return;
  choice->log_sum += log(size) / time_power;
  choice->count++;
  for (int unit = UNIT_NANOSECOND; unit <= UNIT_DAY; unit++)
    if (!(choice->untidy >> unit & 1) && !is_tidy(value, time_power, unit))
      choice->untidy |= 1U << unit;
}

static bool reads_well(double time, bool is_rate, int unit) {
  const double number = is_rate ? unit_seconds(unit) / time : time / unit_seconds(unit);
  return number > LEAST_AS_WRITTEN && number < MOST_AS_WRITTEN;
}

const DisplayUnit *unit_choice_best(const UnitChoice *choice) {
  if (!choice->time_power || choice->mixed) return NULL;
  /* The typical time, or time between events. */
  const double time = choice->count ? exp(choice->log_sum / (double)choice->count) : 1;
  if (time < SHORTEST_TIME || time > LONGEST_TIME) return &UNITS[UNIT_SECOND];
  const bool is_rate = choice->time_power < 0;
  if (choice->written && (!choice->count || reads_well(time, is_rate, (int)choice->written)))
    return &UNITS[choice->written];
  int unit = is_rate ? UNIT_SECOND : UNIT_DAY;
  if (is_rate)
    while (unit < UNIT_DAY && time > unit_seconds(unit) * SLACK) unit++;
  else /* up to two of a long unit read better in the next: 90 s, 36 h */
    while (unit > UNIT_NANOSECOND &&
           time * SLACK < unit_seconds(unit) * (unit > UNIT_SECOND ? 2 : 1))
      unit--;
  /* 100/h, rather than 1.666666667/min. */
  const int finer = is_rate ? unit + 1 : unit - 1;
  const bool has_finer = finer >= UNIT_SECOND && finer <= UNIT_DAY &&
                         (!is_rate || unit_seconds(finer) / time < MOST_WHEN_TIDIED);
  if (has_finer && choice->untidy >> unit & 1 && !(choice->untidy >> finer & 1)) unit = finer;
  return &UNITS[unit];
}

const DisplayUnit *unit_for_value(Real value, int time_power, UnitId written) {
  UnitChoice choice = {0};
  unit_choice_add(&choice, value, time_power, written);
  return unit_choice_best(&choice);
}

Real real_in_unit(Arena *arena, Real value, int time_power, const DisplayUnit *unit, int digits) {
  if (!unit || unit == &UNITS[UNIT_SECOND]) return value;
  const Calculator calculator = {arena, (mpfr_prec_t)real_bits_for_digits(digits) + GUARD_BITS};
  const Real size = real_fraction(unit->seconds.numerator, unit->seconds.denominator);
  return real_mul(calculator, value, real_power(calculator, size, -time_power));
}

void add_unit(Text *out, const DisplayUnit *unit, int time_power) {
  if (time_power < 0) text_add_char(out, '/');
  text_add(out, unit->symbol);
  if (abs(time_power) > 1) text_printf(out, "^%d", abs(time_power));
}

void add_unit_suffix(Text *out, const DisplayUnit *unit, int time_power) {
  if (!unit) return;
  if (time_power > 0) text_add_char(out, ' ');
  add_unit(out, unit, time_power);
}
