#include "solver/simulation/jobs/timescale.h"

enum { UNUSED_PRECISION = 64 };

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

double quotient_to_double(Real numerator, Real denominator) {
  if (numerator.form == REAL_FRACTION && denominator.form == REAL_FRACTION)
    return real_to_double(numerator) / real_to_double(denominator);
  Arena scratch = {0};
  const double quotient =
      real_to_double(real_div((Calculator){&scratch, UNUSED_PRECISION}, numerator, denominator));
  arena_free(&scratch);
  return quotient;
}

const char *timescale_refusal(double longest_over_shortest) {
  return longest_over_shortest <= 1e100 ? NULL
                                        : "its mean times differ by more than a factor of 1e100";
}
