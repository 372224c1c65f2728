#include "solver/skills/tables.h"

#include <math.h>
#include <stdlib.h>

enum { TABLE_COUNT = 5, PEAK_TABLE_COUNT = 6 };

/* out += the edge's traffic * the probability that a job finds one of its servers idle. */
static void add_reach(const SkillTables *tables, size_t edge, Scalar *out, Scalar *scratch) {
  const Arithmetic *const arithmetic = &tables->arithmetic;
  const Scalar *const within = &tables->lattice->within[edge];
  const Scalar *const traffic = &tables->lattice->traffic[edge];
  if (scalar_is_zero(arithmetic, within)) {
    scalar_add(arithmetic, out, out, traffic);
    return;
  }
  /* Unless it is exactly 0, the difference is at least 1 / the servers: little cancels. */
  const Edge *const job = &tables->graph->edges[edge];
  for (size_t d = 0; d < job->draw_count; d++) {
    if (lattice_copies(tables->lattice, job->draws[d].nodes) == job->draws[d].among) continue;
    scalar_set_integer(arithmetic, scratch, 1);
    scalar_sub(arithmetic, scratch, scratch, within);
    scalar_add_product(arithmetic, out, traffic, scratch);
    return;
  }
}

static Scalar **speeds_new(const Lattice *lattice) {
  const Graph *const graph = lattice->graph;
  Scalar **const speeds = MEMORY_NEW(Scalar *, graph->node_count);
  for (size_t node = 0; node < graph->node_count; node++) {
    speeds[node] = scalars_new(lattice->arithmetic, graph->nodes[node].count + 1);
    for (size_t n = 1; n <= graph->nodes[node].count; n++) {
      scalar_set_integer(lattice->arithmetic, &speeds[node][n], (int64_t)n);
      scalar_mul(lattice->arithmetic, &speeds[node][n], &speeds[node][n], &lattice->rates[node]);
    }
  }
  return speeds;
}

/* Z and A. A state's reach is the traffic that could start at once on one of its idle servers. */
static void sweep_up(const SkillTables *tables, Scalar *reaches) {
  const Arithmetic *const arithmetic = &tables->arithmetic;
  Lattice *const lattice = tables->lattice;
  Scalar *const scratch = scalars_new(arithmetic, 1);
  scalar_set_integer(arithmetic, &tables->busy[0], 1);
  for (size_t state = 0;
       state < lattice->state_count && !deadline_stops(arithmetic->deadline, state); state++) {
    Scalar *const busy = &tables->busy[state], *const walk = &tables->idle_walk[state];
    lattice_visit(lattice, state);
    for (size_t node = 0; node < tables->graph->node_count; node++) {
      if (lattice->counts[node] == 0) continue;
      const Scalar *const speed = &tables->speeds[node][lattice->counts[node]];
      scalar_add_product(arithmetic, busy, speed, busy - lattice->strides[node]);
      scalar_add_product(arithmetic, walk, speed, walk - lattice->strides[node]);
    }
    if (state > 0) {
      lattice_gap(lattice, &tables->gaps[state]);
      scalar_div(arithmetic, busy, busy, &tables->gaps[state]);
    }
    if (state + 1 == lattice->state_count) break;
    for (size_t edge = 0; edge < tables->graph->edge_count; edge++)
      add_reach(tables, edge, &reaches[state], scratch);
    scalar_add(arithmetic, walk, walk, busy);
    scalar_div(arithmetic, walk, walk, &reaches[state]);
  }
  scalars_free(arithmetic, scratch, 1);
}

/* Y, B and the total. */
static void sweep_down(const SkillTables *tables, const Scalar *reaches) {
  const Arithmetic *const arithmetic = &tables->arithmetic;
  const Graph *const graph = tables->graph;
  const size_t *const strides = tables->lattice->strides, last = tables->lattice->state_count - 1;
  scalar_set_integer(arithmetic, &tables->idle[last], 1);
  for (size_t state = last + 1; state-- > 0 && !deadline_stops(arithmetic->deadline, state);) {
    Scalar *const idle = &tables->idle[state], *const walk = &tables->busy_walk[state];
    for (size_t node = 0; node < graph->node_count; node++) {
      const size_t count = state / strides[node] % (graph->nodes[node].count + 1);
      if (count == graph->nodes[node].count) continue;
      const Scalar *const speed = &tables->speeds[node][count + 1];
      scalar_add_product(arithmetic, idle, speed, idle + strides[node]);
      scalar_add_product(arithmetic, walk, speed, walk + strides[node]);
    }
    if (state < last) scalar_div(arithmetic, idle, idle, &reaches[state]);
    scalar_add_product(arithmetic, tables->total, idle, &tables->busy[state]);
    if (state == 0) break;
    scalar_add(arithmetic, walk, walk, idle);
    scalar_div(arithmetic, walk, walk, &tables->gaps[state]);
  }
}

