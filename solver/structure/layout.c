#include "solver/structure/layout.h"

#include "solver/structure/consecutive.h"

#include <stdlib.h>

/* Edges of a greater total width are not searched for an order: no method could use one. */
enum { MOST_ITEMS = 1 << 25 };

/* The arcs in the nodes' own order, if all edges are arcs in it. */
static bool arcs_as_numbered(const Graph *graph, NodeRange *arcs) {
  for (size_t i = 0; i < graph->edge_count; i++) {
    const NodeRange *const fixed = graph->edges[i].fixed;
    const size_t count = graph->edges[i].fixed_count;
    if (count == 1)
      arcs[i] = fixed[0];
    else if (count == 2 && fixed[0].first == 0 && range_end(fixed[1]) == graph->node_count)
      arcs[i] = (NodeRange){fixed[1].first, fixed[0].count + fixed[1].count};
    else
      return false;
  }
  return true;
}

/* A position that no arc, short of the whole ring, enters from the one before; or NO_INDEX. */
static size_t opening_of(const Graph *graph, const NodeRange *arcs, Arena *scratch) {
  const size_t size = graph->node_count;
  size_t *const reach = ARENA_NEW(scratch, size_t, size), end = 0;
  for (size_t i = 0; i < graph->edge_count; i++) {
    if (arcs[i].count == size) continue;
    if (range_end(arcs[i]) > reach[arcs[i].first]) reach[arcs[i].first] = range_end(arcs[i]);
    if (range_end(arcs[i]) > size + end) end = range_end(arcs[i]) - size;
  }
  for (size_t position = 0; position < size; position++) {
    if (position >= end) return position;
    if (reach[position] > end) end = reach[position];
  }
  return NO_INDEX;
}

/* Each edge's nodes; or, for an edge that holds the node `pivot`, all the others. */
static const ItemSet *edge_sets(const Graph *graph, size_t pivot, Arena *scratch) {
  ItemSet *const sets = ARENA_NEW(scratch, ItemSet, graph->edge_count);
  for (size_t i = 0; i < graph->edge_count; i++) {
    const Edge *const edge = &graph->edges[i];
    const bool flipped = pivot != NO_INDEX && ranges_hold(edge->fixed, edge->fixed_count, pivot);
    const size_t count = flipped ? graph->node_count - edge_width(edge) : edge_width(edge);
    uint32_t *next = ARENA_NEW(scratch, uint32_t, count);
    sets[i] = (ItemSet){next, count};
    for (size_t j = 0; j < edge->fixed_count + flipped; j++) {
      const size_t start = j < edge->fixed_count ? edge->fixed[j].first : graph->node_count;
      const size_t first = !flipped ? start : j ? range_end(edge->fixed[j - 1]) : 0;
      const size_t end = flipped ? start : range_end(edge->fixed[j]);
      for (size_t node = first; node < end; node++) *next++ = (uint32_t)node;
    }
  }
  return sets;
}

/* Flipping its edges adds at most the total width again. */
static size_t least_used_node(const Graph *graph, const ItemSet *sets, Arena *scratch) {
  size_t *const uses = ARENA_NEW(scratch, size_t, graph->node_count), least = 0;
  for (size_t i = 0; i < graph->edge_count; i++)
    for (size_t j = 0; j < sets[i].count; j++) uses[sets[i].items[j]]++;
  for (size_t node = 1; node < graph->node_count; node++)
    if (uses[node] < uses[least]) least = node;
  return least;
}

/* Of sets that are arcs in this order: each starts at the one item whose predecessor it lacks. */
static void arcs_in_order(const Graph *graph, const ItemSet *sets, const size_t *order,
                          NodeRange *arcs, Arena *scratch) {
  const size_t size = graph->node_count;
  size_t *const position_of = ARENA_NEW(scratch, size_t, size);
  size_t *const holder = ARENA_NEW(scratch, size_t, size);
  for (size_t position = 0; position < size; position++) position_of[order[position]] = position;
  for (size_t i = 0; i < graph->edge_count; i++) {
    arcs[i] = (NodeRange){0, sets[i].count};
    for (size_t j = 0; j < sets[i].count; j++) holder[position_of[sets[i].items[j]]] = i + 1;
    for (size_t j = 0; j < sets[i].count; j++) {
      const size_t position = position_of[sets[i].items[j]];
      if (holder[(position ? position : size) - 1] != i + 1) arcs[i].first = position;
    }
  }
}

/* Tucker: the sets are arcs just when they are intervals once those through a node are flipped. */
static Layout search_order(const Graph *graph, bool or_ring, Arena *arena, Arena *scratch) {
  size_t width = 0;
  for (size_t i = 0; i < graph->edge_count; i++) width += edge_width(&graph->edges[i]);
  if (width > MOST_ITEMS) return (Layout){SHAPE_OTHER};
  const ItemSet *const sets = edge_sets(graph, NO_INDEX, scratch);
  size_t *const order = ARENA_NEW(arena, size_t, graph->node_count);
  Shape shape = SHAPE_LINE;
  if (!consecutive_order(sets, graph->edge_count, graph->node_count, order)) {
    if (!or_ring) return (Layout){SHAPE_OTHER};
    const ItemSet *const flipped = edge_sets(graph, least_used_node(graph, sets, scratch), scratch);
    if (!consecutive_order(flipped, graph->edge_count, graph->node_count, order))
      return (Layout){SHAPE_OTHER};
    shape = SHAPE_RING;
  }
  NodeRange *const arcs = ARENA_NEW(arena, NodeRange, graph->edge_count);
  arcs_in_order(graph, sets, order, arcs, scratch);
  return (Layout){shape, order, arcs};
}

