#include "solver/simulation/quotient.h"

double quotient_to_double(Real numerator, Real denominator) {
  if (numerator.form == REAL_FRACTION && denominator.form == REAL_FRACTION)
    return real_to_double(numerator) / real_to_double(denominator);
  Arena scratch = {0};
  const double quotient =
      real_to_double(real_div((Calculator){&scratch, GMP_NUMB_BITS}, numerator, denominator));
  arena_free(&scratch);
  return quotient;
}
