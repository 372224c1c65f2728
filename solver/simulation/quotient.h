#pragma once

#include "compiler/real.h"

/* Of exact numbers, which may each lie outside the range of a double. */
double quotient_to_double(Real numerator, Real denominator);
