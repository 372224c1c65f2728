/* The recursion over how many copies of each node remain. With B the derivative of log Z(all) by
 * Z(n), over gap(n), the walk spends a time B(n) Z(n) in state n. */
#include "solver/balanced/method.h"

#include "solver/balanced/lattice.h"

enum { SUM, TERM, TIME, THROUGH, HOLDS, TEMPORARY_COUNT };

/* Fitted: in rationals, most steps have one short operand, and are far quicker than a full one. */
static const double LONG_OPERAND_SHARE = 0.1;

typedef struct {
  Lattice *lattice;
  const Arithmetic *arithmetic;
  Wants wants;
  Scalar *z;
  Scalar *b;                /* holds each gap until the backward pass comes to it */
  Scalar *delays;           /* of each edge */
  Scalar *busy, *node_jobs; /* summed over each node's copies */
  Scalar *temporaries;
} Counts;

static bool applies(const Component *component) {
  return !component->sizes_matter;
}

static Cost cost_of(const Component *component, const Problem *problem, double seconds_to_beat) {
  (void)seconds_to_beat;
  const LatticeSize size = lattice_size(&component->graph);
  const Wants wants = component->wants;
  const double nodes = (double)component->graph.node_count,
               edges = (double)component->graph.edge_count;
  const double passes = wants.delays || wants.busy ? 2 : 1;
  const double per_node = 1 + (wants.busy || wants.node_jobs ? edges / 2 : 0);
  return scalar_cost(problem->accuracy,
                     size.states * passes * (size.operations + nodes * per_node) + 3 * size.scalars,
                     2 * size.states + size.scalars, size.rational_bits * LONG_OPERAND_SHARE);
}

static const char *why(const Component *component, Arena *arena) {
  const size_t nodes = component->graph.node_count;
  if (nodes == 1)
    return arena_printf(arena, "its %zu servers are alike, so only their number matters",
                        component->server_count);
  return arena_printf(arena,
                      "its %zu servers fall into %zu groups, and only the number from each matters",
                      component->server_count, nodes);
}

/* SUM += count * the node's rate * x */
static void add_move(const Counts *counts, size_t node, size_t count, const Scalar *x) {
  Scalar *const term = &counts->temporaries[TERM];
  scalar_set_integer(counts->arithmetic, term, (int64_t)count);
  scalar_mul(counts->arithmetic, term, term, &counts->lattice->rates[node]);
  scalar_add_product(counts->arithmetic, &counts->temporaries[SUM], term, x);
}

static void forward(const Counts *counts) {
  Lattice *const lattice = counts->lattice;
  Scalar *const sum = &counts->temporaries[SUM];
  scalar_set_integer(counts->arithmetic, &counts->z[0], 1);
  for (size_t state = 1;
       state < lattice->state_count && !deadline_stops(counts->arithmetic->deadline, state);
       state++) {
    lattice_visit(lattice, state);
    lattice_gap(lattice, &counts->b[state]);
    scalar_set_integer(counts->arithmetic, sum, 0);
    for (size_t node = 0; node < lattice->graph->node_count; node++)
      if (lattice->counts[node])
        add_move(counts, node, lattice->counts[node], &counts->z[state - lattice->strides[node]]);
    scalar_div(counts->arithmetic, &counts->z[state], sum, &counts->b[state]);
  }
}

