#include "solver/numeric/phase/tilt.h"

#include "solver/numeric/scalar_bounds.h"

#include <stdlib.h>

/* Of a wave, besides those of its sum: 10 for a move's products, 20 for the division, 14 for the
 * factor 1 - y, 8 for the error of y, and room for a slope that is too small to keep. */
enum { ROUNDINGS_PER_STATE = 64, ROUNDINGS_PER_MOVE = 2 };

PhaseTilt phase_tilt_new(const PhaseGraph *graph) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  const PhaseTilt tilt = {.graph = graph,
                          .ceilings = scalars_new(arithmetic, graph->state_count),
                          .chances = scalars_new(arithmetic, graph->move_count),
                          .slopes = scalars_new(arithmetic, graph->state_count)};
  scalar_set_integer(arithmetic, &tilt.ceilings[PHASE_END], 1);
  return tilt;
}

void phase_tilt_free(PhaseTilt *tilt) {
  const PhaseGraph *const graph = tilt->graph;
  scalars_free(&graph->arithmetic, tilt->ceilings, graph->state_count);
  scalars_free(&graph->arithmetic, tilt->chances, graph->move_count);
  scalars_free(&graph->arithmetic, tilt->slopes, graph->state_count);
}

/* Leaves each move's term in `chances`, and their divisor in `slopes`. */
bool phase_tilt_ceilings(PhaseTilt *tilt, PhasePoint point) {
  const PhaseGraph *const graph = tilt->graph;
  const Arithmetic *const arithmetic = &graph->arithmetic;
  for (size_t state = 1; state < graph->state_count; state++) {
    Scalar *const ceiling = &tilt->ceilings[state], *const divisor = &tilt->slopes[state];
    scalar_set(arithmetic, divisor, &graph->rates[state]);
    scalar_add_product(arithmetic, divisor, &graph->shares[state], point.shift);
    if (!scalar_is_positive(arithmetic, divisor)) return false;
    scalar_set_integer(arithmetic, ceiling, 0);
    for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++) {
      Scalar *const term = &tilt->chances[i];
      scalar_mul(arithmetic, term, &graph->weights[i], &tilt->ceilings[graph->moves[i].first]);
      if (graph->moves[i].second != PHASE_END)
        scalar_mul(arithmetic, term, term, &tilt->ceilings[graph->moves[i].second]);
      if (graph->states[state].adds_one) scalar_mul(arithmetic, term, term, point.stretch);
      scalar_add(arithmetic, ceiling, ceiling, term);
    }
    scalar_div(arithmetic, ceiling, ceiling, divisor);
    scalar_round_up(arithmetic, ceiling);
  }
  return isfinite(scalar_log2(arithmetic, phase_tilt_ceiling(tilt)));
}

/* Of a state's wave, given those of the earlier ones. `rounding` is at least one rounding. */
static double wave_roundings(const PhaseTilt *tilt, size_t state, const double *earlier,
                             double rounding) {
  const PhaseGraph *const graph = tilt->graph;
  const Arithmetic *const arithmetic = &graph->arithmetic;
  double carried = 0, worst = 0;
  double own =
      ROUNDINGS_PER_STATE + 2 * scalar_relative_roundings(arithmetic, &tilt->slopes[state]);
  for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++) {
    const double first = earlier[graph->moves[i].first], second = earlier[graph->moves[i].second];
    const double both = first + second + first * rounding * second;
    carried += scalar_magnitude(arithmetic, &tilt->chances[i]) * both;
    worst = both > worst ? both : worst;
    own += ROUNDINGS_PER_MOVE + scalar_roundings(arithmetic, &tilt->chances[i]);
  }
  return carried + own * (1 + (worst + own) * rounding);
}

bool phase_tilt_at(PhaseTilt *tilt, PhasePoint point) {
  if (!phase_tilt_ceilings(tilt, point)) return false;
  const PhaseGraph *const graph = tilt->graph;
  const Arithmetic *const arithmetic = &graph->arithmetic;
  const double rounding = exp2(-fmin((double)arithmetic_rounding_bits(arithmetic), 1000));
  double *const roundings = MEMORY_NEW(double, graph->state_count);
  Scalar *const scale = scalars_new(arithmetic, 1);
  for (size_t state = 1; state < graph->state_count; state++) {
    Scalar *const slope = &tilt->slopes[state];
    scalar_mul(arithmetic, scale, slope, &tilt->ceilings[state]);
    for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++)
      scalar_div(arithmetic, &tilt->chances[i], &tilt->chances[i], scale);
    scalar_div(arithmetic, scale, point.stretch, slope);
    scalar_mul(arithmetic, slope, scale, &graph->shares[state]);
    roundings[state] = wave_roundings(tilt, state, roundings, rounding);
  }
  /* Doubled, for the roundings of the bound itself. */
  tilt->roundings = 2 * roundings[phase_graph_root(graph)];
  scalars_free(arithmetic, scale, 1);
  free(roundings);
  return isfinite(tilt->roundings);
}
