/* Functions of Reals that only the solvers need. */
#pragma once

#include "compiler/real.h"

/* log Gamma(x), for x >= 1. */
Real real_log_gamma(Calculator calculator, Real x);

/* About log2 |x|, however large or small x is; -INFINITY for 0, INFINITY if it is unbounded. */
double real_log2_estimate(Real x);
