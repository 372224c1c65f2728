/* Few classes on many servers. A state is the set of the edges that have a job so far, as the queue
 * is read from its head; its gap is the capacity that they reach less their traffic. Its value sums
 * over the rest of the queue. */
#include "solver/balanced/subsets/sweeps.h"
#include "solver/redundancy/walk.h"
#include "solver/structure/ranges.h"

typedef struct {
  const Walk *walk;
  PhaseGraph *phases;
  SubsetSpace space;
  SubsetCluster cluster;
  Scalar *gaps;
  Scalar *traffics, *marks; /* of each edge */
  uint32_t *numbers;
  Arena arena;
} Classes;

static bool measure(Walk *walk, Arena *arena) {
  (void)arena;
  const Graph *const graph = walk->component->graph;
  if (!graph->plain || graph->edge_count >= SUBSETS_MOST_MEMBERS) return false;
  const double edges = (double)graph->edge_count, sets = exp2(edges);
  /* Two states for each set. An edge that is marked in part takes two moves. */
  double parted = 0;
  for (size_t i = 0; i < graph->edge_count; i++)
    parted +=
        !real_is_zero(walk->marks[i]) && real_compare(walk->marks[i], graph->edges[i].traffic) != 0;
  walk->size = (PhaseSize){.states = 2 * sets,
                           .moves = sets * ((edges + parted) / 2 + 2),
                           .depth = 2 * edges,
                           .rational_bits = sets * graph_gap_bits(graph) / 2};
  walk->name = "class subsets";
  walk->why = "the classes are fewer than the servers";
  return true;
}

static void classes_init(Classes *classes, const Walk *walk, PhaseGraph *phases) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  const Graph *const graph = walk->component->graph;
  *classes = (Classes){walk, phases, {arithmetic, (int)graph->edge_count, 1}};
  classes->cluster = graph_subset_cluster(graph, SUBSETS_OF_CLASSES, &classes->arena);
  classes->gaps = scalars_new(arithmetic, subsets_count(&classes->space));
  classes->traffics = scalars_new(arithmetic, 2 * graph->edge_count);
  classes->marks = classes->traffics + graph->edge_count;
  classes->numbers = ARENA_NEW(&classes->arena, uint32_t, subsets_count(&classes->space));
  subsets_gaps(&classes->space, &classes->cluster, classes->gaps);
  for (size_t i = 0; i < graph->edge_count; i++) {
    scalar_set_real(arithmetic, &classes->traffics[i], graph->edges[i].traffic);
    scalar_set_real(arithmetic, &classes->marks[i], walk->marks[i]);
  }
}

static void classes_free(Classes *classes) {
  scalars_free(classes->space.arithmetic, classes->gaps, subsets_count(&classes->space));
  scalars_free(classes->space.arithmetic, classes->traffics, 2 * classes->cluster.class_count);
  arena_free(&classes->arena);
}

static void add_move(const Classes *classes, uint32_t target, const Scalar *weight) {
  if (!scalar_is_zero(classes->space.arithmetic, weight))
    scalar_set(classes->space.arithmetic, phase_graph_add_move(classes->phases, target, PHASE_END),
               weight);
}

/* The queue ends, or a job of another edge comes next: one that is counted if `counted` has traffic
 * for it. That leads to the state after the set's own. */
static uint32_t add_set(const Classes *classes, size_t set, const Scalar *counted) {
  PhaseGraph *const phases = classes->phases;
  scalar_set_integer(&phases->arithmetic, phase_graph_add_move(phases, PHASE_END, PHASE_END), 1);
  for (size_t i = 0; i < classes->cluster.class_count; i++) {
    if (set >> i & 1) continue;
    const uint32_t next = classes->numbers[set | (size_t)1 << i];
    add_move(classes, next, &classes->traffics[i]);
    if (counted) add_move(classes, next + 1, &counted[i]);
  }
  const uint32_t state = classes->numbers[set] = phase_graph_add_state(phases);
  if (set) scalar_set(&phases->arithmetic, &phases->rates[state], &classes->gaps[set]);
  return state;
}

