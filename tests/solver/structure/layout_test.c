#include "solver/structure/layout.h"

#include "tests/support/random_cluster.h"

#include <criterion/criterion.h>

enum { MOST_NODES = 16 };

static unsigned nodes_of(const Edge *edge) {
  unsigned nodes = 0;
  for (size_t i = 0; i < edge->fixed_count; i++)
    nodes |= ((1U << edge->fixed[i].count) - 1) << edge->fixed[i].first;
  return nodes;
}

static bool order_fits(const Graph *graph, const size_t *order, bool ring) {
  const size_t size = graph->node_count;
  for (size_t i = 0; i < graph->edge_count; i++) {
    const unsigned nodes = nodes_of(&graph->edges[i]);
    int starts = 0;
    for (size_t at = 0; at < size; at++) {
      const bool before = (at || ring) && nodes >> order[(at + size - 1) % size] & 1;
      starts += !before && nodes >> order[at] & 1;
    }
    if (starts > 1) return false;
  }
  return true;
}

static bool some_order_fits(const Graph *graph, size_t *order, size_t placed, unsigned used,
                            bool ring) {
  if (placed == graph->node_count) return order_fits(graph, order, ring);
  for (size_t node = 0; node < graph->node_count; node++) {
    order[placed] = node;
    if (!(used >> node & 1) && some_order_fits(graph, order, placed + 1, used | 1U << node, ring))
      return true;
  }
  return false;
}

static void assert_arcs_are_the_edges(const Graph *graph, const Layout *layout) {
  bool nested = layout->shape == SHAPE_LINE;
  for (size_t i = 0; i < graph->edge_count; i++) {
    unsigned nodes = 0;
    for (size_t at = layout->arcs[i].first; at < range_end(layout->arcs[i]); at++)
      nodes |= 1U << layout->order[at % graph->node_count];
    cr_assert_eq(nodes, nodes_of(&graph->edges[i]));
    cr_assert(layout->shape == SHAPE_RING || range_end(layout->arcs[i]) <= graph->node_count);
    for (size_t j = 0; j < i; j++) {
      const unsigned other = nodes_of(&graph->edges[j]), both = nodes & other;
      nested &= !both || both == nodes || both == other;
    }
  }
  cr_assert_eq(layout->nested, nested);
}

Test(layout, finds_an_order_just_when_one_exists) {
  int shapes[3] = {0};
  for (uint64_t seed = 0; seed < 1500; seed++) {
    Arena arena = {0};
    Random random = {seed};
    const Model model = random_cluster(&random, FAMILY_SETS, 7, &arena);
    const Reduction reduction =
        reduce_cluster(&model.cluster, (GraphOptions){SERVERS_APART}, &arena);
    for (size_t i = 0; i < reduction.component_count; i++) {
      const Graph *const graph = &reduction.components[i];
      const Layout layout = graph_layout(graph, &arena);
      size_t order[MOST_NODES];
      const Shape best = some_order_fits(graph, order, 0, 0, false)  ? SHAPE_LINE
                         : some_order_fits(graph, order, 0, 0, true) ? SHAPE_RING
                                                                     : SHAPE_OTHER;
      cr_assert_eq(layout.shape, best, "seed %d", (int)seed);
      if (best != SHAPE_OTHER) assert_arcs_are_the_edges(graph, &layout);
      shapes[best]++;
    }
    arena_free(&arena);
  }
  cr_assert(shapes[SHAPE_OTHER] > 100 && shapes[SHAPE_LINE] > 100 && shapes[SHAPE_RING] > 100);
}

Test(layout, sees_through_any_numbering) {
  static const Family FAMILIES[] = {FAMILY_LINE, FAMILY_RING, FAMILY_NESTED, FAMILY_WINDOWS};
  for (uint64_t seed = 0; seed < 8000; seed++) {
    Arena arena = {0};
    Random random = {seed};
    const Family family = FAMILIES[seed % COUNT_OF(FAMILIES)];
    const Model model = random_cluster(&random, family, MOST_NODES, &arena);
    const GraphOptions options = {family == FAMILY_WINDOWS ? SERVERS_APART : SERVERS_MERGED};
    const Reduction reduction = reduce_cluster(&model.cluster, options, &arena);
    for (size_t i = 0; i < reduction.component_count; i++) {
      const Graph *const graph = &reduction.components[i];
      const Layout layout = graph_layout(graph, &arena);
      cr_assert_neq(layout.shape, SHAPE_OTHER, "seed %d", (int)seed);
      assert_arcs_are_the_edges(graph, &layout);
      if (family == FAMILY_LINE) cr_assert_eq(layout.shape, SHAPE_LINE, "seed %d", (int)seed);
      if (family == FAMILY_NESTED) cr_assert(layout.nested, "seed %d", (int)seed);
      if (family == FAMILY_WINDOWS && graph->node_count > 1)
        cr_expect(layout.uniform, "seed %d", (int)seed);
    }
    arena_free(&arena);
  }
}
