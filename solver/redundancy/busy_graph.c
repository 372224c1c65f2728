#include "solver/redundancy/busy_graph.h"

#include "solver/balanced/lattice.h"
#include "solver/redundancy/arrivals.h"

#include <stdlib.h>

/* Two independent states, and their busy servers together. */
typedef struct {
  int64_t busy;
  PhaseMove move;
} Pairing;
typedef LIST_OF(Pairing) Pairings;

static double servers_of(const Graph *graph) {
  double total = 0;
  for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++)
    total += (double)node->server_count;
  return total;
}

PhaseSize busy_graph_size(const Components *components) {
  PhaseSize size = {.states = 1, .moves = 1};
  double levels = 1, servers = 0;
  for (size_t i = 0; i < components->count; i++) {
    const Graph *const graph = components->components[i].graph;
    const LatticeSize lattice = lattice_size(graph);
    const double own_levels = fmin(lattice.states, servers_of(graph) + 1);
    const double pairs = i ? levels * own_levels : 0;
    servers += servers_of(graph);
    levels = fmin(levels * own_levels, servers + 1);
    size.states += lattice.states + own_levels + levels;
    size.moves += arrivals_most(graph) + lattice.states + pairs;
    size.forks += pairs;
    size.depth += (double)graph_copies(graph);
    size.rational_bits += lattice.rational_bits;
  }
  size.moves += levels;
  return size;
}

static int compare_pairings(const void *left, const void *right) {
  const Pairing *const a = left, *const b = right;
  if (a->busy != b->busy) return a->busy < b->busy ? -1 : 1;
  return (a->move.first > b->move.first) - (a->move.first < b->move.first);
}

static BusyLevels gather(PhaseGraph *phases, Pairings pairings, Arena *arena) {
  if (pairings.count > 1) qsort(pairings.items, pairings.count, sizeof(Pairing), compare_pairings);
  BusyLevels levels = {0};
  for (size_t i = 0; i < pairings.count; i++) {
    const Pairing *const pairing = &pairings.items[i];
    scalar_set_integer(&phases->arithmetic,
                       phase_graph_add_move(phases, pairing->move.first, pairing->move.second), 1);
    if (i + 1 == pairings.count || pairing[1].busy != pairing->busy)
      LIST_PUSH(arena, levels, (BusyLevel){pairing->busy, phase_graph_add_state(phases)});
  }
  return levels;
}

static int64_t busy_servers(const Lattice *lattice) {
  size_t busy = 0;
  for (size_t i = 0; i < lattice->graph->node_count; i++) {
    const Node *const node = &lattice->graph->nodes[i];
    busy += lattice->counts[i] * (node->server_count / node->count);
  }
  return (int64_t)busy;
}

/* capacity π(x, S) = traffic within S · π(x - 1, S) + the arrivals from smaller sets. */
static BusyLevels add_component(PhaseGraph *phases, const Graph *graph, Arena *scratch,
                                Arena *arena) {
  Lattice *const lattice = lattice_new(graph, &phases->arithmetic);
  Arrivals *const arrivals = arrivals_new(lattice);
  Pairings pairings = {0};
  for (size_t state = 0; state < lattice->state_count; state++) {
    if (state > 0 && !arrivals_add_moves(arrivals, state, phases)) continue;
    lattice_visit(lattice, state);
    const uint32_t number = state > 0 ? phase_graph_add_state(phases) : PHASE_END;
    if (state > 0) {
      phases->states[number].adds_one = true;
      lattice_gap(lattice, &phases->rates[number]);
      lattice_traffic(lattice, &phases->shares[number]);
    }
    arrivals_leave(arrivals, state, number);
    LIST_PUSH(scratch, pairings, (Pairing){busy_servers(lattice), {number, PHASE_END}});
  }
  arrivals_free(arrivals);
  lattice_free(lattice);
  return gather(phases, pairings, arena);
}

PhaseGraph busy_graph(const Components *components, const Arithmetic *arithmetic,
                      BusyLevels *levels, Arena *arena) {
  const PhaseSize size = busy_graph_size(components);
  PhaseGraph phases = phase_graph_new(arithmetic, (size_t)size.states, (size_t)size.moves);
  *levels = (BusyLevels){0};
  LIST_PUSH(arena, *levels, (BusyLevel){0, PHASE_END});
  Arena scratch = {0};
  for (size_t i = 0; i < components->count; i++) {
    const BusyLevels own = add_component(&phases, components->components[i].graph, &scratch, arena);
    Pairings pairings = {0};
    for (const BusyLevel *a = own.items; i > 0 && a < own.items + own.count; a++)
      for (const BusyLevel *b = levels->items; b < levels->items + levels->count; b++)
        LIST_PUSH(&scratch, pairings, (Pairing){a->busy + b->busy, {a->state, b->state}});
    *levels = i > 0 ? gather(&phases, pairings, arena) : own;
    arena_reset(&scratch);
  }
  arena_free(&scratch);
  return phases;
}