static uint32_t add(const Walk *walk, PhaseGraph *phases) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  Classes classes;
  classes_init(&classes, walk, phases);
  for (size_t i = 0; i < classes.cluster.class_count; i++)
    scalar_set_real(
        arithmetic, &classes.traffics[i],
        real_sub(exact_calculator(&classes.arena), classes.cluster.traffics[i], walk->marks[i]));
  for (size_t set = subsets_count(&classes.space) - 1; set > 0; set--) {
    const uint32_t state = add_set(&classes, set, classes.marks);
    for (size_t i = 0; i < classes.cluster.class_count; i++)
      if (set >> i & 1)
        scalar_add(arithmetic, &phases->shares[state], &phases->shares[state], &classes.marks[i]);
    scalar_set_integer(arithmetic, phase_graph_add_move(phases, state, PHASE_END), 1);
    phases->states[phase_graph_add_state(phases)].adds_one = true;
  }
  const uint32_t whole = add_set(&classes, 0, classes.marks);
  classes_free(&classes);
  return whole;
}

static Scalar *capacities_new(Classes *classes) {
  const SubsetCluster *const cluster = &classes->cluster;
  SubsetTerm *const terms = ARENA_NEW(&classes->arena, SubsetTerm, cluster->server_count);
  for (size_t i = 0; i < cluster->server_count; i++)
    terms[i] = (SubsetTerm){cluster->neighbours[i], cluster->rates[i]};
  Scalar *const capacities = scalars_new(classes->space.arithmetic, subsets_count(&classes->space));
  subsets_exact_sums(&classes->space, terms, cluster->server_count, TERMS_MEETING, capacities);
  return capacities;
}

/* A job leaves from behind the edges A at the rate of the capacity that it adds to theirs. The jobs
 * then behind it are those that came during its stay, so their law gives that of its length. */
static uint32_t add_departures(Classes *classes) {
  const Arithmetic *const arithmetic = classes->space.arithmetic;
  const size_t sets = subsets_count(&classes->space);
  Scalar *const capacities = capacities_new(classes), *const ahead =
                                                          scalars_new(arithmetic, sets + 2);
  Scalar *const z = &ahead[sets], *const term = z + 1;
  scalar_set_integer(arithmetic, ahead, 1);
  subsets_forward(&classes->space, classes->traffics, classes->gaps, ahead);
  scalar_set_integer(arithmetic, z, 1);
  for (size_t set = 1; set < sets; set++) {
    scalar_add(arithmetic, z, z, &ahead[set]);
    Scalar *const weight = phase_graph_add_move(classes->phases, classes->numbers[set], PHASE_END);
    for (size_t i = 0; i < classes->cluster.class_count; i++) {
      if (!(set >> i & 1) || scalar_is_zero(arithmetic, &classes->marks[i])) continue;
      const size_t before = set ^ (size_t)1 << i;
      scalar_sub(arithmetic, term, &capacities[set], &capacities[before]);
      scalar_mul(arithmetic, term, term, &ahead[before]);
      scalar_add_product(arithmetic, weight, term, &classes->marks[i]);
    }
  }
  const uint32_t root = phase_graph_add_state(classes->phases);
  scalar_set(arithmetic, &classes->phases->rates[root], z);
  scalars_free(arithmetic, capacities, sets);
  scalars_free(arithmetic, ahead, sets + 2);
  return root;
}

static uint32_t add_response(const Walk *walk, PhaseGraph *phases) {
  Classes classes;
  classes_init(&classes, walk, phases);
  for (size_t set = subsets_count(&classes.space) - 1; set > 0; set--)
    scalar_set_real(&phases->arithmetic, &phases->shares[add_set(&classes, set, NULL)],
                    walk->component->mean_size);
  const uint32_t root = add_departures(&classes);
  classes_free(&classes);
  return root;
}

const WalkMethod WALK_CLASSES = {measure, add, add_response};