/* A server's utilisation is the traffic through it at the step that removes it, over its rate. */
static void add_node(const Counts *counts, size_t state, size_t node) {
  const Arithmetic *const arithmetic = counts->arithmetic;
  const Lattice *const lattice = counts->lattice;
  Scalar *const through = &counts->temporaries[THROUGH], *const term = &counts->temporaries[TERM];
  scalar_set_integer(arithmetic, through, 0);
  for (size_t edge = 0; edge < lattice->graph->edge_count; edge++) {
    if (scalar_is_zero(arithmetic, &lattice->within[edge]) ||
        !lattice_chance_of_copy(lattice, edge, node, &counts->temporaries[HOLDS]))
      continue;
    scalar_mul(arithmetic, term, &lattice->traffic[edge], &lattice->within[edge]);
    scalar_add_product(arithmetic, through, term, &counts->temporaries[HOLDS]);
  }
  scalar_set_integer(arithmetic, term, (int64_t)lattice->counts[node]);
  scalar_mul(arithmetic, through, through, term);
  if (counts->wants.node_jobs)
    scalar_add_product(arithmetic, &counts->node_jobs[node], through, &counts->temporaries[TIME]);
  if (!counts->wants.busy) return;
  scalar_mul(arithmetic, term, &counts->b[state], &counts->z[state - lattice->strides[node]]);
  scalar_add_product(arithmetic, &counts->busy[node], through, term);
}

static void backward(const Counts *counts) {
  const Arithmetic *const arithmetic = counts->arithmetic;
  Lattice *const lattice = counts->lattice;
  const Graph *const graph = lattice->graph;
  Scalar *const sum = &counts->temporaries[SUM], *const time = &counts->temporaries[TIME];
  scalar_div(arithmetic, sum, &counts->z[0], &counts->z[lattice->state_count - 1]);
  for (size_t state = lattice->state_count - 1;
       state && !deadline_stops(arithmetic->deadline, state); state--) {
    lattice_visit(lattice, state);
    for (size_t node = 0; node < graph->node_count; node++)
      if (lattice->counts[node] < graph->nodes[node].count)
        add_move(counts, node, lattice->counts[node] + 1,
                 &counts->b[state + lattice->strides[node]]);
    scalar_div(arithmetic, &counts->b[state], sum, &counts->b[state]);
    scalar_set_integer(arithmetic, sum, 0);
    scalar_mul(arithmetic, time, &counts->b[state], &counts->z[state]);
    for (size_t edge = 0; edge < graph->edge_count; edge++)
      if (!scalar_is_zero(arithmetic, &lattice->within[edge]))
        scalar_add_product(arithmetic, &counts->delays[edge], time, &lattice->within[edge]);
    if (!counts->wants.busy && !counts->wants.node_jobs) continue;
    for (size_t node = 0; node < graph->node_count; node++)
      if (lattice->counts[node]) add_node(counts, state, node);
  }
}

static Real *per_copy(const Counts *counts, Scalar *sums, Arena *arena) {
  const Graph *const graph = counts->lattice->graph;
  Scalar *const count = &counts->temporaries[TERM];
  for (size_t node = 0; node < graph->node_count; node++) {
    scalar_set_integer(counts->arithmetic, count, (int64_t)graph->nodes[node].count);
    scalar_div(counts->arithmetic, &sums[node], &sums[node], count);
  }
  return reals_of(counts->arithmetic, sums, graph->node_count, arena);
}

static Means solve(const Component *component, const Problem *problem, Arena *arena) {
  const Graph *const graph = &component->graph;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  Counts counts = {lattice_new(graph, &arithmetic), &arithmetic, component->wants};
  const size_t states = counts.lattice->state_count;
  const size_t total = 2 * states + graph->edge_count + 2 * graph->node_count + TEMPORARY_COUNT;
  counts.z = scalars_new(&arithmetic, total);
  counts.b = counts.z + states;
  counts.delays = counts.b + states;
  counts.busy = counts.delays + graph->edge_count;
  counts.node_jobs = counts.busy + graph->node_count;
  counts.temporaries = counts.node_jobs + graph->node_count;
  forward(&counts);
  if (counts.wants.delays || counts.wants.busy) backward(&counts);
  const Means means = {scalar_to_real(&arithmetic, arena, &counts.z[states - 1]),
                       reals_of(&arithmetic, counts.delays, graph->edge_count, arena),
                       real_integer(0), per_copy(&counts, counts.busy, arena),
                       per_copy(&counts, counts.node_jobs, arena)};
  scalars_free(&arithmetic, counts.z, total);
  lattice_free(counts.lattice);
  return means;
}

const Method COUNTS_METHOD = {"counts", applies, cost_of, why, solve};
