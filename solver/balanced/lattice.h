/* The sets of servers of a graph, up to symmetry: a state says how many copies of each node remain.
 * Its number is the sum of counts[node] * strides[node], so 0 is no server and the last is all.
 * Any graph will do, with or without draws. Use a lattice on one thread at a time. */
#pragma once

#include "solver/numeric/scalar.h"
#include "solver/structure/graph.h"

typedef struct {
  const Graph *graph;
  const Arithmetic *arithmetic;
  size_t state_count;
  const size_t *strides;
  const Scalar *rates;   /* of one copy of each node */
  const Scalar *traffic; /* of each edge */
  /* Set by lattice_visit: */
  size_t *counts;
  size_t *copies_before; /* node_count + 1 running sums of `counts` */
  Scalar *within;        /* for each edge, the probability that a job's servers all remain */
  struct LatticeWork *work;
} Lattice;

/* Known before it is built. `operations` is for one lattice_visit and one lattice_gap. */
typedef struct {
  double states, operations;
  double scalars;       /* that the lattice itself holds */
  double rational_bits; /* of a sum over all of its paths */
} LatticeSize;

LatticeSize lattice_size(const Graph *graph);

Lattice *lattice_new(const Graph *graph, const Arithmetic *arithmetic);
void lattice_free(Lattice *lattice);

void lattice_visit(Lattice *lattice, size_t state);

/* How many copies of these nodes the visited state has. */
static inline size_t lattice_copies(const Lattice *lattice, NodeRange nodes) {
  return lattice->copies_before[range_end(nodes)] - lattice->copies_before[nodes.first];
}

/* The probability that a job of the edge has a given copy of the node, given that it lies within
 * the visited state. That must be possible. False if it is 0, and then `out` is not set. */
bool lattice_chance_of_copy(const Lattice *lattice, size_t edge, size_t node, Scalar *out);

/* Of the visited state: the traffic of the jobs that lie within it, and its capacity less that. A
 * gap that cancels is formed in rationals, so it is accurate at any load. */
void lattice_traffic(const Lattice *lattice, Scalar *out);
void lattice_gap(const Lattice *lattice, Scalar *out);
