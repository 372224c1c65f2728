#include "solver/balanced/method.h"

#include <math.h>

const Method *method_of(MethodId id) {
  static const Method *const METHODS[METHOD_ANY] = {
      [METHOD_NESTED] = &NESTED_METHOD,
      [METHOD_SINGLE_QUEUE] = &SINGLE_QUEUE_METHOD,
      [METHOD_UNIFORM_LINE] = &UNIFORM_LINE_METHOD,
      [METHOD_UNIFORM_RING] = &UNIFORM_RING_METHOD,
      [METHOD_LINE] = &LINE_METHOD,
      [METHOD_RING] = &RING_METHOD,
      [METHOD_SUBSETS] = &SUBSETS_METHOD,
      [METHOD_CLASS_SUBSETS] = &CLASS_SUBSETS_METHOD,
      [METHOD_COUNTS] = &COUNTS_METHOD,
      [METHOD_SPARSE] = &SPARSE_METHOD,
  };
  return METHODS[id];
}

Cost scalar_cost(Accuracy accuracy, double operations, double scalars, double rational_bits) {
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  return (Cost){operations * arithmetic_seconds(&arithmetic, rational_bits),
                scalars * arithmetic_bytes(&arithmetic, rational_bits)};
}

double graph_input_bits(const Graph *graph) {
  double bits = 0;
  for (size_t i = 0; i < graph->node_count; i++)
    bits = fmax(bits, (double)real_size_in_bits(graph->nodes[i].rate));
  for (size_t i = 0; i < graph->edge_count; i++)
    bits = fmax(bits, (double)real_size_in_bits(graph->edges[i].traffic));
  return bits;
}

const char *component_text(const Component *component, Arena *arena) {
  const size_t edges = component->graph.edge_count, nodes = component->graph.node_count;
  const char *const sets = arena_printf(arena, "%zu set%s of", edges, edges == 1 ? "" : "s");
  if (nodes == component->server_count)
    return arena_printf(arena, "jobs use %s %zu server%s", sets, nodes, nodes == 1 ? "" : "s");
  return arena_printf(arena, "jobs use %s %zu servers, which merge into %zu", sets,
                      component->server_count, nodes);
}

Real *reals_of(const Arithmetic *arithmetic, const Scalar *scalars, size_t count, Arena *arena) {
  Real *const reals = ARENA_NEW(arena, Real, count);
  for (size_t i = 0; i < count; i++) reals[i] = scalar_to_real(arithmetic, arena, &scalars[i]);
  return reals;
}

Means means_failed(const Graph *graph, Arena *arena, Answer failure) {
  const size_t count =
      graph->node_count > graph->edge_count ? graph->node_count : graph->edge_count;
  Real *const unknown = ARENA_NEW(arena, Real, count);
  for (size_t i = 0; i < count; i++) unknown[i] = real_unknown();
  return (Means){real_unknown(), unknown, real_integer(0), unknown, unknown, failure};
}
