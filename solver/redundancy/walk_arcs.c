/* Any line or ring: a state is an arc, which the loss of a server cuts in two. */
#include "solver/balanced/intervals/sweeps.h"
#include "solver/redundancy/response.h"

typedef struct {
  ArcSpace space;
  PhaseGraph *phases;
  Scalar *rates; /* by position */
  Scalar *gaps;
  Scalar *starting; /* the marks of the edges that start where the arc does, and end within it */
  bool *holds;      /* some edge; if not, its Z is 1 */
  uint32_t *numbers;
} Arcs;

static bool measure(Walk *walk, Arena *arena) {
  const Layout *const layout = component_layout(walk->component, arena);
  if (layout->shape == SHAPE_OTHER) return false;
  const Graph *const graph = walk->component->graph;
  const double size = (double)graph->node_count;
  const bool ring = layout->shape == SHAPE_RING;
  const double states = ring ? size * (size - 1) + 1 : size * (size + 1) / 2;
  const double moves = ring ? size * size * (size - 1) / 2 + size : states * (size + 2) / 3;
  walk->size =
      (PhaseSize){states, ceil(moves), ceil(moves), size, states * graph_gap_bits(graph) / 2};
  walk->name = ring ? "ring" : "line";
  walk->why = "each class uses consecutive servers";
  return true;
}

static void set_inputs(const Arcs *arcs, const Walk *walk, Arena *arena) {
  const Arithmetic *const arithmetic = arcs->space.arithmetic;
  const IntervalCluster cluster =
      graph_interval_cluster(walk->component->graph, walk->component->layout, arena);
  for (size_t i = 0; i < cluster.server_count; i++)
    scalar_set_real(arithmetic, &arcs->rates[i], cluster.rates[i]);
  for (size_t i = 0; i < cluster.class_count; i++) {
    const size_t index = arcs_index(&arcs->space, cluster.arcs[i].first, cluster.arcs[i].length);
    scalar_set_real(arithmetic, &arcs->starting[index], walk->marks[i]);
    arcs->holds[index] = true;
  }
  arcs_gaps(&arcs->space, &cluster, arcs->gaps);
}

static void add_move(const Arcs *arcs, size_t position, size_t before, size_t after) {
  scalar_set(arcs->space.arithmetic,
             phase_graph_add_move(arcs->phases, arcs->numbers[before], arcs->numbers[after]),
             &arcs->rates[position % arcs->space.size]);
}

static Scalar *add_state(const Arcs *arcs, size_t arc) {
  const uint32_t state = arcs->numbers[arc] = phase_graph_add_state(arcs->phases);
  scalar_set(arcs->space.arithmetic, &arcs->phases->rates[state], &arcs->gaps[arc]);
  return &arcs->phases->shares[state];
}

static void add_arc(const Arcs *arcs, size_t first, size_t length) {
  const ArcSpace *const space = &arcs->space;
  const size_t arc = arcs_index(space, first, length);
  const size_t head = arcs_index(space, first, length - 1);
  const size_t rest = arcs_index(space, first + 1, length - 1);
  arcs->holds[arc] = arcs->holds[arc] || arcs->holds[head] || arcs->holds[rest];
  if (!arcs->holds[arc]) return;
  for (size_t before = 0; before < length; before++)
    add_move(arcs, first + before, arcs_index(space, first, before),
             arcs_index(space, first + before + 1, length - 1 - before));
  scalar_add(space->arithmetic, &arcs->starting[arc], &arcs->starting[arc], &arcs->starting[head]);
  scalar_add(space->arithmetic, add_state(arcs, arc), &arcs->starting[arc],
             &arcs->phases->shares[arcs->numbers[rest]]);
}

static void add_whole_ring(const Arcs *arcs) {
  const ArcSpace *const space = &arcs->space;
  const size_t size = space->size, whole = arcs_index(space, 0, size);
  for (size_t lost = 0; lost < size; lost++) {
    const size_t rest = arcs_index(space, lost + 1, size - 1);
    add_move(arcs, lost, rest, arcs_index(space, lost, 0));
    scalar_add(space->arithmetic, &arcs->starting[whole], &arcs->starting[whole],
               &arcs->starting[rest]);
  }
  scalar_set(space->arithmetic, add_state(arcs, whole), &arcs->starting[whole]);
}

static uint32_t add(const Walk *walk, PhaseGraph *phases) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  const size_t size = walk->component->graph->node_count;
  const ArcSpace space = {arithmetic, walk->component->layout->shape == SHAPE_RING, size, 1};
  const size_t count = arcs_count(&space);
  Arena arena = {0};
  Scalar *const block = scalars_new(arithmetic, size + 2 * count);
  const Arcs arcs = {space,
                     phases,
                     block,
                     block + size,
                     block + size + count,
                     ARENA_NEW(&arena, bool, count),
                     ARENA_NEW(&arena, uint32_t, count)};
  set_inputs(&arcs, walk, &arena);
  for (size_t length = 1; length <= size - space.ring; length++)
    for (size_t first = 0; first < arcs_of_length(&space, length); first++)
      add_arc(&arcs, first, length);
  if (space.ring) add_whole_ring(&arcs);
  const uint32_t whole = arcs.numbers[arcs_index(&space, 0, size)];
  scalars_free(arithmetic, block, size + 2 * count);
  arena_free(&arena);
  return whole;
}

const WalkMethod WALK_ARCS = {measure, add, response_of_walk};
