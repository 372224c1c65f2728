/* The law of a response time, from the walks in which each edge is marked with the probability that
 * the job is one of its own. */
#pragma once

#include "solver/numeric/phase_graph.h"

/* The mean size of the jobs in the states after those of the last pace, up to this one. */
typedef struct {
  uint32_t last_state;
  Real mean_size;
} Pace;

PhaseSize response_size(PhaseSize walks);

/* A state of `walks` that has no share either holds no such job, or has one move and joins
 * independent parts. */
PhaseGraph response_graph(const PhaseGraph *walks, const Pace *paces);
