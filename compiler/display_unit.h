/* Chooses the unit in which people see a time or a rate. */
#pragma once

#include "compiler/real.h"
#include "grammar/time_units.h"

typedef enum {
  UNIT_NONE,
  UNIT_NANOSECOND,
  UNIT_MICROSECOND,
  UNIT_MILLISECOND,
  UNIT_SECOND,
  UNIT_MINUTE,
  UNIT_HOUR,
  UNIT_DAY,
} UnitId;

typedef struct {
  const char *symbol;
  Fraction seconds;
} DisplayUnit;

UnitId unit_id(const TimeUnit *unit);

/* Finds one unit for any number of values. Zeroed, it has seen none. */
typedef struct {
  int time_power;
  bool seen, mixed; /* mixed: their dimensions differ, so no one unit will do */
  double log_sum;
  size_t count;
  unsigned untidy; /* a bit for each unit in which some value is not a short decimal */
  UnitId written;
} UnitChoice;

/* `written` is the unit that the spec uses for such a value, which is kept unless it is far out. */
void unit_choice_add(UnitChoice *choice, Real value, int time_power, UnitId written);

/* NULL if the values have no dimension, or not the same one. */
const DisplayUnit *unit_choice_best(const UnitChoice *choice);
/* For one value alone. */
const DisplayUnit *unit_for_value(Real value, int time_power, UnitId written);

/* Good for that many digits. The unit may be NULL. */
Real real_in_unit(Arena *arena, Real value, int time_power, const DisplayUnit *unit, int digits);

/* As in "ms", "/h" and "min^2". */
void add_unit(Text *out, const DisplayUnit *unit, int time_power);
/* The same as it follows a number in a spec: " ms" or "/h". Nothing for NULL. */
void add_unit_suffix(Text *out, const DisplayUnit *unit, int time_power);
