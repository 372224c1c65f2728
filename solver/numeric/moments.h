/* Moments of the IR's distributions. */
#pragma once

#include "compiler/ir.h"

/* Whether E[X^order] is finite. Only a Pareto law has a moment that is not. */
bool distribution_has_moment(const Distribution *distribution, int order);

/* Whether it takes one value only. */
bool distribution_is_constant(const Distribution *distribution);

/* E[X^order], which must be finite, for an order from 1 up. Exact, but for most Weibull laws. */
Real distribution_moment(Calculator calculator, const Distribution *distribution, int order);
Real distribution_variance(Calculator calculator, const Distribution *distribution);
