/* The walk over the numbers of servers left in each node. On a plain graph, that is all subsets. */
#include "solver/balanced/lattice.h"
#include "solver/redundancy/response.h"
#include "solver/structure/ranges.h"

#include <stdlib.h>

enum { OPERATIONS_PER_MOVE = 6 }; /* that the cost of a phase graph allows for building it */

typedef struct {
  const Walk *walk;
  PhaseGraph *phases;
  Lattice *lattice;
  Scalar *marks, *chance;
  /* The phase state of each lattice state: without the watched copy, and with it. */
  uint32_t *numbers[2];
} Counts;

static bool measure(Walk *walk, Arena *arena) {
  (void)arena;
  const Graph *const graph = walk->component->graph;
  const LatticeSize size = lattice_size(graph);
  const double layers = walk->watched == NO_INDEX ? 1 : 2;
  double moves = layers - 1, depth = 0;
  for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
    moves += (double)node->count / ((double)node->count + 1);
    depth += (double)node->count;
  }
  /* With very many edges, finding the gaps is the greater work. Room that is not used is free. */
  moves = fmax(moves, size.operations / OPERATIONS_PER_MOVE);
  walk->size = (PhaseSize){.states = layers * size.states,
                           .moves = ceil(layers * size.states * moves),
                           .depth = depth,
                           .rational_bits = size.rational_bits};
  walk->name = graph->plain ? "subsets" : "counts";
  walk->why = graph->plain ? "the servers form no smaller structure"
                           : "only the number of servers left in each group matters";
  return true;
}

static void set_share(const Counts *counts, Scalar *share) {
  const Lattice *const lattice = counts->lattice;
  const Arithmetic *const arithmetic = lattice->arithmetic;
  for (size_t i = 0; i < lattice->graph->edge_count; i++) {
    const Scalar *chance = &lattice->within[i];
    if (real_is_zero(counts->walk->marks[i]) || scalar_is_zero(arithmetic, chance)) continue;
    if (counts->walk->watched != NO_INDEX) {
      if (!lattice_chance_of_copy(lattice, i, counts->walk->watched, counts->chance)) continue;
      scalar_mul(arithmetic, counts->chance, counts->chance, chance);
      chance = counts->chance;
    }
    scalar_add_product(arithmetic, share, &counts->marks[i], chance);
  }
}

static void add_move(const Counts *counts, size_t node, size_t copies, uint32_t target) {
  if (copies == 0) return;
  const Arithmetic *const arithmetic = counts->lattice->arithmetic;
  Scalar *const weight = phase_graph_add_move(counts->phases, target, PHASE_END);
  scalar_set_integer(arithmetic, weight, (int64_t)copies);
  scalar_mul(arithmetic, weight, weight, &counts->lattice->rates[node]);
}

/* Where no copy is watched, the layer with it is the only one. */
static void add_state(const Counts *counts, size_t state, bool with_watched) {
  const Lattice *const lattice = counts->lattice;
  for (size_t node = 0; node < lattice->graph->node_count; node++) {
    if (!lattice->counts[node]) continue;
    const size_t next = state - lattice->strides[node];
    const bool apart = with_watched && node == counts->walk->watched;
    add_move(counts, node, lattice->counts[node] - apart, counts->numbers[with_watched][next]);
    if (apart) add_move(counts, node, 1, counts->numbers[false][next]);
  }
  const uint32_t number = phase_graph_add_state(counts->phases);
  counts->numbers[with_watched][state] = number;
  lattice_gap(lattice, &counts->phases->rates[number]);
  if (with_watched) set_share(counts, &counts->phases->shares[number]);
}

/* If not, its Z is 1. */
static bool holds_a_job(const Lattice *lattice) {
  for (size_t i = 0; i < lattice->graph->edge_count; i++)
    if (!scalar_is_zero(lattice->arithmetic, &lattice->within[i])) return true;
  return false;
}

static uint32_t add(const Walk *walk, PhaseGraph *phases) {
  const Graph *const graph = walk->component->graph;
  const Arithmetic *const arithmetic = &phases->arithmetic;
  Lattice *const lattice = lattice_new(graph, arithmetic);
  Scalar *const marks = scalars_new(arithmetic, graph->edge_count + 1);
  uint32_t *const numbers = MEMORY_NEW(uint32_t, 2 * lattice->state_count);
  const Counts counts = {walk,
                         phases,
                         lattice,
                         marks,
                         marks + graph->edge_count,
                         {numbers, numbers + lattice->state_count}};
  for (size_t i = 0; i < graph->edge_count; i++)
    scalar_set_real(arithmetic, &marks[i], walk->marks[i]);
  const size_t watched = walk->watched;
  for (size_t state = 1; state < lattice->state_count; state++) {
    lattice_visit(lattice, state);
    if (!holds_a_job(lattice)) continue;
    if (watched != NO_INDEX && lattice->counts[watched] < graph->nodes[watched].count)
      add_state(&counts, state, false);
    if (watched == NO_INDEX || lattice->counts[watched] > 0) add_state(&counts, state, true);
  }
  const uint32_t whole = counts.numbers[true][lattice->state_count - 1];
  free(numbers);
  scalars_free(arithmetic, marks, graph->edge_count + 1);
  lattice_free(lattice);
  return whole;
}

const WalkMethod WALK_COUNTS = {measure, add, response_of_walk};
