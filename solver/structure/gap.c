#include "solver/structure/gap.h"

bool edge_can_lie_within(const Edge *edge, const size_t *missing) {
  for (size_t i = 0; i < edge->fixed_count; i++)
    if (missing_in(missing, edge->fixed[i])) return false;
  for (const NodeDraw *draw = edge->draws; draw < edge->draws + edge->draw_count; draw++)
    if (draw->among - missing_in(missing, draw->nodes) < draw->size) return false;
  return true;
}

Real draw_within(NodeDraw draw, size_t present, Arena *arena) {
  if (present < draw.size) return real_integer(0);
  /* C(K - a, d) / C(K, d) is symmetric in the a absent and the d drawn. */
  const size_t absent = draw.among - present;
  const size_t fewer = absent < draw.size ? absent : draw.size, more = absent + draw.size - fewer;
  mpq_t ratio;
  mpq_init(ratio);
  mpz_bin_uiui(mpq_numref(ratio), draw.among - more, fewer);
  mpz_bin_uiui(mpq_denref(ratio), draw.among, fewer);
  mpq_canonicalize(ratio);
  const Real result = real_from_mpq(arena, ratio);
  mpq_clear(ratio);
  return result;
}

Real edge_within(const Edge *edge, const size_t *missing, Arena *arena) {
  if (!edge_can_lie_within(edge, missing)) return real_integer(0);
  Real share = real_integer(1);
  for (const NodeDraw *draw = edge->draws; draw < edge->draws + edge->draw_count; draw++)
    share = real_mul(exact_calculator(arena), share,
                     draw_within(*draw, draw->among - missing_in(missing, draw->nodes), arena));
  return share;
}

Real set_capacity(const Graph *graph, const size_t *missing, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, graph->node_count);
  for (size_t i = 0; i < graph->node_count; i++) {
    const size_t present = graph->nodes[i].count - missing_in(missing, (NodeRange){i, 1});
    terms[i] =
        real_mul(exact_calculator(arena), graph->nodes[i].rate, real_integer((int64_t)present));
  }
  return real_sum(exact_calculator(arena), terms, graph->node_count);
}

Real set_traffic(const Graph *graph, const size_t *missing, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, graph->edge_count);
  for (size_t i = 0; i < graph->edge_count; i++)
    terms[i] = real_mul(exact_calculator(arena), graph->edges[i].traffic,
                        edge_within(&graph->edges[i], missing, arena));
  return real_sum(exact_calculator(arena), terms, graph->edge_count);
}

Real set_gap(const Graph *graph, const size_t *missing, Arena *arena) {
  return real_sub(exact_calculator(arena), set_capacity(graph, missing, arena),
                  set_traffic(graph, missing, arena));
}
