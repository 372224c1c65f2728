#include "solver/redundancy/walk.h"

#include "solver/balanced/kernel_common.h"

const Layout *component_layout(Component *component, Arena *arena) {
  if (!component->layout) {
    const Layout layout = graph_layout(component->graph, arena);
    component->layout = ARENA_COPY(arena, Layout, &layout, 1);
  }
  return component->layout;
}

static double work_of(PhaseSize size) {
  return size.moves + size.forks + size.states;
}

void walk_choose(Walk *walk, double most_moves, Arena *arena) {
  /* Measuring the last means listing its sets, so it gets the best of the others to beat. */
  static const WalkMethod *const methods[] = {&WALK_COUNTS, &WALK_UNIFORM, &WALK_ARCS,
                                              &WALK_SPARSE};
  /* With less work than this to beat, a method is not worth measuring. */
  static const double thresholds[] = {0, 64, 64, 2000};
  Walk best = *walk;
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    const double to_beat = i ? work_of(best.size) : INFINITY;
    if (to_beat <= thresholds[i] || best.method == &WALK_UNIFORM) break;
    if (!methods[i]->measure(walk, fmin(most_moves, to_beat), arena)) continue;
    walk->method = methods[i];
    if (i == 0 || work_of(walk->size) < to_beat) best = *walk;
  }
  *walk = best;
}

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