/* In the nodes' own order, turned so that a ring with an opening is a line. */
static Layout as_numbered(const Graph *graph, Arena *arena, Arena *scratch) {
  const size_t size = graph->node_count;
  NodeRange *const arcs = ARENA_NEW(arena, NodeRange, graph->edge_count);
  if (!arcs_as_numbered(graph, arcs)) return (Layout){SHAPE_OTHER};
  const size_t opening = opening_of(graph, arcs, scratch),
               start = opening == NO_INDEX ? 0 : opening;
  size_t *const order = ARENA_NEW(arena, size_t, size);
  for (size_t position = 0; position < size; position++)
    order[position] = (position + start) % size;
  for (size_t i = 0; i < graph->edge_count && start; i++)
    if (arcs[i].count < size) arcs[i].first = (arcs[i].first + size - start) % size;
  return (Layout){opening == NO_INDEX ? SHAPE_RING : SHAPE_LINE, order, arcs};
}

const size_t *arcs_outermost_first(const Graph *graph, const NodeRange *arcs, Arena *arena) {
  /* Two passes of a counting sort: by length, descending, then by start. */
  const size_t size = graph->node_count, count = graph->edge_count;
  const size_t *from = NULL;
  for (int pass = 0; pass < 2; pass++) {
    size_t *const next = ARENA_NEW(arena, size_t, size + 1);
    size_t *const to = ARENA_NEW(arena, size_t, count);
    for (size_t i = 0; i < count; i++) next[(pass ? arcs[i].first : size - arcs[i].count) + 1]++;
    for (size_t key = 0; key < size; key++) next[key + 1] += next[key];
    for (size_t i = 0; i < count; i++) {
      const size_t edge = pass ? from[i] : i;
      to[next[pass ? arcs[edge].first : size - arcs[edge].count]++] = edge;
    }
    from = to;
  }
  return from;
}

static bool is_nested(const Graph *graph, const NodeRange *arcs, Arena *scratch) {
  const size_t *const sorted = arcs_outermost_first(graph, arcs, scratch);
  IndexList ends = {0}; /* of the arcs that are open */
  for (size_t i = 0; i < graph->edge_count; i++) {
    const NodeRange arc = arcs[sorted[i]];
    while (ends.count && ends.items[ends.count - 1] <= arc.first) ends.count--;
    if (ends.count && ends.items[ends.count - 1] < range_end(arc)) return false;
    LIST_PUSH(scratch, ends, range_end(arc));
  }
  return true;
}

static void find_windows(const Graph *graph, Layout *layout, Arena *arena, Arena *scratch) {
  if (layout->shape == SHAPE_OTHER || !graph_has_one_rate(graph)) return;
  const size_t size = graph->node_count;
  size_t *const found = ARENA_NEW(scratch, size_t, size + 1);
  size_t *const example = ARENA_NEW(scratch, size_t, size + 1);
  for (size_t i = 0; i < graph->edge_count; i++) {
    const size_t length = layout->arcs[i].count;
    const Real traffic = graph->edges[i].traffic;
    if (real_is_zero(traffic)) continue;
    if (found[length]++ && real_compare(traffic, graph->edges[example[length]].traffic)) return;
    example[length] = i;
  }
  LIST_OF(Window) windows = {0};
  for (size_t length = 1; length <= size; length++) {
    if (!found[length]) continue;
    if (found[length] != windows_of_length(layout->shape, size, length)) return;
    LIST_PUSH(arena, windows, (Window){length, graph->edges[example[length]].traffic});
  }
  layout->uniform = true;
  layout->windows = windows.items;
  layout->window_count = windows.count;
}

static Layout find_layout(const Graph *graph, Arena *arena, Arena *scratch) {
  Layout layout = as_numbered(graph, arena, scratch);
  find_windows(graph, &layout, arena, scratch);
  if (layout.shape != SHAPE_LINE && !layout.uniform) { /* a ring may be a line in another order */
    const Layout found = search_order(graph, layout.shape == SHAPE_OTHER, arena, scratch);
    if (found.shape != SHAPE_OTHER) layout = found;
    find_windows(graph, &layout, arena, scratch);
  }
  layout.nested = layout.shape == SHAPE_LINE && is_nested(graph, layout.arcs, scratch);
  return layout;
}

Layout graph_layout(const Graph *graph, Arena *arena) {
  if (!graph->plain) return (Layout){SHAPE_OTHER};
  if (graph->node_count == 1) { /* there may be 10^6 of these */
    static const size_t ORDER = 0;
    return (Layout){SHAPE_LINE, &ORDER, graph->edges->fixed, .nested = true};
  }
  Arena scratch = {0};
  const Layout layout = find_layout(graph, arena, &scratch);
  arena_free(&scratch);
  return layout;
}
