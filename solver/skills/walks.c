#include "solver/skills/walks.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  PhaseGraph *graph;
  const SkillTables *tables;
  const Strand *strands;
  size_t strand_count;
  uint32_t *phases;   /* of each state of the lattice; PHASE_END where it has none */
  uint32_t *services; /* of each node; all PHASE_END for a wait */
  Scalar *shares;     /* of each strand */
  Scalar *uses;       /* for each node: the share of jobs held here that a given busy copy frees */
  Scalar *at_once;    /* for each node: the weight of the jobs that start there without a wait */
  Scalar *size, *use;
} TimeWalk;

enum { SINGLES = 2 };

PhaseSize skill_time_walk_size(const Graph *graph, const Strand *strands, size_t count) {
  const LatticeSize lattice = lattice_size(graph);
  const double nodes = (double)graph->node_count;
  double states = 0, depth = 0;
  for (size_t i = 0; i < count; i++) {
    double face = 1, free_copies = 0;
    for (size_t node = 0; node < graph->node_count; node++) {
      if (edge_fixes(&graph->edges[strands[i].edge], node)) continue;
      face *= (double)graph->nodes[node].count + 1;
      free_copies += (double)graph->nodes[node].count;
    }
    states = fmin(states + face, lattice.states);
    depth = fmax(depth, free_copies + 2);
  }
  /* A state goes on or ends by each node, and the root leads to it. A lone strand does only one. */
  const bool one_face = count == 1 && graph->edges[strands[0].edge].draw_count == 0;
  return (PhaseSize){.states = states + nodes + 1,
                     .moves = states * ((one_face ? 1 : 2) * nodes + 1) + 2 * nodes + 1,
                     .depth = depth,
                     .rational_bits = skill_rational_bits(graph)};
}

PhaseSize skill_jobs_walk_size(const Graph *graph) {
  const LatticeSize lattice = lattice_size(graph);
  return (PhaseSize){.states = lattice.states,
                     .moves = lattice.states * ((double)graph->node_count + 1),
                     .depth = (double)graph_copies(graph),
                     .rational_bits = skill_rational_bits(graph)};
}

/* Ends a walk: it starts in each state that has a phase, with the weight Y. */
static uint32_t add_root(PhaseGraph *graph, const SkillTables *tables, const uint32_t *phases) {
  for (size_t state = 0; state < tables->lattice->state_count; state++)
    if (phases[state] != PHASE_END)
      scalar_set(&graph->arithmetic, phase_graph_add_move(graph, phases[state], PHASE_END),
                 &tables->idle[state]);
  const uint32_t root = phase_graph_add_state(graph);
  scalar_set(&graph->arithmetic, &graph->rates[root], tables->total);
  return root;
}

static void add_services(const TimeWalk *walk) {
  PhaseGraph *const graph = walk->graph;
  for (size_t node = 0; node < walk->tables->graph->node_count; node++) {
    const Scalar *const rate = &walk->tables->lattice->rates[node];
    scalar_set(&graph->arithmetic, phase_graph_add_move(graph, PHASE_END, PHASE_END), rate);
    const uint32_t phase = walk->services[node] = phase_graph_add_state(graph);
    scalar_set(&graph->arithmetic, &graph->rates[phase], rate);
    scalar_set(&graph->arithmetic, &graph->shares[phase], walk->size);
  }
}

/* Sets `uses` for the visited state. False if the state holds no job. */
static bool find_uses(const TimeWalk *walk) {
  const SkillTables *const tables = walk->tables;
  const Arithmetic *const arithmetic = &tables->arithmetic;
  const size_t nodes = tables->graph->node_count;
  bool holds = false;
  for (size_t i = 0; i < walk->strand_count; i++) {
    const size_t edge = walk->strands[i].edge;
    if (scalar_is_zero(arithmetic, &tables->lattice->within[edge])) continue;
    for (size_t node = 0; node < nodes && !holds; node++)
      scalar_set_integer(arithmetic, &walk->uses[node], 0);
    holds = true;
    for (size_t node = 0; node < nodes; node++) {
      if (!lattice_chance_of_copy(tables->lattice, edge, node, walk->use)) continue;
      scalar_mul(arithmetic, walk->use, walk->use, &tables->lattice->within[edge]);
      scalar_add_product(arithmetic, &walk->uses[node], walk->use, &walk->shares[i]);
    }
  }
  return holds;
}