static SkillTables *tables_new(const Graph *graph, const Arithmetic *arithmetic) {
  SkillTables *const tables = MEMORY_NEW(SkillTables, 1);
  tables->graph = graph;
  tables->arithmetic = *arithmetic;
  tables->lattice = lattice_new(graph, &tables->arithmetic);
  tables->speeds = speeds_new(tables->lattice);
  const size_t states = tables->lattice->state_count;
  tables->gaps = scalars_new(arithmetic, TABLE_COUNT * states + 1);
  tables->busy = tables->gaps + states;
  tables->idle = tables->busy + states;
  tables->busy_walk = tables->idle + states;
  tables->idle_walk = tables->busy_walk + states;
  tables->total = tables->idle_walk + states;
  Scalar *const reaches = scalars_new(arithmetic, states);
  sweep_up(tables, reaches);
  sweep_down(tables, reaches);
  scalars_free(arithmetic, reaches, states);
  return tables;
}

static void tables_free(SkillTables *tables) {
  if (!tables) return;
  scalars_free(&tables->arithmetic, tables->gaps, TABLE_COUNT * tables->lattice->state_count + 1);
  for (size_t node = 0; node < tables->graph->node_count; node++)
    scalars_free(&tables->arithmetic, tables->speeds[node], tables->graph->nodes[node].count + 1);
  free(tables->speeds);
  lattice_free(tables->lattice);
  free(tables);
}

const SkillTables *table_cache_get(TableCache *cache, const Graph *graph,
                                   const Arithmetic *arithmetic) {
  SkillTables **const held = &cache->tables[arithmetic->kind];
  const bool mpfr = arithmetic->kind == ARITHMETIC_MPFR;
  if (*held && (*held)->graph == graph &&
      (!mpfr || (*held)->arithmetic.precision >= arithmetic->precision))
    return *held;
  tables_free(*held);
  const Arithmetic finer =
      arithmetic_for((Accuracy){arithmetic->bits + GMP_NUMB_BITS, false, arithmetic->deadline});
  const bool raised = mpfr && cache->generous && finer.precision > arithmetic->precision;
  return *held = tables_new(graph, raised ? &finer : arithmetic);
}

void table_cache_free(const TableCache *cache) {
  for (size_t kind = 0; kind < COUNT_OF(cache->tables); kind++) tables_free(cache->tables[kind]);
}

/* Without draws, Z is that of a graph with each node's busy copies merged, and has a gap for each
 * set of nodes; Y has a reach for each server. */
double skill_rational_bits(const Graph *graph) {
  const LatticeSize size = lattice_size(graph);
  bool draws = false;
  for (size_t edge = 0; edge < graph->edge_count; edge++)
    draws |= graph->edges[edge].draw_count > 0;
  const double factors = exp2((double)graph->node_count) + (double)graph_copies(graph);
  return 2 * size.rational_bits * (draws ? 1 : fmin(1, factors / size.states));
}

Cost skill_tables_cost(const Graph *graph, const Arithmetic *arithmetic) {
  const LatticeSize size = lattice_size(graph);
  const double speeds = (double)graph_copies(graph), bits = skill_rational_bits(graph);
  const double long_steps = 4 * (double)graph->node_count + 10;
  const double short_steps = size.operations + (double)graph->edge_count;
  return (Cost){size.states * (long_steps * arithmetic_seconds(arithmetic, bits) +
                               short_steps * arithmetic_seconds(arithmetic, 0)),
                PEAK_TABLE_COUNT * size.states * arithmetic_bytes(arithmetic, bits) +
                    (speeds + size.scalars) * arithmetic_bytes(arithmetic, 0)};
}
