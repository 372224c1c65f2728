#include "solver/balanced/gap_bits.h"

#include "solver/balanced/kernel_common.h"

double graph_gap_bits(const Graph *graph) {
  Arena arena = {0};
  Real *const rates = ARENA_NEW(&arena, Real, graph->node_count);
  Real *const traffics = ARENA_NEW(&arena, Real, graph->edge_count);
  for (size_t i = 0; i < graph->node_count; i++) rates[i] = graph->nodes[i].rate;
  for (size_t i = 0; i < graph->edge_count; i++) traffics[i] = graph->edges[i].traffic;
  const double bits =
      kernel_gap_bits(&(KernelNumbers){graph->node_count, graph->edge_count, rates, traffics});
  arena_free(&arena);
  return bits;
}
