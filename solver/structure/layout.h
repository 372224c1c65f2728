/* Recognises lines, rings and nested families in a graph, however its nodes are numbered. */
#pragma once

#include "solver/structure/graph.h"

typedef enum {
  SHAPE_OTHER, /* no other field is set */
  SHAPE_LINE,  /* in some order of the nodes, every edge is an interval */
  SHAPE_RING,  /* every edge is an arc of a circle */
} Shape;

/* Every arc of this length has this traffic. */
typedef struct {
  size_t length;
  Real traffic;
} Window;

typedef struct {
  Shape shape;
  const size_t *order; /* the node at each position */
  /* Each edge's positions, which on a ring wrap past the end. One that has them all starts at 0. */
  const NodeRange *arcs;
  bool nested; /* a line in which two edges are disjoint, or one holds the other */
  /* Two nodes or more have one rate, and `windows` account for every edge that has traffic. Merging
   * servers spoils a uniform line whose windows are longer than half of it: see SERVERS_APART. */
  bool uniform;
  const Window *windows; /* if uniform; ascending by length */
  size_t window_count;
} Layout;

/* A graph that is not plain has SHAPE_OTHER. The time is near-linear in the edges' ranges where the
 * nodes are already in order, and in the edges' widths otherwise. */
Layout graph_layout(const Graph *graph, Arena *arena);

/* How many arcs of a length there is room for. */
static inline size_t windows_of_length(Shape shape, size_t size, size_t length) {
  return shape == SHAPE_RING && length < size ? size : size - length + 1;
}

/* The edges by the start of their arcs, and the longer first. */
const size_t *arcs_outermost_first(const Graph *graph, const NodeRange *arcs, Arena *arena);
