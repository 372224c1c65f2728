/* Sorts the servers that some outcome uses into the nodes of a graph. */
#pragma once

#include "solver/structure/graph.h"
#include "solver/structure/outcomes.h"

typedef struct {
  Node *nodes; /* in the order of their first servers */
  size_t node_count;
  Cuts cuts;
  const size_t *nodes_before; /* for each cut, how many nodes start before it */
} Partition;

/* What the nodes point to is in `arena`; all else is in `scratch`. */
Partition partition_servers(const Cluster *cluster, const DrawOutcomes *outcomes,
                            ServerTreatment treatment, Arena *arena, Arena *scratch);

/* The nodes that start in an outcome's fixed range or drawn pool; perhaps none. Over all of an
 * outcome's ranges, these are exactly the nodes that it uses. */
static inline NodeRange partition_nodes(const Partition *partition, ServerRange servers) {
  const size_t first = partition->nodes_before[cuts_rank(&partition->cuts, servers.first)];
  const size_t end = partition->nodes_before[cuts_rank(&partition->cuts, range_end(servers))];
  return (NodeRange){first, end - first};
}
