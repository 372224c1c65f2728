/* The assignment graph of a cluster, reduced: nodes stand for servers and edges for classes.
 * Sets are kept as ranges, so the work follows the number of ranges and not of servers. */
#pragma once

#include "solver/structure/ranges.h"
#include "support/index_map.h"

typedef ServerRange NodeRange;

/* `count` interchangeable copies, each of rate `rate`. A copy is one server, or several merged. */
typedef struct {
  Real rate;
  size_t count;
  const ServerRange *servers; /* of the cluster, ascending; none crosses the end of a pool */
  size_t range_count;
  size_t server_count; /* in those ranges */
} Node;

/* Any `size` of the `among` copies that make up `nodes`: a `global` draw that was not expanded.
 * The draws of a graph have equal or disjoint `nodes`. One falls within n given copies with
 * probability C(n, size) / C(among, size). */
typedef struct {
  NodeRange nodes;
  size_t among, size;
} NodeDraw;

/* This share of a class's jobs goes to the edge. A class appears at most once in an edge. */
typedef struct {
  size_t class_index;
  Real share;
} Member;

/* The jobs that may use every copy of the `fixed` nodes, and the copies of each draw. */
typedef struct {
  Real traffic;           /* the sum of share * arrivals * mean size; 0 for idle classes */
  const NodeRange *fixed; /* ascending, neither overlapping nor touching */
  size_t fixed_count;
  const NodeDraw *draws; /* ascending by nodes, then size; they may overlap `fixed` */
  size_t draw_count;
  const Member *members; /* ascending by class */
  size_t member_count;
} Edge;

/* A connected component. Nodes are in the order of their first servers. */
typedef struct {
  const Node *nodes;
  size_t node_count;
  const Edge *edges;
  size_t edge_count;
  bool plain; /* no edge has a draw, and each node has one copy */
} Graph;

typedef enum {
  /* Servers with the same classes become one faster server; but those that a draw tells apart are
   * grouped. Right for balanced, redundancy and parallel. */
  SERVERS_MERGED,
  SERVERS_GROUPED, /* those with the same classes and the same rate become copies in one node */
  SERVERS_APART,   /* each server is a node */
} ServerTreatment;

/* Zeroed, it takes the classes that have traffic, merges servers and keeps `global` draws. */
typedef struct {
  ServerTreatment servers;
  bool expand_global; /* `line` and `ring` draws always become an edge for each window */
  /* The classes to take, ascending, or NULL. An idle one may be listed, to learn what its jobs
   * would meet. Those of graph_classes give one component again, under other options. */
  const size_t *classes;
  size_t class_count;
} GraphOptions;

/* Servers that no class uses are in no component. A class is in one component, unless it is a
 * lone `global` draw of 1 that was expanded. */
typedef struct {
  const Graph *components; /* in the order of their first servers */
  size_t component_count;
} Reduction;

/* Once so many components are priced and past the limit, they stand for the rest. */
enum { FEW_COMPONENTS = 64 };

/* Upper bounds for a reduction, found in time linear in the classes. Check before reducing. */
typedef struct {
  double edges, nodes;
  double seconds, bytes;
} ReductionSize;

ReductionSize reduction_size(const Cluster *cluster, GraphOptions options);
Reduction reduce_cluster(const Cluster *cluster, GraphOptions options, Arena *arena);

/* For operations on exact numbers, in which the precision plays no part. */
static inline Calculator exact_calculator(Arena *arena) {
  return (Calculator){arena, GMP_NUMB_BITS};
}

/* The total rate of some of a pool's servers, numbered as in the cluster. */
Real servers_rate(Arena *arena, const Pool *pool, ServerRange servers);

/* arrivals * mean size */
Real class_traffic(Arena *arena, const JobClass *job_class);
Real member_traffic(Arena *arena, const Cluster *cluster, const Member *member);
Real edge_arrivals(Arena *arena, const Cluster *cluster, const Edge *edge);

/* Whether one draw is all of its servers. */
static inline bool class_is_lone_draw(const JobClass *job_class) {
  return job_class->draw_count == 1 && !job_class->fixed_count;
}
bool class_has_one_server(const JobClass *job_class);
/* Whether `redundancy` is the same process as `parallel`: each job is exponential or has one copy.
 */
bool copies_conserve_work(const Cluster *cluster);

/* The classes that are members of its edges, ascending. */
IndexList graph_classes(const Graph *graph, Arena *arena);

/* The node that holds a server of the cluster, or NO_INDEX. Linear in the graph. */
size_t graph_node_of(const Graph *graph, size_t server);

/* Of all its nodes. */
size_t graph_copies(const Graph *graph);
Real graph_traffic(const Graph *graph, Arena *arena);
bool graph_has_one_rate(const Graph *graph);

static inline bool edge_fixes(const Edge *edge, size_t node) {
  for (size_t i = 0; i < edge->fixed_count && edge->fixed[i].first <= node; i++)
    if (node < range_end(edge->fixed[i])) return true;
  return false;
}
/* How many nodes an edge has fixed. */
size_t edge_width(const Edge *edge);

/* Recognises `global` draws written out as all their subsets: a plain graph of equal nodes that
 * has, for each width, all or none of the edges, with equal traffic. Gives a graph of one node. */
bool graph_as_draws(const Graph *graph, Arena *arena, Graph *out);