/* A phase's mass is Z times the share of jobs that the state holds. */
static void add_phase(const TimeWalk *walk, size_t state) {
  PhaseGraph *const graph = walk->graph;
  const SkillTables *const tables = walk->tables;
  const Arithmetic *const arithmetic = &tables->arithmetic;
  Scalar *end = NULL; /* the ways in which a wait ends are one move */
  for (size_t node = 0; node < tables->graph->node_count; node++) {
    if (tables->lattice->counts[node] == 0) continue;
    const Scalar *const speed = &tables->speeds[node][tables->lattice->counts[node]];
    const size_t below = state - tables->lattice->strides[node];
    if (walk->phases[below] != PHASE_END)
      scalar_set(arithmetic, phase_graph_add_move(graph, walk->phases[below], PHASE_END), speed);
    if (scalar_is_zero(arithmetic, &walk->uses[node])) continue;
    if (!end || walk->services[node] != PHASE_END)
      end = phase_graph_add_move(graph, walk->services[node], PHASE_END);
    scalar_mul(arithmetic, walk->use, speed, &walk->uses[node]);
    scalar_add_product(arithmetic, end, walk->use, &tables->busy[below]);
    scalar_mul(arithmetic, walk->use, walk->use, &tables->idle[state]);
    scalar_add_product(arithmetic, &walk->at_once[node], walk->use, &tables->idle_walk[below]);
  }
  const uint32_t phase = walk->phases[state] = phase_graph_add_state(graph);
  scalar_set(arithmetic, &graph->rates[phase], &tables->gaps[state]);
  scalar_set(arithmetic, &graph->shares[phase], walk->size);
}

uint32_t skill_time_walk(PhaseGraph *graph, const SkillTables *tables, const Strand *strands,
                         size_t count, Real size, bool served) {
  const Arithmetic *const arithmetic = &tables->arithmetic;
  const size_t nodes = tables->graph->node_count, scalar_count = SINGLES + 2 * nodes + count;
  Scalar *const scalars = scalars_new(arithmetic, scalar_count);
  const TimeWalk walk = {.graph = graph,
                         .tables = tables,
                         .strands = strands,
                         .strand_count = count,
                         .phases = MEMORY_NEW(uint32_t, tables->lattice->state_count),
                         .services = MEMORY_NEW(uint32_t, nodes),
                         .size = scalars,
                         .use = scalars + 1,

                         .uses = scalars + SINGLES,
                         .at_once = scalars + SINGLES + nodes,
                         .shares = scalars + SINGLES + 2 * nodes};
  scalar_set_real(arithmetic, walk.size, size);
  for (size_t i = 0; i < count; i++) scalar_set_real(arithmetic, &walk.shares[i], strands[i].share);
  if (served) add_services(&walk);
  for (size_t state = 0; state < tables->lattice->state_count; state++) {
    lattice_visit(tables->lattice, state);
    if (find_uses(&walk)) add_phase(&walk, state);
  }
  for (size_t node = 0; node < nodes; node++)
    if (!scalar_is_zero(arithmetic, &walk.at_once[node]))
      scalar_set(arithmetic, phase_graph_add_move(graph, walk.services[node], PHASE_END),
                 &walk.at_once[node]);
  const uint32_t root = add_root(graph, tables, walk.phases);
  free(walk.phases);
  free(walk.services);
  scalars_free(arithmetic, scalars, scalar_count);
  return root;
}

/* Each step of the walk is a busy server, behind which waits a geometric number of jobs. */
uint32_t skill_jobs_walk(PhaseGraph *graph, const SkillTables *tables, CountRange busy) {
  const Arithmetic *const arithmetic = &tables->arithmetic;
  Lattice *const lattice = tables->lattice;
  const size_t nodes = tables->graph->node_count;
  const uint32_t before = phase_graph_root(graph);
  uint32_t *const starts = MEMORY_NEW(uint32_t, lattice->state_count);
  for (size_t state = 1; state < lattice->state_count; state++) {
    lattice_visit(lattice, state);
    for (size_t node = 0; node < nodes; node++) {
      if (lattice->counts[node] == 0) continue;
      const uint32_t below = (uint32_t)(state - lattice->strides[node]);
      scalar_set(arithmetic,
                 phase_graph_add_move(graph, below ? before + below : PHASE_END, PHASE_END),
                 &tables->speeds[node][lattice->counts[node]]);
    }
    const uint32_t phase = phase_graph_add_state(graph);
    graph->states[phase].adds_one = true;
    scalar_set(arithmetic, &graph->rates[phase], &tables->gaps[state]);
    lattice_traffic(lattice, &graph->shares[phase]);
    const int64_t copies = (int64_t)lattice->copies_before[nodes];
    if (busy.low <= copies && copies <= busy.high) starts[state] = phase;
  }
  if (busy.low == 0)
    scalar_set(arithmetic, phase_graph_add_move(graph, PHASE_END, PHASE_END), &tables->idle[0]);
  const uint32_t root = add_root(graph, tables, starts);
  free(starts);
  return root;
}
