/* The points y at which a tail at t takes the transform, for k = 0, 1, ...: iπk / L for a time, and
 * 1 - exp(-iπk / Lt) for a count, where k <= Lt. Each is within 4 roundings of |y|. */
#pragma once

#include "solver/numeric/scalar.h"

typedef struct {
  bool counts;
  mpfi_t real, imaginary, step_real, step_imaginary, terms[2];
} PhaseNodes;

void phase_nodes_init(PhaseNodes *nodes, const Arithmetic *arithmetic, bool counts, Real point,
                      size_t fineness);
void phase_nodes_next(PhaseNodes *nodes, const Arithmetic *arithmetic, Scalar *real,
                      Scalar *imaginary);
void phase_nodes_clear(PhaseNodes *nodes);
