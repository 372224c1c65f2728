#include "solver/numeric/phase/outline.h"

#include "solver/numeric/scalar_bounds.h"

#include <stdlib.h>

static bool move_is_live(const PhaseGraph *graph, const bool *live, size_t move) {
  return live[graph->moves[move].first] && live[graph->moves[move].second] &&
         !scalar_is_zero(&graph->arithmetic, &graph->weights[move]);
}

/* The states that have a value, and that the root reaches. */
static bool *needed_states(const PhaseGraph *graph) {
  bool *const live = MEMORY_NEW(bool, graph->state_count);
  bool *const needed = MEMORY_NEW(bool, graph->state_count);
  live[PHASE_END] = true;
  for (size_t state = 1; state < graph->state_count; state++)
    for (size_t i = graph->states[state].first_move;
         i < graph->states[state].end_move && !live[state]; i++)
      live[state] = move_is_live(graph, live, i);
  needed[PHASE_END] = needed[phase_graph_root(graph)] = true;
  for (size_t state = graph->state_count - 1; state > 0; state--)
    for (size_t i = graph->states[state].first_move;
         i < graph->states[state].end_move && needed[state]; i++)
      if (move_is_live(graph, live, i))
        needed[graph->moves[i].first] = needed[graph->moves[i].second] = true;
  free(live);
  return needed;
}

static void prune(PhaseGraph *graph) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  bool *const needed = needed_states(graph);
  uint32_t *const numbers = MEMORY_NEW(uint32_t, graph->state_count);
  size_t states = 1, moves = 0;
  for (size_t state = 1; state < graph->state_count; state++) {
    if (!needed[state]) continue;
    const PhaseState old = graph->states[state];
    const size_t first_move = moves;
    for (size_t i = old.first_move; i < old.end_move; i++) {
      if (!move_is_live(graph, needed, i)) continue;
      const PhaseMove move = graph->moves[i];
      graph->moves[moves] = (PhaseMove){numbers[move.first], numbers[move.second]};
      scalar_set(arithmetic, &graph->weights[moves++], &graph->weights[i]);
    }
    graph->states[states] = (PhaseState){first_move, moves, old.adds_one};
    scalar_set(arithmetic, &graph->rates[states], &graph->rates[state]);
    scalar_set(arithmetic, &graph->shares[states], &graph->shares[state]);
    numbers[state] = (uint32_t)states++;
  }
  graph->state_count = states;
  graph->move_count = moves;
  free(numbers);
  free(needed);
}

static void measure(PhaseOutline *outline) {
  const PhaseGraph *const graph = &outline->graph;
  int64_t *const depths = MEMORY_NEW(int64_t, graph->state_count);
  int64_t *const leasts = MEMORY_NEW(int64_t, graph->state_count);
  outline->size.forks = 0;
  for (size_t state = 1; state < graph->state_count; state++) {
    const PhaseState *const here = &graph->states[state];
    leasts[state] = INT64_MAX;
    for (size_t i = here->first_move; i < here->end_move; i++) {
      const PhaseMove move = graph->moves[i];
      const int64_t depth = depths[move.first] + depths[move.second];
      const int64_t least = leasts[move.first] + leasts[move.second] + here->adds_one;
      if (depth > depths[state]) depths[state] = depth;
      if (least < leasts[state]) leasts[state] = least;
      outline->size.forks += move.second != PHASE_END;
    }
    depths[state] += here->adds_one || !scalar_is_zero(&graph->arithmetic, &graph->shares[state]);
    outline->adds |= here->adds_one;
  }
  outline->size.states = (double)graph->state_count;
  outline->size.moves = (double)graph->move_count;
  outline->size.depth = (double)depths[phase_graph_root(graph)];
  outline->least = leasts[phase_graph_root(graph)];
  free(depths);
  free(leasts);
}

static Real slowest_rate(const PhaseGraph *graph, Arena *arena) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  Scalar *const longest = scalars_new(arithmetic, 3), *const time = longest + 1;
  Scalar *const excess = longest + 2;
  for (size_t state = 1; state < graph->state_count; state++) {
    scalar_div(arithmetic, time, &graph->shares[state], &graph->rates[state]);
    scalar_sub(arithmetic, excess, longest, time);
    if (scalar_is_positive(arithmetic, excess)) continue;
    scalar_round_up(arithmetic, time);
    scalar_sub(arithmetic, excess, time, longest);
    /* Where the two are too near to tell apart, the difference covers both. */
    if (!scalar_is_positive(arithmetic, excess)) scalar_add_error(arithmetic, time, excess);
    scalar_set(arithmetic, longest, time);
    scalar_round_up(arithmetic, longest);
  }
  const Real rate = real_div(arithmetic_calculator(arithmetic, arena), real_integer(1),
                             scalar_to_real(arithmetic, arena, longest));
  scalars_free(arithmetic, longest, 3);
  return real_is_bounded(rate) ? real_lower(arena, rate) : real_integer(0);
}

static Real root_value(const PhaseGraph *graph, Scalar *values, Arena *arena) {
  const Real value = scalar_to_real(&graph->arithmetic, arena, &values[phase_graph_root(graph)]);
  scalars_free(&graph->arithmetic, values, graph->state_count);
  return value;
}

PhaseOutline phase_outline(const PhaseSource *source, const Arithmetic *arithmetic, Arena *arena) {
  PhaseGraph graph = source->build(source, arithmetic);
  prune(&graph);
  PhaseOutline outline = {
      .graph = graph, .counts = source->counts, .size = source->size, .mass = real_integer(1)};
  measure(&outline);
  if (source->partial) outline.mass = root_value(&graph, phase_graph_masses(&graph), arena);
  if (graph.arithmetic.kind != ARITHMETIC_RATIONAL) outline.slowest = slowest_rate(&graph, arena);
  return outline;
}

Real phase_atom(const PhaseOutline *outline, Arena *arena) {
  /* As s grows, the value of a state with a share falls to 0, as if it had no moves. */
  PhaseGraph instant = outline->graph;
  instant.states = MEMORY_NEW(PhaseState, instant.state_count);
  for (size_t state = 1; state < instant.state_count; state++)
    if (scalar_is_zero(&instant.arithmetic, &instant.shares[state]))
      instant.states[state] = outline->graph.states[state];
  const Real atom = root_value(&instant, phase_graph_masses(&instant), arena);
  free(instant.states);
  return atom;
}
