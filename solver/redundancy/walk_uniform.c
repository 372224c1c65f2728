/* A line or ring in which all arcs of one length are alike, marks included: a state is a length. */
#include "solver/redundancy/response.h"

/* The mark of every arc of each length, or NULL if they differ. */
static Real *marks_by_length(const Walk *walk, Arena *arena) {
  const Graph *const graph = walk->component->graph;
  const Layout *const layout = walk->component->layout;
  Real *const marks = ARENA_NEW(arena, Real, graph->node_count + 1);
  size_t *const marked = ARENA_NEW(arena, size_t, graph->node_count + 1);
  for (size_t length = 0; length <= graph->node_count; length++) marks[length] = real_integer(0);
  for (size_t i = 0; i < graph->edge_count; i++) {
    const size_t length = layout->arcs[i].count;
    if (real_is_zero(walk->marks[i])) continue;
    if (marked[length]++ && real_compare(marks[length], walk->marks[i]) != 0) return NULL;
    marks[length] = walk->marks[i];
  }
  for (size_t length = 1; length <= graph->node_count; length++)
    if (marked[length] &&
        marked[length] != windows_of_length(layout->shape, graph->node_count, length))
      return NULL;
  return marks;
}

static bool measure(Walk *walk, Arena *arena) {
  const Layout *const layout = component_layout(walk->component, arena);
  if (layout->shape == SHAPE_OTHER || !layout->uniform) return false;
  Arena scratch = {0};
  const bool alike = marks_by_length(walk, &scratch) != NULL;
  arena_free(&scratch);
  if (!alike) return false;
  const Graph *const graph = walk->component->graph;
  const double size = (double)graph->node_count, moves = ceil((size + 1) * (size + 1) / 4);
  walk->size = (PhaseSize){.states = size,
                           .moves = moves,
                           .forks = moves,
                           .depth = size,
                           .rational_bits = size * log(size + 1) * graph_gap_bits(graph)};
  walk->name = layout->shape == SHAPE_RING ? "uniform ring" : "uniform line";
  walk->why = "all stretches of servers of one length are alike";
  return true;
}

/* Turns the figure of each arc of a length into the sum over the arcs within a line of that length,
 * or within the whole ring. */
static void sum_within(Real *figures, size_t size, bool ring, Calculator calculator) {
  Real slope = real_integer(0);
  for (size_t length = 1; length <= size; length++) {
    if (ring && length == size) {
      const Real around = real_mul(calculator, slope, real_integer((int64_t)size));
      figures[length] = real_add(calculator, figures[length], around);
    } else {
      slope = real_add(calculator, slope, figures[length]);
      figures[length] = real_add(calculator, figures[length - 1], slope);
    }
  }
}

static void add_moves(PhaseGraph *phases, const uint32_t *numbers, size_t length, bool whole_ring,
                      const Scalar *rate) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  for (size_t before = 0; 2 * before < length && (!whole_ring || before == 0); before++) {
    const size_t after = length - 1 - before;
    Scalar *const weight = phase_graph_add_move(phases, numbers[after], numbers[before]);
    scalar_set_integer(arithmetic, weight, whole_ring ? (int64_t)length : 1 + (before != after));
    scalar_mul(arithmetic, weight, weight, rate);
  }
}

static uint32_t add(const Walk *walk, PhaseGraph *phases) {
  const Graph *const graph = walk->component->graph;
  const Layout *const layout = walk->component->layout;
  const Arithmetic *const arithmetic = &phases->arithmetic;
  const size_t size = graph->node_count;
  const bool ring = layout->shape == SHAPE_RING;
  Arena arena = {0};
  const Calculator calculator = arithmetic_calculator(arithmetic, &arena);
  Real *const shares = marks_by_length(walk, &arena), *const traffics =
                                                          ARENA_NEW(&arena, Real, size + 1);
  for (size_t length = 0; length <= size; length++) traffics[length] = real_integer(0);
  for (size_t i = 0; i < layout->window_count; i++)
    traffics[layout->windows[i].length] = layout->windows[i].traffic;
  sum_within(shares, size, ring, calculator);
  sum_within(traffics, size, ring, calculator);
  uint32_t *const numbers = ARENA_NEW(&arena, uint32_t, size + 1);
  Scalar *const rate = scalars_new(arithmetic, 1);
  scalar_set_real(arithmetic, rate, graph->nodes->rate);
  for (size_t length = 1; length <= size; length++) {
    if (real_is_zero(traffics[length]) && real_is_zero(shares[length])) continue; /* Z is 1 */
    add_moves(phases, numbers, length, ring && length == size, rate);
    const uint32_t state = numbers[length] = phase_graph_add_state(phases);
    const Real capacity = real_mul(calculator, graph->nodes->rate, real_integer((int64_t)length));
    scalar_set_real(arithmetic, &phases->rates[state],
                    real_sub(calculator, capacity, traffics[length]));
    scalar_set_real(arithmetic, &phases->shares[state], shares[length]);
  }
  const uint32_t whole = numbers[size];
  scalars_free(arithmetic, rate, 1);
  arena_free(&arena);
  return whole;
}

const WalkMethod WALK_UNIFORM = {measure, add, response_of_walk};
