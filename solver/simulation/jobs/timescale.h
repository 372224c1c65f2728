/* An engine's clock is a double in a unit of its own, and is set back to 0 before it grows coarse.
 * So the model's rates may have any size, and may differ by a factor of up to 1e100. */
#pragma once

#include "compiler/ir.h"

typedef struct {
  Real unit;      /* in the model's time */
  double horizon; /* past this, move the origin to the present */
  double slack;   /* times this close are equal but for rounding; 0 if no law has an atom */
} Timescale;

/* `shortest` is the least mean time that has to be resolved, in units. With `ties`, rounding may
 * pile up over thousands of events that should stay in step. */
Timescale timescale_make(Real unit, double shortest, bool atoms, bool ties);

/* The least time, in units, that the clock always measures to within 1%. */
static inline double timescale_resolution(const Timescale *timescale) {
  return 0x1p-45 * timescale->horizon;
}

bool distribution_has_atoms(const Distribution *distribution);
bool queue_has_atoms(const Queue *queue);

/* Why times this far apart cannot be simulated, or NULL. */
const char *timescale_refusal(double longest_over_shortest);
