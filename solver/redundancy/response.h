/* The law of a response time, from a walk over sets of servers. */
#pragma once

#include "solver/redundancy/walk.h"

/* Of what the walk's `add_response` adds. */
PhaseSize response_size(const Walk *walk);

/* An `add_response` for any method in which a state with no share either holds no marked job, or
 * has one move and joins independent parts. */
uint32_t response_of_walk(const Walk *walk, PhaseGraph *phases);
