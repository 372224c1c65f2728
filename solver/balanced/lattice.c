#include "solver/balanced/lattice.h"

#include "solver/balanced/kernel_input.h"

#include "solver/structure/gap.h"

#include <math.h>
#include <stdlib.h>

/* The probability that a draw falls within n copies, for each n up to `among`. */
typedef struct {
  size_t among, size;
  Scalar *within;
} DrawTable;
typedef LIST_OF(DrawTable) DrawTables;

enum { TERM, CONFINED, TEMPORARY_COUNT };

typedef struct LatticeWork {
  Arena arena;
  size_t *missing;
  DrawTables tables;
  IndexList table_of; /* of the draws of one edge after another */
  /* A lone draw of one server loads each alike, and is taken out of the rates exactly. Otherwise
   * every gap would cancel as the load nears 1. */
  Scalar *spare_rates;
  Scalar *temporaries, *block;
  size_t block_size;
} LatticeWork;

static bool is_single_draw(const Edge *edge) {
  return !edge->fixed_count && edge->draw_count == 1 && edge->draws[0].size == 1;
}

/* The index of the draw's table, which is added if it is new. */
static size_t table_index(DrawTables *tables, IndexMap *known, const NodeDraw *draw, Arena *arena) {
  const size_t key[] = {draw->among, draw->size};
  const size_t index =
      index_map_add(known, arena, ARENA_COPY(arena, size_t, key, 2), sizeof key, tables->count);
  if (index == tables->count) LIST_PUSH(arena, *tables, (DrawTable){draw->among, draw->size});
  return index;
}

static const double MOST_STATES_IN_REACH = 0x1p40;

LatticeSize lattice_size(const Graph *graph) {
  LatticeSize size = {.states = 1};
  double depth = 0, input_bits = 0;
  for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
    size.states *= (double)node->count + 1;
    depth += (double)node->count;
    input_bits = fmax(input_bits, (double)real_size_in_bits(node->rate));
  }
  Arena arena = {0};
  DrawTables tables = {0};
  IndexMap known = {0};
  size.operations = 4 + 2 * (double)graph->node_count;
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
    size.operations += 1 + (double)edge->draw_count;
    input_bits = fmax(input_bits, (double)real_size_in_bits(edge->traffic));
    for (size_t i = 0; i < edge->draw_count; i++)
      table_index(&tables, &known, &edge->draws[i], &arena);
  }
  double gap_bits = input_bits + log2(depth + 1);
  if (size.states < MOST_STATES_IN_REACH) gap_bits = fmax(gap_bits, graph_gap_bits(graph));
  for (size_t i = 0; i < tables.count; i++) {
    const double among = (double)tables.items[i].among, drawn = (double)tables.items[i].size;
    const double fewer = fmin(drawn, among - drawn);
    size.scalars += among + 1;
    gap_bits += fewer * log2(2 * among / fewer) / 2;
  }
  size.rational_bits = size.states * gap_bits / 2; /* a factor for each state's gap */
  arena_free(&arena);
  return size;
}

static void fill_table(const Arithmetic *arithmetic, DrawTable *table, Scalar *ratio) {
  table->within = scalars_new(arithmetic, table->among + 1);
  scalar_set_integer(arithmetic, &table->within[table->among], 1);
  for (size_t n = table->among; n > table->size; n--) {
    scalar_set_fraction(arithmetic, ratio, (int64_t)(n - table->size), (int64_t)n);
    scalar_mul(arithmetic, &table->within[n - 1], &table->within[n], ratio);
  }
}

static void make_tables(const Lattice *lattice) {
  LatticeWork *const work = lattice->work;
  const Graph *const graph = lattice->graph;
  IndexMap known = {0};

  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    for (size_t i = 0; i < edge->draw_count; i++) {
      const size_t index = table_index(&work->tables, &known, &edge->draws[i], &work->arena);
      DrawTable *const table = &work->tables.items[index];
      if (!table->within) fill_table(lattice->arithmetic, table, &work->temporaries[TERM]);
      LIST_PUSH(&work->arena, work->table_of, index);
    }
}

static void set_spare_rates(const Lattice *lattice) {
  LatticeWork *const work = lattice->work;
  const Graph *const graph = lattice->graph;
  const Calculator calculator = exact_calculator(&work->arena);
  for (size_t i = 0; i < graph->node_count; i++)
    scalar_set(lattice->arithmetic, &work->spare_rates[i], &lattice->rates[i]);
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
    if (!is_single_draw(edge)) continue; /* a pool has at most one such edge */
    const Real each =
        real_div(calculator, edge->traffic, real_integer((int64_t)edge->draws->among));
    for (size_t i = edge->draws->nodes.first; i < range_end(edge->draws->nodes); i++)
      scalar_set_real(lattice->arithmetic, &work->spare_rates[i],
                      real_sub(calculator, graph->nodes[i].rate, each));
  }
}

Lattice *lattice_new(const Graph *graph, const Arithmetic *arithmetic) {
  const size_t nodes = graph->node_count, edges = graph->edge_count;
  LatticeWork *const work = MEMORY_NEW(LatticeWork, 1);
  work->block_size = 2 * nodes + 2 * edges + TEMPORARY_COUNT;
  work->block = scalars_new(arithmetic, work->block_size);
  Scalar *const rates = work->block, *const traffic = rates + nodes,
                *const within = traffic + edges;
  work->spare_rates = within + edges;
  work->temporaries = work->spare_rates + nodes;
  work->missing = ARENA_NEW(&work->arena, size_t, nodes + 1);
  size_t *const strides = ARENA_NEW(&work->arena, size_t, nodes), state_count = 1;
  for (size_t i = 0; i < nodes; i++) {
    strides[i] = state_count;
    state_count *= graph->nodes[i].count + 1;
    scalar_set_real(arithmetic, &rates[i], graph->nodes[i].rate);
  }
  for (size_t i = 0; i < edges; i++)
    scalar_set_real(arithmetic, &traffic[i], graph->edges[i].traffic);
  Lattice *const lattice = ARENA_NEW(&work->arena, Lattice, 1);
  *lattice = (Lattice){graph,
                       arithmetic,
                       state_count,
                       strides,
                       rates,
                       traffic,
                       .counts = ARENA_NEW(&work->arena, size_t, nodes),
                       .copies_before = ARENA_NEW(&work->arena, size_t, nodes + 1),
                       .within = within,
                       .work = work};
  make_tables(lattice);
  set_spare_rates(lattice);
  return lattice;
}

