#include "solver/numeric/phase/methods.h"

#include "solver/numeric/scalar_bounds.h"

enum { SPARE_BITS = 4 };

/* The atom of a time is one positive sweep, so hardware has room for more bits than it promises.
 * That spares a graph that is otherwise inverted in hardware from being built again in MPFR. */
static Arithmetic rounding_arithmetic(PhaseSize size, const PhaseQuery *query) {
  const Arithmetic hardware = phase_arithmetic(0);
  const double room =
      (double)arithmetic_rounding_bits(&hardware) - SPARE_BITS - log2(size.states + 1);
  return !query->counts && (double)query->bits <= room ? hardware : phase_arithmetic(query->bits);
}

PhaseEffort phase_series_effort(PhaseSize size, const PhaseQuery *query, bool rational) {
  const Arithmetic arithmetic =
      rational ? arithmetic_for((Accuracy){query->bits, true}) : rounding_arithmetic(size, query);
  if (query->counts ? !real_is_int64(query->point) : !real_is_zero(query->point))
    return (PhaseEffort){arithmetic, INFINITY, 0};
  const double terms = (double)query->point.fraction.numerator + 1;
  const double operations = terms * (size.moves + 2 * size.states + size.forks * terms / 2);
  /* Each term's denominator has one more power of each state's. */
  const double growth = size.bits_per_count > 0 ? size.bits_per_count : size.rational_bits / 4;
  const double rational_bits = size.rational_bits / 2 + growth * terms / 2;
  const double swelling = arithmetic_bytes(&arithmetic, rational_bits) /
                          arithmetic_bytes(&arithmetic, size.rational_bits);
  return (PhaseEffort){arithmetic, operations * arithmetic_seconds(&arithmetic, rational_bits),
                       size.states * terms * swelling};
}

static Real count_at_most(const PhaseGraph *graph, size_t point, Arena *arena) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  const size_t terms = point + 1;
  Scalar *const series = phase_graph_series(graph, PHASE_PROBABILITIES, terms);
  Scalar *const root = &series[phase_graph_root(graph) * terms];
  for (size_t k = 1; k < terms; k++) scalar_add(arithmetic, root, root, &root[k]);
  const Real sum = scalar_to_real(arithmetic, arena, root);
  scalars_free(arithmetic, series, graph->state_count * terms);
  return sum;
}

Real phase_sum_series(const PhaseOutline *outline, const PhaseQuery *query, Arena *arena) {
  const PhaseGraph *const graph = &outline->graph;
  const Real at_most = query->counts
                           ? count_at_most(graph, (size_t)query->point.fraction.numerator, arena)
                           : phase_atom(outline, arena);
  if (query->side == PHASE_AT_MOST) return at_most;
  return real_sub(arithmetic_calculator(&graph->arithmetic, arena), outline->mass, at_most);
}
