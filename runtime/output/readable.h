/* Figures for people: in a unit that suits them, and with only the digits that mean something. */
#pragma once

#include "runtime/output/writer.h"

void unit_choice_offer(UnitChoice *choice, const Figure *figure);

/* The figure's number in that unit, which may be NULL. */
Real unit_scale(Arena *arena, const Figure *figure, const DisplayUnit *unit, int digits);

/* As in "2.5", "1.619 ± 0.012" or "true", in the unit but without its symbol. */
void add_readable(Text *out, Arena *scratch, const Figure *figure, const DisplayUnit *unit,
                  NumberStyle style);

/* In a unit of its own, with the symbol. */
void add_readable_alone(Text *out, Arena *scratch, const Figure *figure, NumberStyle style);
