/* A figure's numbers as text, the same in every format. */
#pragma once

#include "runtime/point.h"

static inline bool figure_is_sampled(const Figure *figure) {
  return figure->kind == FIGURE_NUMBER && figure->number.certainty == CERTAINTY_SAMPLED;
}

typedef struct {
  double estimate, low, high;
} Sample;

Sample sample_of(Real number);

/* A finite double as a JSON number, with no more digits than it has. */
void add_double(Text *out, double value, int digits);

/* The estimate as a JSON number. */
void add_number(Text *out, Real number, int digits);

/* Likewise, but a value that the user wrote keeps all of its digits, so that points differ. */
void add_param_number(Text *out, const Figure *param, Real number, int digits);

/* Two digits, rounded up. */
void add_bound(Text *out, Real bound);

/* As in "s", "1/s" and "s^2". */
void add_base_unit(Text *out, int time_power);
