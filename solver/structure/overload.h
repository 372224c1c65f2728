/* Looks for a set of servers whose capacity does not exceed the traffic that is confined to it. */
#pragma once

#include "solver/structure/graph.h"

typedef enum {
  OVERLOAD_NONE,
  OVERLOAD_FOUND,
  OVERLOAD_UNDECIDED, /* only where a class unites draws with too many outcomes */
} OverloadVerdict;

typedef struct {
  OverloadVerdict verdict;
  /* If one is found: */
  RangeList servers; /* normalised */
  IndexList classes; /* ascending; those with traffic that can be confined to the servers */
  Real traffic, capacity;
} Overload;

Overload cluster_overload(const Cluster *cluster, Arena *arena);

typedef enum {
  DRAWS_EXACT,
  /* A proof of stability may use only that a draw of d from K lies within n servers with
   * probability at most (n - d + 1) / (K - d + 1). That holds for windows too. */
  DRAWS_AS_WINDOWS,
} DrawBound;

/* Of one component, by maximum flow. If a set is found, `missing` holds it, as in gap.h. With exact
 * draws, it is undecided only where an edge draws from two pools that each have several nodes. */
OverloadVerdict graph_overload(const Graph *graph, DrawBound bound, size_t *missing);