void lattice_free(Lattice *lattice) {
  LatticeWork *const work = lattice->work;
  for (size_t i = 0; i < work->tables.count; i++)
    scalars_free(lattice->arithmetic, work->tables.items[i].within,
                 work->tables.items[i].among + 1);
  scalars_free(lattice->arithmetic, work->block, work->block_size);
  arena_free(&work->arena);
  free(work);
}

void lattice_visit(Lattice *lattice, size_t state) {
  const Graph *const graph = lattice->graph;
  size_t *const missing = lattice->work->missing;
  for (size_t i = 0; i < graph->node_count; i++) {
    const size_t radix = graph->nodes[i].count + 1, count = state % radix;
    state /= radix;
    lattice->counts[i] = count;
    lattice->copies_before[i + 1] = lattice->copies_before[i] + count;
    missing[i + 1] = missing[i] + radix - 1 - count;
  }
  for (size_t i = 0, first_draw = 0; i < graph->edge_count;
       first_draw += graph->edges[i++].draw_count) {
    const Edge *const edge = &graph->edges[i];
    Scalar *const within = &lattice->within[i];
    const bool possible = edge_can_lie_within(edge, missing);
    if (!possible || !edge->draw_count) scalar_set_integer(lattice->arithmetic, within, possible);
    for (size_t j = 0; possible && j < edge->draw_count; j++) {
      const size_t present = lattice_copies(lattice, edge->draws[j].nodes);
      const size_t table = lattice->work->table_of.items[first_draw + j];
      const Scalar *const factor = &lattice->work->tables.items[table].within[present];
      if (j)
        scalar_mul(lattice->arithmetic, within, within, factor);
      else
        scalar_set(lattice->arithmetic, within, factor);
    }
  }
}

static void sum_spare_rates(const Lattice *lattice, Scalar *out) {
  Scalar *const count = &lattice->work->temporaries[TERM];
  scalar_set_integer(lattice->arithmetic, out, 0);
  for (size_t i = 0; i < lattice->graph->node_count; i++) {
    if (!lattice->counts[i]) continue;
    scalar_set_integer(lattice->arithmetic, count, (int64_t)lattice->counts[i]);
    scalar_add_product(lattice->arithmetic, out, count, &lattice->work->spare_rates[i]);
  }
}

bool lattice_chance_of_copy(const Lattice *lattice, size_t edge, size_t node, Scalar *out) {
  const Arithmetic *const arithmetic = lattice->arithmetic;
  const Edge *const job = &lattice->graph->edges[edge];
  if (edge_fixes(job, node)) {
    scalar_set_integer(arithmetic, out, 1);
    return true;
  }
  Scalar *const earlier = &lattice->work->temporaries[TERM];
  bool drawn = false;
  for (size_t i = 0; i < job->draw_count; i++) {
    if (!ranges_hold(&job->draws[i].nodes, 1, node)) continue;
    const int64_t size = (int64_t)job->draws[i].size;
    const int64_t present = (int64_t)lattice_copies(lattice, job->draws[i].nodes);
    if (drawn) { /* this draw has it, or misses it and an earlier one has it */
      scalar_set_fraction(arithmetic, earlier, present - size, present);
      scalar_mul(arithmetic, earlier, earlier, out);
    }
    scalar_set_fraction(arithmetic, out, size, present);
    if (drawn) scalar_add(arithmetic, out, out, earlier);
    drawn = true;
  }
  return drawn;
}

void lattice_traffic(const Lattice *lattice, Scalar *out) {
  scalar_dot(lattice->arithmetic, out, lattice->traffic, 1, lattice->within, 1,
             lattice->graph->edge_count);
}

/* Whether capacity - traffic would lose more than 24 bits, so that it should be formed exactly. */
static bool gap_cancels(const Arithmetic *arithmetic, const Scalar *capacity,
                        const Scalar *traffic) {
  return arithmetic->kind != ARITHMETIC_RATIONAL && !deadline_missed(arithmetic->deadline) &&
         scalar_log2(arithmetic, capacity) - scalar_log2(arithmetic, traffic) < 0x1p-24;
}

void lattice_gap(const Lattice *lattice, Scalar *out) {
  const Arithmetic *const arithmetic = lattice->arithmetic;
  Scalar *const confined = &lattice->work->temporaries[CONFINED];
  sum_spare_rates(lattice, out);
  scalar_set_integer(arithmetic, confined, 0);
  for (size_t i = 0; i < lattice->graph->edge_count; i++)
    if (!is_single_draw(&lattice->graph->edges[i]) &&
        !scalar_is_zero(arithmetic, &lattice->within[i]))
      scalar_add_product(arithmetic, confined, &lattice->traffic[i], &lattice->within[i]);
  if (!gap_cancels(arithmetic, out, confined)) {
    scalar_sub(arithmetic, out, out, confined);
    return;
  }
  Arena arena = {0};
  scalar_set_real(arithmetic, out, set_gap(lattice->graph, lattice->work->missing, &arena));
  arena_free(&arena);
}
