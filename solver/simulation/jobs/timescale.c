#include "solver/simulation/jobs/timescale.h"

#include "solver/simulation/engine.h"

/* At the horizon a double resolves 2^-22 of the shortest time, or with ties 2^-32. */
Timescale timescale_make(Real unit, double shortest, bool atoms, bool ties) {
  const double horizon = atoms && ties ? 0x1p20 : 0x1p30;
  return (Timescale){unit, horizon * shortest, atoms ? 0x1p-20 * shortest : 0};
}

bool distribution_has_atoms(const Distribution *distribution) {
  return distribution->kind == DISTRIBUTION_DETERMINISTIC ||
         distribution->kind == DISTRIBUTION_EMPIRICAL;
}

bool queue_has_atoms(const Queue *queue) {
  return distribution_has_atoms(&queue->service) || distribution_has_atoms(&queue->interarrival) ||
         (queue->impatient && distribution_has_atoms(&queue->patience));
}

const char *timescale_refusal(double longest_over_shortest) {
  return longest_over_shortest <= WIDEST_TIME_RATIO ? NULL : TIMES_TOO_FAR_APART;
}
