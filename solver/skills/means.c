#include "solver/skills/means.h"

/* Sums over the states, not yet divided by the total; and what one state needs. */
typedef struct {
  const SkillTables *tables;
  Scalar *edges[EDGE_MEAN_COUNT];
  Scalar *busy, *drawn; /* for each node, over all of its copies */
  Scalar *copies;       /* for each node, how many are busy in this state */
  Scalar *starts;       /* and the weight of the walks that take one of those away or bring it */
  Scalar *weight, *stay, *use, *scratch;
} Sums;

enum { NODE_ARRAYS = 4, SINGLES = 4 };

static Real *reals_new(size_t count, Real value, Arena *arena) {
  Real *const reals = ARENA_NEW(arena, Real, count);
  for (size_t i = 0; i < count; i++) reals[i] = value;
  return reals;
}

SkillMeans skill_means_new(const Graph *graph, Arena *arena) {
  SkillMeans means = {.empty = real_unknown(),
                      .utilization = reals_new(graph->node_count, real_unknown(), arena),
                      .drawn = reals_new(graph->node_count, real_integer(0), arena)};
  for (int mean = 0; mean < EDGE_MEAN_COUNT; mean++)
    means.edges[mean] = reals_new(graph->edge_count, real_unknown(), arena);
  return means;
}

static void find_starts(const Sums *sums, size_t state) {
  const SkillTables *const tables = sums->tables;
  const Arithmetic *const arithmetic = &tables->arithmetic;
  scalar_mul(arithmetic, sums->stay, &tables->busy_walk[state], &tables->busy[state]);
  for (size_t node = 0; node < tables->graph->node_count; node++) {
    if (tables->lattice->counts[node] == 0) continue;
    const size_t below = state - tables->lattice->strides[node];
    Scalar *const start = &sums->starts[node];
    scalar_mul(arithmetic, start, &tables->busy_walk[state], &tables->busy[below]);
    scalar_add_product(arithmetic, start, &tables->idle_walk[below], &tables->idle[state]);
    scalar_mul(arithmetic, start, start, &sums->copies[node]);
  }
}

static void add_edge(const Sums *sums, size_t edge) {
  const SkillTables *const tables = sums->tables;
  const Arithmetic *const arithmetic = &tables->arithmetic;
  const Scalar *const within = &tables->lattice->within[edge];
  const Edge *const job = &tables->graph->edges[edge];
  scalar_add_product(arithmetic, &sums->edges[EDGE_DELAYED][edge], within, sums->weight);
  scalar_add_product(arithmetic, &sums->edges[EDGE_WAIT][edge], within, sums->stay);
  for (size_t node = 0; node < tables->graph->node_count; node++) {
    if (tables->lattice->counts[node] == 0 ||
        !lattice_chance_of_copy(tables->lattice, edge, node, sums->use))
      continue;
    scalar_mul(arithmetic, sums->use, sums->use, within);
    scalar_add_product(arithmetic, &sums->edges[EDGE_SERVICE][edge], sums->use,
                       &sums->starts[node]);
    if (job->draw_count == 0 || edge_fixes(job, node)) continue;
    scalar_mul(arithmetic, sums->use, sums->use, &sums->copies[node]);
    scalar_mul(arithmetic, sums->use, sums->use, &tables->lattice->traffic[edge]);
    scalar_add_product(arithmetic, &sums->drawn[node], sums->use, sums->stay);
  }
}

static void add_state(const Sums *sums, size_t state) {
  const SkillTables *const tables = sums->tables;
  const Arithmetic *const arithmetic = &tables->arithmetic;
  lattice_visit(tables->lattice, state);
  scalar_mul(arithmetic, sums->weight, &tables->idle[state], &tables->busy[state]);
  for (size_t node = 0; node < tables->graph->node_count; node++) {
    if (tables->lattice->counts[node] == 0) continue;
    scalar_set_integer(arithmetic, &sums->copies[node], (int64_t)tables->lattice->counts[node]);
    scalar_add_product(arithmetic, &sums->busy[node], &sums->copies[node], sums->weight);
  }
  bool found = false;
  for (size_t edge = 0; edge < tables->graph->edge_count; edge++) {
    if (scalar_is_zero(arithmetic, &tables->lattice->within[edge])) continue;
    if (!found) find_starts(sums, state);
    found = true;
    add_edge(sums, edge);
  }
}

static Real mean_of(const Sums *sums, const Scalar *sum, size_t copies, Arena *arena) {
  const Arithmetic *const arithmetic = &sums->tables->arithmetic;
  scalar_set_integer(arithmetic, sums->scratch, (int64_t)copies);
  scalar_mul(arithmetic, sums->scratch, sums->scratch, sums->tables->total);
  scalar_div(arithmetic, sums->scratch, sum, sums->scratch);
  return scalar_to_real(arithmetic, arena, sums->scratch);
}

SkillMeans skill_means_from_tables(const SkillTables *tables, Arena *arena) {
  const Graph *const graph = tables->graph;
  const size_t nodes = graph->node_count, edges = graph->edge_count;
  const size_t count = SINGLES + NODE_ARRAYS * nodes + EDGE_MEAN_COUNT * edges;
  Scalar *const singles = scalars_new(&tables->arithmetic, count);
  Scalar *const by_node = singles + SINGLES, *const by_edge = by_node + NODE_ARRAYS * nodes;
  const Sums sums = {.tables = tables,
                     .edges = {by_edge, by_edge + edges, by_edge + 2 * edges},
                     .busy = by_node,
                     .drawn = by_node + nodes,
                     .copies = by_node + 2 * nodes,
                     .starts = by_node + 3 * nodes,
                     .weight = singles,
                     .stay = singles + 1,
                     .use = singles + 2,
                     .scratch = singles + 3};
  for (size_t state = 1;
       state < tables->lattice->state_count && !deadline_stops(tables->arithmetic.deadline, state);
       state++)
    add_state(&sums, state);

  SkillMeans means = skill_means_new(graph, arena);
  means.empty = mean_of(&sums, &tables->idle[0], 1, arena);
  for (int mean = 0; mean < EDGE_MEAN_COUNT; mean++)
    for (size_t edge = 0; edge < edges; edge++)
      means.edges[mean][edge] = mean_of(&sums, &sums.edges[mean][edge], 1, arena);
  for (size_t node = 0; node < nodes; node++) {
    means.utilization[node] = mean_of(&sums, &sums.busy[node], graph->nodes[node].count, arena);
    means.drawn[node] = mean_of(&sums, &sums.drawn[node], graph->nodes[node].count, arena);
  }
  scalars_free(&tables->arithmetic, singles, count);
  return means;
}
