/* The walk over connected sets. */
#include "solver/redundancy/response.h"

#include <math.h>
#include <stdlib.h>

enum { OPERATIONS_PER_REMOVAL = 20 }; /* to sort it and add its move */

typedef struct {
  PhaseMove move;
  size_t node;
} Removal;

typedef struct {
  const ConnectedSets *sets;
  PhaseGraph *phases;
  Scalar *rates, *marks;
  WholeTerms terms;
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

/* In a tree nearly every removal forks; each edge beyond a tree's makes that less likely. */
static PhaseSize size_foreseen(ConnectedSize size) {
  const double tree_share = fmin(1, size.nodes / (size.sets + size.widths - size.edges));
  const double forks = size.nodes * tree_share * tree_share, joins = forks / 8;
  return (PhaseSize){size.sets + joins, size.nodes + joins, forks};
}

static void set_size(Walk *walk, PhaseSize size) {
  const Graph *const graph = walk->component->graph;
  const ConnectedSize sets = walk->component->sparse_size;
  const Arithmetic hardware = arithmetic_for((Accuracy){0});
  size.depth = fmin((double)graph->node_count, (double)graph->edge_count);
  size.rational_bits = size.states * graph_gap_bits(graph) / 8;
  size.source_operations =
      OPERATIONS_PER_REMOVAL * sets.nodes + sets.cost.seconds / arithmetic_seconds(&hardware, 0);
  size.source_scalars = sets.cost.bytes / arithmetic_bytes(&hardware, 0);
  walk->size = size;
}

static bool measure(Walk *walk, Arena *arena) {
  (void)arena;
  Component *const component = walk->component;
  if (!connected_sets_countable(component->graph)) return false;
  if (component->sparse_size.sets == 0)
    component->sparse_size = connected_sets_size(component->graph, INFINITY);
  set_size(walk, size_foreseen(component->sparse_size));
  walk->name = "sparse";
  walk->why = "only connected unions of the classes' servers are needed";
  return true;
}

static bool prepare(Walk *walk, Cost limit, Deadline *deadline, Arena *arena) {
  Component *const component = walk->component;
  if (!component->sparse) {
    const ConnectedSets sets = connected_sets_new(component->graph, limit, deadline, arena);
    component->sparse = ARENA_COPY(arena, ConnectedSets, &sets, 1);
  }
  if (component->sparse->count == 0) return false;
  set_size(walk, size_of(component->sparse));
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

static uint32_t add_set(Sparse *sparse, const ConnectedSet *set) {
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
  connected_gap(sparse->sets->graph, &sparse->terms, set, &phases->rates[state]);
  for (const uint16_t *edge = set->edges; edge < set->edges + set->edge_count; edge++)
    scalar_add(arithmetic, &phases->shares[state], &phases->shares[state], &sparse->marks[*edge]);
  return state;
}

static uint32_t add(const Walk *walk, PhaseGraph *phases) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  const ConnectedSets *const sets = walk->component->sparse;
  const Graph *const graph = sets->graph;
  Sparse sparse = {sets, phases, scalars_new(arithmetic, graph->node_count),
                   scalars_new(arithmetic, graph->edge_count),
                   connected_terms_new(graph, arithmetic)};
  sparse.numbers = ARENA_NEW(&sparse.arena, uint32_t, sets->count);
  sparse.removals = ARENA_NEW(&sparse.arena, Removal, graph->node_count);
  for (size_t i = 0; i < graph->node_count; i++)
    scalar_set_real(arithmetic, &sparse.rates[i], graph->nodes[i].rate);
  for (size_t i = 0; i < graph->edge_count; i++)
    scalar_set_real(arithmetic, &sparse.marks[i], walk->marks[i]);
  for (const uint32_t *set = sets->order; set < sets->order + sets->count; set++)
    sparse.numbers[*set] = add_set(&sparse, &sets->sets[*set]);
  const uint32_t whole = sparse.numbers[0];
  scalars_free(arithmetic, sparse.rates, graph->node_count);
  scalars_free(arithmetic, sparse.marks, graph->edge_count);
  whole_terms_free(&sparse.terms);
  arena_free(&sparse.arena);
  return whole;
}

const WalkMethod WALK_SPARSE = {measure, add, response_of_walk, prepare};
