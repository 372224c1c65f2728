/* The recursion over connected sets only, since Z multiplies over the pieces that a removal leaves.
 * `visits` is the probability that a set is one of the pieces at some step of the walk. */
#include "solver/balanced/method.h"

#include "solver/balanced/connected_sets.h"
#include "solver/balanced/kernel_common.h"
#include "solver/balanced/kernel_input.h"

#include <math.h>

enum { Z, GAP, VISITS, ROW };
enum { TERM, SHARE, TEMPORARY_COUNT };

static const double TOO_SHORT_TO_BEAT = 3e-4; /* below which an estimate is not worth making */
/* Measured, of the whole graph's value as a rational. Most Z are those of small sets, but `visits`
 * all come from the whole. */
static const double FORWARD_SHARE = 0.05, BACKWARD_SHARE = 0.5;

typedef struct {
  ConnectedSets sets;
  const Arithmetic *arithmetic;
  WholeTerms terms;
  Scalar *rows;                   /* for each set */
  Scalar *traffic, *delays;       /* of each edge */
  Scalar *rates, *work, *through; /* of each node */
  Scalar *temporaries;
} Sparse;

static bool applies(const Component *component) {
  return !component->sizes_matter && connected_sets_countable(&component->graph);
}

/* A rough floor, which spares dense graphs and long lines the estimate. */
static double least_seconds(const Component *component) {
  const double nodes = (double)component->graph.node_count;
  double widths = 0;
  for (size_t i = 0; i < component->graph.edge_count; i++)
    widths += (double)edge_width(&component->graph.edges[i]);
  const double meetings = widths * widths / nodes; /* of two edges at a node */
  const double intervals = component->layout.shape == SHAPE_OTHER ? 0 : nodes * nodes;
  return fmax(TOO_SHORT_TO_BEAT, CONNECTED_SECONDS_PER_NODE * (meetings + intervals));
}

/* The whole graph's value has a factor for each set's gap. */
static double value_bits(const Graph *graph, double sets) {
  return kernel_value_bits(graph_gap_bits(graph), log2(sets + 1), (double)graph->node_count);
}

static Cost cost_of(const Component *component, const Problem *problem, double seconds_to_beat) {
  const Graph *const graph = &component->graph;
  if (least_seconds(component) > seconds_to_beat) return (Cost){INFINITY, INFINITY};
  const ConnectedSize size = connected_sets_size(graph, seconds_to_beat);
  const Wants wants = component->wants;
  const double bits = problem->accuracy.rational ? value_bits(graph, size.sets) : 0;
  /* A removal may leave several pieces. */
  Cost cost = scalar_cost(problem->accuracy, 3 * size.nodes, ROW * size.sets, FORWARD_SHARE * bits);
  if (wants.delays || wants.busy) {
    const double operations =
        4 * size.nodes + size.edges + (wants.busy ? size.nodes + size.widths / 2 : 0);
    cost = cost_then(
        cost, scalar_cost(problem->accuracy, operations, ROW * size.sets, BACKWARD_SHARE * bits));
  }
  return (Cost){cost.seconds + size.cost.seconds, cost.bytes + size.cost.bytes};
}

static const char *why(const Component *component, Arena *arena) {
  return arena_printf(arena, "%s, and only connected unions of the sets are needed",
                      component_text(component, arena));
}

/* TERM = the node's rate times Z of each piece. Returns where the next node's pieces start. */
static const uint32_t *weigh_move(const Sparse *sparse, size_t node, const uint32_t *pieces) {
  Scalar *const term = &sparse->temporaries[TERM];
  scalar_set(sparse->arithmetic, term, &sparse->rates[node]);
  for (; *pieces != END_OF_PIECES; pieces++)
    scalar_mul(sparse->arithmetic, term, term, &sparse->rows[(size_t)*pieces * ROW + Z]);
  return pieces + 1;
}

static void forward(const Sparse *sparse, const ConnectedSet *set, Scalar *row) {
  connected_gap(sparse->sets.graph, &sparse->terms, set, &row[GAP]);
  const uint32_t *pieces = set->pieces;
  for (size_t i = 0; i < set->node_count; i++) {
    pieces = weigh_move(sparse, set->nodes[i], pieces);
    scalar_add(sparse->arithmetic, &row[Z], &row[Z], &sparse->temporaries[TERM]);
  }
  scalar_div(sparse->arithmetic, &row[Z], &row[Z], &row[GAP]);
}

