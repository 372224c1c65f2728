#include "solver/numeric/phase_graph.h"

#include <assert.h>
#include <stdlib.h>

PhaseGraph phase_graph_new(const Arithmetic *arithmetic, size_t states, size_t moves) {
  PhaseGraph graph = {
      .arithmetic = *arithmetic,
      .states = MEMORY_NEW(PhaseState, states + 1),
      .rates = scalars_new(arithmetic, states + 1),
      .shares = scalars_new(arithmetic, states + 1),
      .state_capacity = states + 1,
      .moves = MEMORY_NEW(PhaseMove, moves),
      .weights = scalars_new(arithmetic, moves),
      .move_capacity = moves,
  };
  phase_graph_add_state(&graph);
  return graph;
}

void phase_graph_free(PhaseGraph *graph) {
  free(graph->states);
  free(graph->moves);
  scalars_free(&graph->arithmetic, graph->rates, graph->state_capacity);
  scalars_free(&graph->arithmetic, graph->shares, graph->state_capacity);
  scalars_free(&graph->arithmetic, graph->weights, graph->move_capacity);
  *graph = (PhaseGraph){0};
}

Scalar *phase_graph_add_move(PhaseGraph *graph, uint32_t first, uint32_t second) {
  assert(graph->move_count < graph->move_capacity);
  /* So a move forks just when its second end is not PHASE_END. */
  graph->moves[graph->move_count] =
      first >= second ? (PhaseMove){first, second} : (PhaseMove){second, first};
  return &graph->weights[graph->move_count++];
}

uint32_t phase_graph_add_state(PhaseGraph *graph) {
  assert(graph->state_count < graph->state_capacity);
  const size_t state = graph->state_count++;
  graph->states[state] = (PhaseState){.first_move = state ? graph->states[state - 1].end_move : 0,
                                      .end_move = graph->move_count};
  scalar_set_integer(&graph->arithmetic, &graph->rates[state], 1);
  return (uint32_t)state;
}

static void add_moves(const PhaseGraph *graph, size_t state, size_t terms, Scalar *series,
                      Scalar *product) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  Scalar *const out = &series[state * terms];
  for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++) {
    const PhaseMove move = graph->moves[i];
    const Scalar *const first = &series[move.first * terms];
    const Scalar *const second = &series[move.second * terms];
    for (size_t k = 0; k < terms; k++) {
      if (move.second != PHASE_END) {
        scalar_mul(arithmetic, product, &first[k], second);
        for (size_t j = 1; j <= k; j++)
          scalar_add_product(arithmetic, product, &first[k - j], &second[j]);
      }
      scalar_add_product(arithmetic, &out[k], &graph->weights[i],
                         move.second != PHASE_END ? product : &first[k]);
    }
  }
}

/* z is the variable of one expansion, and 1 more than that of the other. */
static void multiply_by_z(const Arithmetic *arithmetic, PhaseExpansion expansion, size_t terms,
                          Scalar *series) {
  for (size_t k = terms; k-- > 0;) {
    if (expansion == PHASE_PROBABILITIES) scalar_set_integer(arithmetic, &series[k], 0);
    if (k > 0) scalar_add(arithmetic, &series[k], &series[k], &series[k - 1]);
  }
}

Scalar *phase_graph_series(const PhaseGraph *graph, PhaseExpansion expansion, size_t terms) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  Scalar *const series = scalars_new(arithmetic, graph->state_count * terms);
  Scalar *const scratch = scalars_new(arithmetic, 1);
  scalar_set_integer(arithmetic, series, 1);
  for (size_t state = 1; state < graph->state_count && !deadline_stops(arithmetic->deadline, state);
       state++) {
    Scalar *const out = &series[state * terms];
    add_moves(graph, state, terms, series, scratch);
    if (graph->states[state].adds_one) multiply_by_z(arithmetic, expansion, terms, out);
    scalar_set(arithmetic, scratch, &graph->rates[state]);
    if (expansion == PHASE_PROBABILITIES)
      scalar_add(arithmetic, scratch, scratch, &graph->shares[state]);
    for (size_t k = 0; k < terms; k++) {
      if (k > 0) scalar_add_product(arithmetic, &out[k], &graph->shares[state], &out[k - 1]);
      scalar_div(arithmetic, &out[k], &out[k], scratch);
    }
  }
  scalars_free(arithmetic, scratch, 1);
  return series;
}

void phase_graph_normalise(PhaseGraph *graph) {
  const uint32_t root = phase_graph_root(graph);
  Scalar *const masses = phase_graph_masses(graph);
  scalar_set_integer(&graph->arithmetic, phase_graph_add_move(graph, root, PHASE_END), 1);
  scalar_set(&graph->arithmetic, &graph->rates[phase_graph_add_state(graph)], &masses[root]);
  scalars_free(&graph->arithmetic, masses, (size_t)root + 1);
}
