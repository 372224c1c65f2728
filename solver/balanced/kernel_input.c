#include "solver/balanced/kernel_input.h"

KernelNumbers graph_numbers(const Graph *graph, const size_t *order, Arena *arena) {
  Real *const rates = ARENA_NEW(arena, Real, graph->node_count);
  Real *const traffics = ARENA_NEW(arena, Real, graph->edge_count);
  for (size_t i = 0; i < graph->node_count; i++) rates[i] = graph->nodes[order ? order[i] : i].rate;
  for (size_t i = 0; i < graph->edge_count; i++) traffics[i] = graph->edges[i].traffic;
  return (KernelNumbers){graph->node_count, graph->edge_count, rates, traffics};
}

double graph_gap_bits(const Graph *graph) {
  Arena arena = {0};
  const KernelNumbers numbers = graph_numbers(graph, NULL, &arena);
  const double bits = kernel_gap_bits(&numbers);
  arena_free(&arena);
  return bits;
}

IntervalCluster graph_interval_cluster(const Graph *graph, const Layout *layout, Arena *arena) {
  const KernelNumbers numbers = graph_numbers(graph, layout->order, arena);
  Arc *const arcs = ARENA_NEW(arena, Arc, graph->edge_count);
  for (size_t i = 0; i < graph->edge_count; i++)
    arcs[i] = (Arc){layout->arcs[i].first, layout->arcs[i].count};
  return (IntervalCluster){layout->shape == SHAPE_RING,
                           graph->node_count,
                           graph->edge_count,
                           numbers.rates,
                           numbers.traffics,
                           arcs};
}

SubsetCluster graph_subset_cluster(const Graph *graph, SubsetSide side, Arena *arena) {
  const KernelNumbers numbers = graph_numbers(graph, NULL, arena);
  const bool of_servers = side == SUBSETS_OF_SERVERS;
  Subset *const neighbours =
      ARENA_NEW(arena, Subset, of_servers ? graph->edge_count : graph->node_count);
  for (size_t edge = 0; edge < graph->edge_count; edge++)
    for (size_t i = 0; i < graph->edges[edge].fixed_count; i++) {
      const NodeRange nodes = graph->edges[edge].fixed[i];
      for (size_t node = nodes.first; node < range_end(nodes); node++)
        neighbours[of_servers ? edge : node] |= (Subset)1 << (of_servers ? node : edge);
    }
  return (SubsetCluster){side,          graph->node_count, graph->edge_count,
                         numbers.rates, numbers.traffics,  neighbours};
}
