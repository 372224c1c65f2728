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

/* Of one component, by maximum flow. If a set is found, `missing` holds it, as in gap.h. It may be
 * undecided where an edge draws from two pools that each have several nodes. */
OverloadVerdict graph_overload(const Graph *graph, size_t *missing);
