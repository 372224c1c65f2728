/* The recursion over connected sets only, since Z multiplies over the pieces that a removal leaves.
 * `visits` is the probability that a set is one of the pieces at some step of the walk. */
#include "solver/balanced/method.h"

#include "solver/balanced/cancellation.h"
#include "solver/balanced/connected_sets.h"
#include "solver/balanced/gap_bits.h"
#include "solver/balanced/kernel_common.h"

#include <math.h>

enum { Z, GAP, VISITS, ROW };
enum { SUM, TERM, SHARE, TEMPORARY_COUNT };

/* An estimate stops here, and is not worth making below. */
static const double FAR_TOO_LONG = 1e12, TOO_SHORT_TO_BEAT = 3e-4;
static const double OPERAND_SHARE = 0.3; /* measured */

typedef struct {
  ConnectedSets sets;
  const Arithmetic *arithmetic;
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

/* The whole graph's value has a factor for each set's gap. Most operands are those of small sets.
 */
static double operand_bits(const Graph *graph, double sets) {
  return OPERAND_SHARE *
         kernel_value_bits(graph_gap_bits(graph), log2(sets + 1), (double)graph->node_count);
}

static Cost cost_of(const Component *component, const Problem *problem, double seconds_to_beat) {
  const Graph *const graph = &component->graph;
  if (least_seconds(component) > seconds_to_beat) return (Cost){INFINITY, INFINITY};
  const ConnectedSize size = connected_sets_size(graph, fmin(seconds_to_beat, FAR_TOO_LONG));
  const Wants wants = component->wants;
  double operations = 2 * size.nodes + size.edges / 2;
  if (wants.delays || wants.busy) operations += 3 * size.nodes + size.edges / 2;
  if (wants.busy) operations += size.nodes + size.widths / 2;
  const double bits = problem->accuracy.rational ? operand_bits(graph, size.sets) : 0;
  const Cost cost = scalar_cost(problem->accuracy, operations, ROW * size.sets, bits);
  return (Cost){cost.seconds + size.cost.seconds, cost.bytes + size.cost.bytes};
}

static const char *why(const Component *component, Arena *arena) {
  return arena_printf(arena, "%s, and only connected unions of the sets are needed",
                      component_text(component, arena));
}

static void set_gap(const Sparse *sparse, const ConnectedSet *set, Scalar *gap) {
  const Arithmetic *const arithmetic = sparse->arithmetic;
  Scalar *const traffic = &sparse->temporaries[SUM];
  scalar_set_integer(arithmetic, traffic, 0);
  for (size_t i = 0; i < set->node_count; i++)
    scalar_add(arithmetic, gap, gap, &sparse->rates[set->nodes[i]]);
  for (size_t i = 0; i < set->edge_count; i++)
    scalar_add(arithmetic, traffic, traffic, &sparse->traffic[set->edges[i]]);
  if (!gap_cancels(arithmetic, gap, traffic)) {
    scalar_sub(arithmetic, gap, gap, traffic);
    return;
  }
  Arena arena = {0};
  scalar_set_real(arithmetic, gap, connected_gap(sparse->sets.graph, set, &arena));
  arena_free(&arena);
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
  set_gap(sparse, set, &row[GAP]);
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
  for (const uint32_t *set = sets->order; set < sets->order + sets->count; set++)
    forward(sparse, &sets->sets[*set], &sparse->rows[(size_t)*set * ROW]);
  scalar_set_integer(arithmetic, &sparse->rows[VISITS], 1);
  for (size_t i = wants.delays || wants.busy ? sets->count : 0; i--;)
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
  Sparse sparse = {connected_sets_new(&component->graph, problem->limit, &scratch), &arithmetic};
  const Means means =
      sparse.sets.count
          ? run(&sparse, component->wants, arena)
          : means_failed(
                &component->graph, arena,
                answer_refused(
                    ANSWER_UNAVAILABLE,
                    "its connected sets of servers proved too many for the time or memory limit"));
  arena_free(&scratch);
  return means;
}

const Method SPARSE_METHOD = {"sparse", applies, cost_of, why, solve};
