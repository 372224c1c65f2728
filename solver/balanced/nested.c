/* Sets that are nested or disjoint form a tree, and each contributes one factor to Z:
 * (gap + traffic) / gap, with the gap of its own servers. A single queue is the smallest case. */
#include "solver/balanced/method.h"

#include "compiler/real_view.h"

#include <stdlib.h>

/* A row of Scalars for each edge. The last three describe the path from the root to it. */
enum { GAP, TRAFFIC, ABOVE, IDLE, BUSY, ROW };
/* The row after the last edge stands above the root, and the next holds these. */
enum { Z, SLACK, TERM, TEMPORARY_COUNT };

typedef struct {
  const size_t *sorted; /* parents first */
  size_t *parents;      /* of each edge; edge_count for the root */
  size_t *innermost;    /* the edge of each node */
} Tree;

static bool applies(const Component *component) {
  return !component->sizes_matter && component->layout.nested;
}

static Cost cost_of(const Component *component, const Problem *problem, double seconds_to_beat) {
  (void)seconds_to_beat;
  const double edges = (double)component->graph.edge_count;
  const double bits = problem->accuracy.rational ? edges * graph_input_bits(&component->graph) : 0;
  return scalar_cost(problem->accuracy, 40 * edges, ROW * edges, bits);
}

static const char *why(const Component *component, Arena *arena) {
  if (component->graph.edge_count == 1)
    return "all its jobs use the same servers, which form a single queue";
  return arena_printf(arena, "%s, and the sets are nested", component_text(component, arena));
}

static Tree tree_of(const Component *component, Arena *arena) {
  const Graph *const graph = &component->graph;
  const NodeRange *const arcs = component->layout.arcs;
  const Tree tree = {arcs_outermost_first(graph, arcs, arena),
                     ARENA_NEW(arena, size_t, graph->edge_count),
                     ARENA_NEW(arena, size_t, graph->node_count)};
  size_t open = graph->edge_count, next = 0;
  for (size_t position = 0; position < graph->node_count; position++) {
    while (position && range_end(arcs[open]) <= position) open = tree.parents[open];
    for (; next < graph->edge_count && arcs[tree.sorted[next]].first == position; next++) {
      tree.parents[tree.sorted[next]] = open;
      open = tree.sorted[next];
    }
    tree.innermost[component->layout.order[position]] = open;
  }
  return tree;
}

/* Exactly, from the leaves up. */
static void set_gaps(const Arithmetic *arithmetic, const Graph *graph, const Tree *tree,
                     Scalar *rows) {
  mpq_t *const gaps = MEMORY_NEW(mpq_t, graph->edge_count);
  RationalView view;
  for (size_t i = 0; i < graph->edge_count; i++) mpq_init(gaps[i]);
  for (size_t node = 0; node < graph->node_count; node++) {
    const mpq_ptr gap = gaps[tree->innermost[node]];
    mpq_add(gap, gap, real_as_mpq(&view, graph->nodes[node].rate));
  }
  for (size_t i = graph->edge_count; i--;) {
    const size_t edge = tree->sorted[i];
    mpq_sub(gaps[edge], gaps[edge], real_as_mpq(&view, graph->edges[edge].traffic));
    scalar_set_mpq(arithmetic, &rows[edge * ROW + GAP], gaps[edge]);
    scalar_set_real(arithmetic, &rows[edge * ROW + TRAFFIC], graph->edges[edge].traffic);
    if (i) mpq_add(gaps[tree->parents[edge]], gaps[tree->parents[edge]], gaps[edge]);
    mpq_clear(gaps[edge]);
  }
  free(gaps);
}

/* Fills the edge's row from its parent's, and leaves its delay in TERM. */
static void descend(const Arithmetic *arithmetic, Scalar *row, const Scalar *parent,
                    Scalar *temporaries) {
  Scalar *const slack = &temporaries[SLACK], *const term = &temporaries[TERM];
  scalar_add(arithmetic, slack, &row[GAP], &row[TRAFFIC]);
  scalar_div(arithmetic, term, &row[GAP], slack);
  scalar_div(arithmetic, &temporaries[Z], &temporaries[Z], term);
  scalar_mul(arithmetic, &row[IDLE], &parent[IDLE], term);
  scalar_div(arithmetic, term, &row[TRAFFIC], slack);
  scalar_set(arithmetic, &row[BUSY], &parent[BUSY]);
  scalar_add_product(arithmetic, &row[BUSY], &parent[IDLE], term);
  scalar_div(arithmetic, term, term, &row[GAP]); /* 1 / gap - 1 / slack, with no subtraction */
  scalar_add(arithmetic, &row[ABOVE], &parent[ABOVE], term);
  scalar_set_integer(arithmetic, term, 1);
  scalar_div(arithmetic, term, term, &row[GAP]);
  scalar_add(arithmetic, term, term, &parent[ABOVE]);
}

/* Exact, so that a product over 10^6 components is rounded to pairs of doubles and not to one. */
static Real single_queue_z(const Graph *graph, Arena *arena) {
  const Calculator calculator = exact_calculator(arena);
  const Real rate = graph->nodes->rate;
  return real_div(calculator, rate, real_sub(calculator, rate, graph->edges->traffic));
}

static Means solve(const Component *component, const Problem *problem, Arena *arena) {
  const Graph *const graph = &component->graph;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Tree tree = tree_of(component, arena);
  const size_t count = (graph->edge_count + 1) * ROW + TEMPORARY_COUNT;
  Scalar *const rows = scalars_new(&arithmetic, count);
  Scalar *const temporaries = &rows[count - TEMPORARY_COUNT];
  set_gaps(&arithmetic, graph, &tree, rows);
  scalar_set_integer(&arithmetic, &rows[graph->edge_count * ROW + IDLE], 1);
  scalar_set_integer(&arithmetic, &temporaries[Z], 1);
  Means means = {.delays = ARENA_NEW(arena, Real, graph->edge_count), .wait = real_integer(0)};
  for (size_t i = 0; i < graph->edge_count; i++) {
    const size_t edge = tree.sorted[i];
    descend(&arithmetic, &rows[edge * ROW], &rows[tree.parents[edge] * ROW], temporaries);
    means.delays[edge] = scalar_to_real(&arithmetic, arena, &temporaries[TERM]);
  }
  means.z = graph->node_count == 1 ? single_queue_z(graph, arena)
                                   : scalar_to_real(&arithmetic, arena, &temporaries[Z]);
  if (component->wants.busy) {
    means.busy = ARENA_NEW(arena, Real, graph->node_count);
    for (size_t node = 0; node < graph->node_count; node++)
      means.busy[node] =
          scalar_to_real(&arithmetic, arena, &rows[tree.innermost[node] * ROW + BUSY]);
  }
  scalars_free(&arithmetic, rows, count);
  return means;
}

const Method NESTED_METHOD = {"nested", applies, cost_of, why, solve};
