/* The exact capacity and traffic of a set of a graph's servers. The set is given by `missing`:
 * node_count + 1 running sums, from 0, of the copies of each node that it lacks. */
#pragma once

#include "solver/structure/graph.h"

static inline size_t missing_in(const size_t *missing, NodeRange nodes) {
  return missing[range_end(nodes)] - missing[nodes.first];
}

/* Whether some of the edge's jobs have all their servers in the set. */
bool edge_can_lie_within(const Edge *edge, const size_t *missing);

/* The probability that a draw falls within `present` given copies. */
Real draw_within(NodeDraw draw, size_t present, Arena *arena);
/* The share of the edge's jobs that have all their servers in the set. */
Real edge_within(const Edge *edge, const size_t *missing, Arena *arena);

Real set_capacity(const Graph *graph, const size_t *missing, Arena *arena);
Real set_traffic(const Graph *graph, const size_t *missing, Arena *arena);
Real set_gap(const Graph *graph, const size_t *missing, Arena *arena);
