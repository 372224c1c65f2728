/* A phase graph seen from a real point s: its value at s + stretch * y is at most `ceiling` in
 * modulus, and is `ceiling` times the wave
 *
 *     wave(y) = Σ chance · wave(first) · wave(second) / (1 + slope · y)
 *
 * with a further factor 1 - y where a state adds one. A state's chances sum to at most 1, so for
 * Re y >= 0 every wave is at most 1, and bare numbers can compute it within a known error. */
#pragma once

#include "solver/numeric/phase_graph.h"

typedef struct {
  const PhaseGraph *graph;
  Scalar *ceilings;
  Scalar *chances; /* of each move */
  Scalar *slopes;
  double roundings; /* bounds the error of the root's wave: see arithmetic_rounding_bits */
} PhaseTilt;

typedef struct {
  Scalar *shift, *stretch; /* for a count, stretch = z = 1 - shift */
} PhasePoint;

PhaseTilt phase_tilt_new(const PhaseGraph *graph);
void phase_tilt_free(PhaseTilt *tilt);

/* Sets the ceilings alone. False if the point may be at or past a pole. */
bool phase_tilt_ceilings(PhaseTilt *tilt, PhasePoint point);
/* Sets everything. */
bool phase_tilt_at(PhaseTilt *tilt, PhasePoint point);

static inline const Scalar *phase_tilt_ceiling(const PhaseTilt *tilt) {
  return &tilt->ceilings[phase_graph_root(tilt->graph)];
}

/* Each thread has a table of its own, and a cost may not depend on their number. */
enum { PHASE_MOST_THREADS = 4 };

/* Replaces each y, given within 4 roundings of |y|, by the root's wave there, without its error.
 * Each slope * |y| is below 2^100. */
void phase_waves(const PhaseTilt *tilt, Scalar *real, Scalar *imaginary, size_t count, int threads);
