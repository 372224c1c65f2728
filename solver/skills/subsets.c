/* With the rates divided out, Z and B are sweeps over sets of busy servers that divide by the gaps,
 * and Y and A the same sweeps over sets of idle servers, dividing by the traffic that meets them.
 * Reversing a table takes it from one kind of set to the other. */
#include "solver/skills/subsets.h"

#include "solver/balanced/kernel_doubles.h"
#include "solver/balanced/subsets/double_sweep.h"
#include "solver/numeric/special.h"
#include "support/pages.h"

#include <stdlib.h>
#include <string.h>

enum { TYPICAL_DIVISOR = 4, MOST_SPREAD = 800 };

typedef struct {
  size_t first_sum; /* among a visitor's, LANES for each */
  LIST_OF(Subset) sets;
} Queries;

/* The first copy of a node stands for all of them. */
typedef struct {
  int member;
  IndexList edges;
  Queries starts; /* the sets of those edges */
} Server;

typedef struct {
  const Graph *graph;
  BlockSpace space;
  long exponent;
  Divisors gaps, reaches;
  Server *servers; /* of each node */
  Queries present; /* for Y Z: each edge, each node, and the empty set */
  Queries waiting; /* for B Z: each edge */
  size_t sum_count;
  double *sums[2]; /* from the sweeps of B and of A */
  double all_idle; /* Y of all servers */
} Sweeps;

typedef struct {
  BlockVisitor visitor;
  const Sweeps *sweeps;
  const double *plain; /* by busy sets: Z while B is swept, and Y while A is */
  bool idle;
} Gathering;

/* A term is a product of three sweeps, summed within its block and then gathered. */
static double sum_roundings(const BlockSpace *space, int divisor_roundings) {
  return 3 * sweep_roundings(space->size, divisor_roundings) + (double)space->block_length / LANES +
         4 * LANES + visitor_roundings(space);
}

static long mean_exponent(const Graph *graph) {
  double sum = 0;
  for (size_t node = 0; node < graph->node_count; node++)
    sum += real_log2_estimate(graph->nodes[node].rate);
  return lround(sum / (double)graph->node_count);
}

Cost skill_subsets_cost(const Graph *graph, Accuracy accuracy) {
  const Cost never = {INFINITY, INFINITY};
  const size_t members = graph_copies(graph);
  if (members < DOUBLE_SWEEP_LEAST_MEMBERS || members > SUBSETS_MOST_MEMBERS) return never;
  const BlockSpace space = block_space((int)members, 1, VECTOR_PORTABLE);
  const double exponent = (double)mean_exponent(graph);
  double queries = 0, spread = 0, most_traffic = -INFINITY;
  for (size_t node = 0; node < graph->node_count; node++)
    spread += fabs(real_log2_estimate(graph->nodes[node].rate) - exponent);
  for (size_t e = 0; e < graph->edge_count; e++) {
    if (graph->edges[e].draw_count > 0) return never;
    queries += 2 * (double)edge_width(&graph->edges[e]) + 6;
    most_traffic = fmax(most_traffic, real_log2_estimate(graph->edges[e].traffic));
  }
  if (spread + (double)members * (exponent - most_traffic) > MOST_SPREAD ||
      !roundings_suffice(2 * sum_roundings(&space, TYPICAL_DIVISOR) + (double)members,
                         &(KernelRequest){.accuracy = accuracy}))
    return never;
  const double sets = ldexp(1, space.size), blocks = sets / (double)space.block_length;
  return (Cost){sets * (1e-8 + 8e-10 * (double)graph->node_count) +
                    queries * (blocks * 2e-9 + 5e-7),
                sizeof(double) * (2 * sets + 4 * LANES * queries)};
}

static void sum_holding(const Sweeps *sweeps, const Queries *queries, const BlockVisit *block,
                        Subset first) {
  sweeps->space.steps->sum_holding(sweeps->space.block_length, block->sums + queries->first_sum,
                                   block->spare, queries->sets.items, queries->sets.count, first);
}

/* Sums B(S) Z(S - server) or Y(S) A(S - server). `walk` is the block from the busy set `first`. */
static void visit_server(const Gathering *gathering, const Server *server, const BlockVisit *block,
                         const double *walk, size_t first) {
  const BlockSpace *const space = &gathering->sweeps->space;
  const size_t length = space->block_length, bit = (size_t)1 << server->member;
  const size_t high = bit < length ? 0 : bit;
  if (high && gathering->idle == ((first & high) != 0)) return;
  const double *const upper = gathering->idle ? gathering->plain + (first | high) : walk;
  const double *lower = gathering->idle ? walk : gathering->plain + (first & ~high);
  if (!high) {
    /* The sets that lack the server get values that no edge of it reads. */
    memcpy(block->spare, lower, bit * sizeof *lower);
    memcpy(block->spare + bit, lower, (length - bit) * sizeof *lower);
    lower = block->spare;
  }
  space->steps->multiply(length, block->spare, upper, lower);
  sum_holding(gathering->sweeps, &server->starts, block, (Subset)(first | high));
}

