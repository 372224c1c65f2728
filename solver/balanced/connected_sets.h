/* The connected sets of a plain, connected graph: the unions of edges that hang together. Removing
 * a node from one leaves some others, and nodes with no edge left, which no longer matter. */
#pragma once

#include "solver/numeric/whole_terms.h"
#include "solver/problem.h"
#include "solver/structure/graph.h"

/* For larger graphs the sets are not even counted: few have few enough, and it would take long. */
enum { CONNECTED_MOST_PARTS = 4096 };
/* Whether it is plain, within that size, and without many wide edges. */
bool connected_sets_countable(const Graph *graph);

/* To find what the removal of one node from one set leaves, where the edges are few. */
#define CONNECTED_SECONDS_PER_NODE 1.8e-7

/* Estimates: the sets, and their totals of nodes, of edges, and of those edges' widths and squared
 * widths. */
typedef struct {
  double sets, nodes, edges, widths, squares;
  Cost cost; /* of connected_sets_new, and of every connected_gap */
} ConnectedSize;

/* From a fixed sample. It may stop at a lower bound whose cost is above `most_seconds`, or is
 * thousands of years. */
ConnectedSize connected_sets_size(const Graph *graph, double most_seconds);

/* Lists of small numbers: list i is items[first[i] .. first[i + 1] - 1]. */
typedef struct {
  const uint32_t *first;
  const uint16_t *items;
} ShortLists;

/* The nodes of each edge, and the edges of each node. */
typedef struct {
  ShortLists nodes, edges;
} Incidence;

Incidence graph_incidence(const Graph *graph, Arena *arena);

/* Ends the pieces that one removal leaves. It is the number of the whole graph, which is no piece.
 */
enum { END_OF_PIECES = 0 };

typedef struct {
  const uint16_t *nodes, *edges; /* both ascending; all the edges that lie within the nodes */
  const uint32_t *pieces;        /* for each node in turn, the sets left without it, then the end */
  uint16_t node_count, edge_count;
} ConnectedSet;

typedef struct {
  const Graph *graph;
  Incidence incidence;
  const ConnectedSet *sets; /* set 0 is the whole graph */
  size_t count;             /* 0 if listing them passed the limit */
  const uint32_t *order;    /* the sets by size, so that each comes after its pieces */
} ConnectedSets;

ConnectedSets connected_sets_new(const Graph *graph, Cost limit, Deadline *deadline, Arena *arena);

/* The answer where they could not be listed. */
static inline Answer connected_sets_refusal(void) {
  return answer_refused(
      ANSWER_UNAVAILABLE,
      "its connected sets of servers proved too many for the time or memory limit");
}

/* The terms from which a gap is summed with no rounding. */
WholeTerms connected_terms_new(const Graph *graph, const Arithmetic *arithmetic);
/* The set's capacity less its traffic. */
void connected_gap(const Graph *graph, const WholeTerms *terms, const ConnectedSet *set,
                   Scalar *out);
