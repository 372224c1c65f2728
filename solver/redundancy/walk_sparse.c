/* The walk over connected sets. */
#include "solver/redundancy/response.h"

#include <stdlib.h>

static const double FAR_TOO_LONG = 1e12; /* seconds, at which an estimate may stop */

enum { OPERATIONS_PER_REMOVAL = 40 }; /* to list it, sort it and sum its gap */

typedef struct {
  PhaseMove move;
  size_t node;
} Removal;

typedef struct {
  const ConnectedSets *sets;
  PhaseGraph *phases;
  Scalar *rates, *marks;
  uint32_t *numbers;
  IndexMap joined; /* from a PhaseMove to the state that has only that move */
  Removal *removals;
  Arena arena;
} Sparse;

/* More than two pieces take a state for each further one. Removals that leave the same edges are
 * one move. */
static PhaseSize size_of(const ConnectedSets *sets) {
  PhaseSize size = {.states = (double)sets->count};
  for (const ConnectedSet *set = sets->sets; set < sets->sets + sets->count; set++) {
    double forks = 0, joins = 0;
    const uint32_t *piece = set->pieces;
    for (size_t i = 0; i < set->node_count; i++, piece++) {
      double pieces = 0;
      for (; *piece != END_OF_PIECES; piece++) pieces++;
      forks += pieces > 1;
      joins += fmax(0, pieces - 2);
    }
    size.states += joins;
    size.moves += fmin(set->node_count, exp2(set->edge_count)) + joins;
    size.forks += fmin(forks, exp2(set->edge_count)) + joins;
  }
  return size;
}

static bool measure(Walk *walk, double most_moves, Arena *arena) {
  Component *const component = walk->component;
  const Graph *const graph = component->graph;
  if (!graph->plain || !connected_sets_countable(graph)) return false;
  if (component->sparse_moves == 0) {
    const ConnectedSize size = connected_sets_size(graph, FAR_TOO_LONG);
    component->sparse_moves = fmax(size.nodes, size.cost.seconds / WALK_MOVE_COST.seconds);
  }
  if (!component->sparse && component->sparse_moves <= most_moves) {
    const Cost limit = {4 * (most_moves + 1e4) * WALK_MOVE_COST.seconds,
                        4 * (most_moves + 1e4) * WALK_MOVE_COST.bytes};
    const ConnectedSets sets = connected_sets_new(graph, limit, arena);
    if (sets.count > 0)
      component->sparse = ARENA_COPY(arena, ConnectedSets, &sets, 1);
    else
      component->sparse_moves = 2 * most_moves;
  }
  walk->size = component->sparse ? size_of(component->sparse)
                                 : (PhaseSize){.moves = component->sparse_moves};
  walk->size.depth = fmin((double)graph->node_count, (double)graph->edge_count);
  walk->size.rational_bits = walk->size.states * graph_gap_bits(graph) / 8;
  walk->size.source_operations = OPERATIONS_PER_REMOVAL * component->sparse_moves;
  walk->name = "sparse";
  walk->why = "only connected unions of the classes' servers are needed";
  return true;
}

static uint32_t state_of(Sparse *sparse, PhaseMove move) {
  if (move.second == PHASE_END) return move.first;
  size_t state = index_map_find(&sparse->joined, &move, sizeof move);
  if (state != NO_INDEX) return (uint32_t)state;
  scalar_set_integer(&sparse->phases->arithmetic,
                     phase_graph_add_move(sparse->phases, move.first, move.second), 1);
  state = phase_graph_add_state(sparse->phases);
  index_map_add(&sparse->joined, &sparse->arena, ARENA_COPY(&sparse->arena, PhaseMove, &move, 1),
                sizeof move, state);
  return (uint32_t)state;
}

static int compare_removals(const void *left, const void *right) {
  const Removal *const a = left, *const b = right;
  if (a->move.first != b->move.first) return a->move.first < b->move.first ? -1 : 1;
  if (a->move.second != b->move.second) return a->move.second < b->move.second ? -1 : 1;
  return (a->node > b->node) - (a->node < b->node);
}

static void list_removals(Sparse *sparse, const ConnectedSet *set) {
  const uint32_t *piece = set->pieces;
  for (size_t i = 0; i < set->node_count; i++, piece++) {
    PhaseMove move = {PHASE_END, PHASE_END};
    for (; *piece != END_OF_PIECES; piece++) {
      const uint32_t earlier = state_of(sparse, move), next = sparse->numbers[*piece];
      move = earlier > next ? (PhaseMove){earlier, next} : (PhaseMove){next, earlier};
    }
    sparse->removals[i] = (Removal){move, set->nodes[i]};
  }
  qsort(sparse->removals, set->node_count, sizeof(Removal), compare_removals);
}

static uint32_t add_set(Sparse *sparse, const ConnectedSet *set, Arena *scratch) {
  PhaseGraph *const phases = sparse->phases;
  const Arithmetic *const arithmetic = &phases->arithmetic;
  list_removals(sparse, set);
  Scalar *weight = NULL;
  for (const Removal *removal = sparse->removals; removal < sparse->removals + set->node_count;
       removal++) {
    if (!weight || removal[-1].move.first != removal->move.first ||
        removal[-1].move.second != removal->move.second)
      weight = phase_graph_add_move(phases, removal->move.first, removal->move.second);
    scalar_add(arithmetic, weight, weight, &sparse->rates[removal->node]);
  }
  const uint32_t state = phase_graph_add_state(phases);
  scalar_set_real(arithmetic, &phases->rates[state],
                  connected_gap(sparse->sets->graph, set, scratch));
  for (const uint16_t *edge = set->edges; edge < set->edges + set->edge_count; edge++)
    scalar_add(arithmetic, &phases->shares[state], &phases->shares[state], &sparse->marks[*edge]);
  return state;
}

static uint32_t add(const Walk *walk, PhaseGraph *phases) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  const ConnectedSets *const sets = walk->component->sparse;
  const Graph *const graph = sets->graph;
  Sparse sparse = {sets, phases, scalars_new(arithmetic, graph->node_count),
                   scalars_new(arithmetic, graph->edge_count)};
  sparse.numbers = ARENA_NEW(&sparse.arena, uint32_t, sets->count);
  sparse.removals = ARENA_NEW(&sparse.arena, Removal, graph->node_count);
  for (size_t i = 0; i < graph->node_count; i++)
    scalar_set_real(arithmetic, &sparse.rates[i], graph->nodes[i].rate);
  for (size_t i = 0; i < graph->edge_count; i++)
    scalar_set_real(arithmetic, &sparse.marks[i], walk->marks[i]);
  Arena scratch = {0};
  for (const uint32_t *set = sets->order; set < sets->order + sets->count; set++) {
    sparse.numbers[*set] = add_set(&sparse, &sets->sets[*set], &scratch);
    arena_reset(&scratch);
  }
  const uint32_t whole = sparse.numbers[0];
  scalars_free(arithmetic, sparse.rates, graph->node_count);
  scalars_free(arithmetic, sparse.marks, graph->edge_count);
  arena_free(&scratch);
  arena_free(&sparse.arena);
  return whole;
}

const WalkMethod WALK_SPARSE = {measure, add, response_of_walk};