static void visit(const BlockVisitor *visitor, const BlockVisit *block) {
  const Gathering *const gathering = (const Gathering *)visitor;
  const Sweeps *const sweeps = gathering->sweeps;
  const size_t length = sweeps->space.block_length;
  const double *walk = block->after;
  size_t first = block->first;
  if (gathering->idle) {
    for (size_t i = 0; i < length; i++) block->spare[2 * length - 1 - i] = walk[i];
    walk = block->spare + length;
    first = ((size_t)1 << sweeps->space.size) - length - first;
  } else {
    sweeps->space.steps->multiply(length, block->spare, block->before, gathering->plain + first);
    sum_holding(sweeps, &sweeps->present, block, block->first);
    sweeps->space.steps->multiply(length, block->spare, walk, gathering->plain + first);
    sum_holding(sweeps, &sweeps->waiting, block, block->first);
  }
  for (size_t node = 0; node < sweeps->graph->node_count; node++)
    visit_server(gathering, &sweeps->servers[node], block, walk, first);
}

static Subset members_of(const Sweeps *sweeps, const Edge *edge) {
  Subset members = 0;
  for (size_t node = 0; node < sweeps->graph->node_count; node++)
    if (edge_fixes(edge, node))
      members |= (Subset)((((size_t)1 << sweeps->graph->nodes[node].count) - 1)
                          << sweeps->servers[node].member);
  return members;
}

static void place(Queries *queries, size_t *sum_count) {
  queries->first_sum = *sum_count;
  *sum_count += LANES * queries->sets.count;
}

static void find_queries(Sweeps *sweeps, Arena *scratch) {
  const Graph *const graph = sweeps->graph;
  for (size_t e = 0; e < graph->edge_count; e++) {
    const Subset members = members_of(sweeps, &graph->edges[e]);
    LIST_PUSH(scratch, sweeps->present.sets, members);
    LIST_PUSH(scratch, sweeps->waiting.sets, members);
    for (Server *server = sweeps->servers; server < sweeps->servers + graph->node_count; server++) {
      if (!(members >> server->member & 1)) continue;
      LIST_PUSH(scratch, server->edges, e);
      LIST_PUSH(scratch, server->starts.sets, members);
    }
  }
  for (Server *server = sweeps->servers; server < sweeps->servers + graph->node_count; server++) {
    LIST_PUSH(scratch, sweeps->present.sets, (Subset)1 << server->member);
    place(&server->starts, &sweeps->sum_count);
  }
  LIST_PUSH(scratch, sweeps->present.sets, 0);
  place(&sweeps->present, &sweeps->sum_count);
  place(&sweeps->waiting, &sweeps->sum_count);
  for (int side = 0; side < 2; side++)
    sweeps->sums[side] = ARENA_NEW(scratch, double, sweeps->sum_count);
}

static void find_divisors(Sweeps *sweeps, Arena *scratch) {
  const Graph *const graph = sweeps->graph;
  const size_t edges = graph->edge_count;
  SubsetTerm *const terms = ARENA_NEW(scratch, SubsetTerm, edges + (size_t)sweeps->space.size);
  for (size_t e = 0; e < edges; e++)
    terms[e] = (SubsetTerm){sweeps->waiting.sets.items[e], graph->edges[e].traffic};
  sweeps->reaches = divisors_new(terms, edges, TERMS_MEETING, sweeps->exponent, scratch);
  for (size_t e = 0; e < edges; e++)
    terms[e].value = real_negate(exact_calculator(scratch), terms[e].value);
  size_t count = edges;
  for (size_t node = 0; node < graph->node_count; node++)
    for (size_t copy = 0; copy < graph->nodes[node].count; copy++, count++)
      terms[count] = (SubsetTerm){(Subset)1 << (count - edges), graph->nodes[node].rate};
  sweeps->gaps = divisors_new(terms, count, TERMS_WITHIN, sweeps->exponent, scratch);
}

static bool sweep_plain(const Sweeps *sweeps, Divisors *divisors, double *table, Arena *scratch) {
  SweepOutcome outcome;
  do outcome = double_sweep(&sweeps->space, &(DoubleSweep){.divisors = divisors}, table);
  while (outcome == SWEEP_NEEDS_LIMBS && divisors_refine(divisors, scratch));
  return outcome == SWEEP_DONE;
}

