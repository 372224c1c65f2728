/* The law of a time or a count, as a walk down an acyclic graph. Each state has the transform
 *
 *     value(s) = Σ weight · value(first) · value(second) / (rate + share · s)
 *
 * summed over its moves, and PHASE_END has the value 1. The law is that of the last state added.
 * For a time T, value(s) is E exp(-sT); for a count N, it is E z^N with s = 1 - z. So a state with
 * a share of 1 lasts an exponential time, one with a share of 0 is passed at once, and the two ends
 * of a move are independent walks whose lengths add. */
#pragma once

#include "solver/numeric/scalar.h"

enum { PHASE_END = 0 };

typedef struct {
  uint32_t first, second; /* earlier states */
} PhaseMove;

typedef struct {
  size_t first_move, end_move;
  bool adds_one; /* of a count: the value has a further factor z */
} PhaseState;

/* Upper bounds, known before a graph is built. */
typedef struct {
  double states, moves;
  double forks; /* moves with neither end at PHASE_END */
  double depth; /* the most states that add one or have a share in one walk, forks included */
  double rational_bits;  /* of a value, were it rational */
  double bits_per_count; /* that each further count adds to a probability, if known to be fewer */
  double source_operations, source_scalars; /* that the builder takes besides, in its arithmetic */
} PhaseSize;

/* Rates are positive; weights and shares are not negative. */
typedef struct {
  Arithmetic arithmetic;
  PhaseState *states;
  Scalar *rates, *shares;
  size_t state_count, state_capacity;
  PhaseMove *moves;
  Scalar *weights;
  size_t move_count, move_capacity;
} PhaseGraph;

/* With room for so many states and moves, besides PHASE_END. There are fewer than 2^32 states. */
PhaseGraph phase_graph_new(const Arithmetic *arithmetic, size_t states, size_t moves);
void phase_graph_free(PhaseGraph *graph);

/* Adds a move to the state that is added next. Returns its weight, which is 0, to be set. */
Scalar *phase_graph_add_move(PhaseGraph *graph, uint32_t first, uint32_t second);
/* Adds a state with the moves added since the last, a rate of 1 and a share of 0, to be changed in
 * `rates` and `shares`. */
uint32_t phase_graph_add_state(PhaseGraph *graph);

static inline uint32_t phase_graph_root(const PhaseGraph *graph) {
  return (uint32_t)(graph->state_count - 1);
}

typedef enum {
  PHASE_MOMENTS,       /* in powers of -s: the mass, the mean, ... */
  PHASE_PROBABILITIES, /* in powers of z = 1 - s: those of each count */
} PhaseExpansion;

/* The first coefficients of every state's value, `terms` for each; all are sums of positive terms.
 * Release with scalars_free. */
Scalar *phase_graph_series(const PhaseGraph *graph, PhaseExpansion expansion, size_t terms);

/* Every state's value at s = 0. */
static inline Scalar *phase_graph_masses(const PhaseGraph *graph) {
  return phase_graph_series(graph, PHASE_MOMENTS, 1);
}

/* Adds a root that scales the present one's mass to 1. It takes one state and one move. */
void phase_graph_normalise(PhaseGraph *graph);
