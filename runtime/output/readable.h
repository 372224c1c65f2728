/* Figures for people: in a unit that suits them, and with only the digits that mean something. */
#pragma once

#include "runtime/output/writer.h"

typedef struct {
  const char *symbol;
  Fraction seconds;
} DisplayUnit;

/* Finds one unit for any number of figures. Zeroed, it has seen none. */
typedef struct {
  int time_power;
  bool seen, mixed; /* mixed: their dimensions differ, so no one unit will do */
  double log_sum;
  size_t count;
  unsigned untidy; /* a bit for each unit in which some figure is not a short decimal */
} UnitChoice;

void unit_choice_offer(UnitChoice *choice, const Figure *figure);

/* NULL if the figures have no dimension, or not the same one. */
const DisplayUnit *unit_choice_best(const UnitChoice *choice);

/* The figure's number in that unit, which may be NULL. */
Real unit_scale(Arena *arena, const Figure *figure, const DisplayUnit *unit, int digits);

/* As in "ms", "/h" and "min^2". */
void add_unit(Text *out, const DisplayUnit *unit, int time_power);

/* As in "2.5", "1.619 ± 0.012" or "true", in the unit but without its symbol. */
void add_readable(Text *out, Arena *scratch, const Figure *figure, const DisplayUnit *unit,
                  NumberStyle style);

/* In a unit of its own, with the symbol. */
void add_readable_alone(Text *out, Arena *scratch, const Figure *figure, NumberStyle style);