static void reverse(const Sweeps *sweeps, double *table) {
  const size_t last = ((size_t)1 << sweeps->space.size) - 1;
  for (size_t set = 0; set <= last / 2; set++) {
    const double value = table[set];
    table[set] = table[last - set];
    table[last - set] = value;
  }
}

/* Turns `other`, the plain table of the other side, into this side's walk. */
static bool sweep_walk(const Sweeps *sweeps, bool idle, double *plain, double *other) {
  reverse(sweeps, other);
  if (idle) reverse(sweeps, plain);
  Gathering gathering = {{visit, sweeps->sum_count, sweeps->sums[idle]}, sweeps, plain, idle};
  const DoubleSweep sweep = {.backward = true,
                             .start = START_FROM_TABLE,
                             .divisors = idle ? &sweeps->reaches : &sweeps->gaps,
                             .visitor = &gathering.visitor};
  return double_sweep(&sweeps->space, &sweep, other) == SWEEP_DONE;
}

/* Y is swept twice, which saves a third table. */
static bool sweep_all(Sweeps *sweeps, Arena *scratch) {
  const size_t sets = (size_t)1 << sweeps->space.size;
  double *const busy = PAGES_NEW(double, sets), *const idle = PAGES_NEW(double, sets);
  const bool done = sweep_plain(sweeps, &sweeps->gaps, busy, scratch) &&
                    sweep_plain(sweeps, &sweeps->reaches, idle, scratch) &&
                    sweep_walk(sweeps, false, busy, idle) &&
                    sweep_plain(sweeps, &sweeps->reaches, idle, scratch) &&
                    sweep_walk(sweeps, true, idle, busy);
  if (done) sweeps->all_idle = idle[0];
  free(busy);
  free(idle);
  return done;
}

static double sum_of(const Sweeps *sweeps, bool idle, const Queries *queries, size_t index) {
  return lanes_holding(sweeps->sums[idle] + queries->first_sum + LANES * index,
                       queries->sets.items[index]);
}

static void read_means(const Sweeps *sweeps, SkillMeans *means, Arena *arena) {
  const Graph *const graph = sweeps->graph;
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  const int gap = sweeps->gaps.split.roundings, reach = sweeps->reaches.split.roundings;
  const double roundings = 2 * sum_roundings(&sweeps->space, gap > reach ? gap : reach) + 1;
  const double total = sum_of(sweeps, false, &sweeps->present, sweeps->present.sets.count - 1);
  means->empty = rounded_ratio(arena, sweeps->all_idle, total, 0, roundings);
  for (size_t e = 0; e < graph->edge_count; e++) {
    means->edges[EDGE_DELAYED][e] =
        rounded_ratio(arena, sum_of(sweeps, false, &sweeps->present, e), total, 0, roundings);
    means->edges[EDGE_WAIT][e] = rounded_ratio(arena, sum_of(sweeps, false, &sweeps->waiting, e),
                                               total, -sweeps->exponent, roundings);
    means->edges[EDGE_SERVICE][e] = real_integer(0);
  }
  for (size_t node = 0; node < graph->node_count; node++) {
    const Server *const server = &sweeps->servers[node];
    means->utilization[node] =
        rounded_ratio(arena, sum_of(sweeps, false, &sweeps->present, graph->edge_count + node),
                      total, 0, roundings);
    const Real time = real_div(calculator, real_integer((int64_t)graph->nodes[node].count),
                               graph->nodes[node].rate);
    for (size_t i = 0; i < server->edges.count; i++) {
      const double starts =
          sum_of(sweeps, false, &server->starts, i) + sum_of(sweeps, true, &server->starts, i);
      Real *const service = &means->edges[EDGE_SERVICE][server->edges.items[i]];
      *service =
          real_add(calculator, *service,
                   real_mul(calculator, time, rounded_ratio(arena, starts, total, 0, roundings)));
    }
  }
}

SkillMeans skill_means_by_subsets(const Graph *graph, int threads, Arena *arena) {
  Arena scratch = {0};
  Sweeps sweeps = {.graph = graph,
                   .space = block_space((int)graph_copies(graph), threads, vector_level_best()),
                   .exponent = mean_exponent(graph),
                   .servers = ARENA_NEW(&scratch, Server, graph->node_count)};
  for (size_t node = 1; node < graph->node_count; node++)
    sweeps.servers[node].member =
        sweeps.servers[node - 1].member + (int)graph->nodes[node - 1].count;
  find_queries(&sweeps, &scratch);
  find_divisors(&sweeps, &scratch);
  SkillMeans means = skill_means_new(graph, arena);
  if (sweep_all(&sweeps, &scratch)) read_means(&sweeps, &means, arena);
  arena_free(&scratch);
  return means;
}
