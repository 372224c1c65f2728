/* The sum at the heart of an inversion. With L the fineness, and y_k the nodes at L t, it is
 *
 *     1 / 2L · Σ weight(floor(|k| / L)) · exp(iπk / L) · Φ(shift + stretch · y_k)
 *
 * where Φ(s) is value / s for the lower tail, and (mass - value) / s for the upper. */
#pragma once

#include "solver/numeric/phase/euler.h"
#include "solver/numeric/phase/methods.h"
#include "solver/numeric/phase/tilt.h"

typedef struct {
  const PhaseQuery *query;
  const PhaseTilt *tilt;
  PhasePoint point; /* of the tilt */
  const Scalar *mass;
  const Scalar *noise; /* bounds the error of a wave */
  /* With no smoothing, it goes once round the circle of a count: `plain` is that count. */
  EulerRule rule;
  size_t fineness;
} Trapezoid;

static inline size_t trapezoid_points(EulerRule rule, size_t fineness) {
  return (rule.plain + rule.smoothed) * fineness + (rule.smoothed == 0);
}

void trapezoid_sum(const Trapezoid *trapezoid, int threads, Scalar *out);