static void set_traffic_through(const Sparse *sparse, const ConnectedSet *set) {
  const ShortLists nodes = sparse->sets.incidence.nodes;
  for (size_t i = 0; i < set->node_count; i++)
    scalar_set_integer(sparse->arithmetic, &sparse->through[set->nodes[i]], 0);
  for (const uint16_t *edge = set->edges; edge < set->edges + set->edge_count; edge++)
    for (uint32_t i = nodes.first[*edge]; i < nodes.first[*edge + 1]; i++) {
      Scalar *const through = &sparse->through[nodes.items[i]];
      scalar_add(sparse->arithmetic, through, through, &sparse->traffic[*edge]);
    }
}

/* A server's work is the traffic through it at the step that removes it. */
static void backward(const Sparse *sparse, const ConnectedSet *set, const Scalar *row,
                     bool wants_busy) {
  const Arithmetic *const arithmetic = sparse->arithmetic;
  Scalar *const share = &sparse->temporaries[SHARE], *const term = &sparse->temporaries[TERM];
  scalar_div(arithmetic, share, &row[VISITS], &row[GAP]);
  for (const uint16_t *edge = set->edges; edge < set->edges + set->edge_count; edge++)
    scalar_add(arithmetic, &sparse->delays[*edge], &sparse->delays[*edge], share);
  scalar_div(arithmetic, share, share, &row[Z]);
  if (wants_busy) set_traffic_through(sparse, set);
  const uint32_t *piece = set->pieces;
  for (const uint16_t *node = set->nodes; node < set->nodes + set->node_count; node++, piece++) {
    weigh_move(sparse, *node, piece);
    scalar_mul(arithmetic, term, term, share);
    if (wants_busy)
      scalar_add_product(arithmetic, &sparse->work[*node], term, &sparse->through[*node]);
    for (; *piece != END_OF_PIECES; piece++) {
      Scalar *const visits = &sparse->rows[(size_t)*piece * ROW + VISITS];
      scalar_add(arithmetic, visits, visits, term);
    }
  }
}

static Means run(Sparse *sparse, Wants wants, Arena *arena) {
  const Arithmetic *const arithmetic = sparse->arithmetic;
  const ConnectedSets *const sets = &sparse->sets;
  const size_t nodes = sets->graph->node_count, edges = sets->graph->edge_count;
  const size_t total = ROW * sets->count + 2 * edges + 3 * nodes + TEMPORARY_COUNT;
  sparse->rows = scalars_new(arithmetic, total);
  sparse->traffic = sparse->rows + ROW * sets->count;
  sparse->delays = sparse->traffic + edges;
  sparse->rates = sparse->delays + edges;
  sparse->work = sparse->rates + nodes;
  sparse->through = sparse->work + nodes;
  sparse->temporaries = sparse->through + nodes;
  for (size_t i = 0; i < edges; i++)
    scalar_set_real(arithmetic, &sparse->traffic[i], sets->graph->edges[i].traffic);
  for (size_t i = 0; i < nodes; i++)
    scalar_set_real(arithmetic, &sparse->rates[i], sets->graph->nodes[i].rate);
  sparse->terms = connected_terms_new(sets->graph, arithmetic);
  for (size_t i = 0; i < sets->count && !deadline_stops(arithmetic->deadline, i); i++)
    forward(sparse, &sets->sets[sets->order[i]], &sparse->rows[(size_t)sets->order[i] * ROW]);
  whole_terms_free(&sparse->terms);
  scalar_set_integer(arithmetic, &sparse->rows[VISITS], 1);
  for (size_t i = wants.delays || wants.busy ? sets->count : 0;
       i-- && !deadline_stops(arithmetic->deadline, i);)
    backward(sparse, &sets->sets[sets->order[i]], &sparse->rows[(size_t)sets->order[i] * ROW],
             wants.busy);
  for (size_t i = 0; i < nodes; i++)
    scalar_div(arithmetic, &sparse->work[i], &sparse->work[i], &sparse->rates[i]);
  const Means means = {scalar_to_real(arithmetic, arena, &sparse->rows[Z]),
                       reals_of(arithmetic, sparse->delays, edges, arena), real_integer(0),
                       reals_of(arithmetic, sparse->work, nodes, arena)};
  scalars_free(arithmetic, sparse->rows, total);
  return means;
}

static Means solve(const Component *component, const Problem *problem, Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  Arena scratch = {0};
  Sparse sparse = {
      connected_sets_new(&component->graph, problem->limit, arithmetic.deadline, &scratch),
      &arithmetic};
  const Means means = sparse.sets.count
                          ? run(&sparse, component->wants, arena)
                          : means_failed(&component->graph, arena, connected_sets_refusal());
  arena_free(&scratch);
  return means;
}

const Method SPARSE_METHOD = {"sparse", applies, cost_of, why, solve};
