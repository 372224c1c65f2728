/* An overloaded set, in words. */
#pragma once

#include "solver/structure/overload.h"
#include "solver/structure/stability.h"

/* With `each`, the traffic and the capacity are those of every single server of the set. */
Stability overload_stability(const Model *model, const Overload *overload, bool each, Arena *arena);
