#include "solver/product_form/passage.h"

#include "solver/numeric/phase_law.h"
#include "solver/product_form/queue_series.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  size_t parent; /* among the queues that routes join it to */
  bool entered, left;
} Joint;

static size_t root_of(Joint *joints, size_t queue) {
  while (joints[queue].parent != queue)
    queue = joints[queue].parent = joints[joints[queue].parent].parent;
  return queue;
}

const char *passage_refusal(const Network *network) {
  if (network->population != UNLIMITED) return "only the mean of a cycle's time is known exactly";
  Joint *const joints = MEMORY_NEW(Joint, network->queue_count);
  for (size_t i = 0; i < network->queue_count; i++) joints[i].parent = i;
  bool known = true;
  for (size_t r = 0; r < network->route_count && known; r++) {
    const Route route = network->routes[r];
    joints[route.from].left = joints[route.to].entered = true;
    const size_t from = root_of(joints, route.from), to = root_of(joints, route.to);
    known = from != to;
    joints[from].parent = to;
  }
  for (size_t i = 0; i < network->queue_count && known; i++) {
    const Queue *const queue = &network->queues[i];
    known = queue->service.kind == DISTRIBUTION_EXPONENTIAL &&
            queue->discipline == DISCIPLINE_FCFS &&
            (queue->servers == 1 || !joints[i].entered || !joints[i].left);
  }
  free(joints);
  return known ? NULL
               : "the law of the time through a network is known only for a tree of first-come "
                 "exponential queues, with one server at each but the first and last";
}

typedef struct {
  PhaseSource source;
  const ProductFormPlan *plan;
} Passage;

static void add_move(PhaseGraph *graph, uint32_t to, Real weight) {
  if (!real_is_zero(weight))
    scalar_set_real(&graph->arithmetic, phase_graph_add_move(graph, to, PHASE_END), weight);
}

/* A state that lasts an exponential time, with moves whose weights sum to 1. */
static uint32_t add_delay(PhaseGraph *graph, Real mean) {
  const uint32_t state = phase_graph_add_state(graph);
  scalar_set_real(&graph->arithmetic, &graph->shares[state], mean);
  return state;
}

/* An arrival that finds every server busy waits for a time of rate capacity - flow. */
static uint32_t add_wait(PhaseGraph *graph, const Queue *queue, Real flow, uint32_t service,
                         Calculator exact) {
  const Arithmetic *const arithmetic = &graph->arithmetic;
  const size_t servers = (size_t)queue->servers;
  const Real demand = real_mul(exact, flow, queue->service.mean);
  const Real spare = real_sub(exact, real_integer(queue->servers), demand);
  add_move(graph, service, real_integer(1));
  const uint32_t wait = add_delay(graph, real_div(exact, queue->service.mean, spare));

  Scalar *const at_once = phase_graph_add_move(graph, service, PHASE_END);
  Scalar *const delayed = phase_graph_add_move(graph, wait, PHASE_END);
  scalar_set_real(arithmetic, delayed, demand);
  const Series weights = series_of_queue(arithmetic, delayed, queue->servers, servers + 1);
  series_add_range(arithmetic, at_once, weights, 0, servers - 1);
  scalar_set_real(arithmetic, delayed, real_div(exact, real_integer(queue->servers), spare));
  scalar_mul(arithmetic, delayed, delayed, &weights.terms[servers]);
  series_free(arithmetic, weights);
  const uint32_t entry = phase_graph_add_state(graph);
  scalar_add(arithmetic, &graph->rates[entry], at_once, delayed);
  return entry;
}

/* Without cycles, the traffic equations take each queue before those that it leads to. */
static PhaseGraph build(const PhaseSource *source, const Arithmetic *arithmetic) {
  const ProductFormPlan *const plan = ((const Passage *)source)->plan;
  const Network *const network = plan->traffic.network;
  PhaseGraph graph =
      phase_graph_new(arithmetic, (size_t)source->size.states, (size_t)source->size.moves);
  Arena arena = {0};
  const Calculator exact = {&arena, GMP_NUMB_BITS};
  uint32_t *const entries = ARENA_NEW(&arena, uint32_t, network->queue_count);
  const size_t *const first_route = network_first_routes(network, &arena);
  for (size_t i = plan->traffic.pivots.count; i-- > 0;) {
    const size_t index = plan->traffic.pivots.items[i].queue;
    const Queue *const queue = &network->queues[index];
    Real exit = real_integer(1);
    for (size_t r = first_route[index]; r < first_route[index + 1]; r++) {
      add_move(&graph, entries[network->routes[r].to], network->routes[r].share);
      exit = real_sub(exact, exit, network->routes[r].share);
    }
    add_move(&graph, PHASE_END, exit);
    entries[index] = add_delay(&graph, queue->service.mean);
    if (queue->servers != UNLIMITED)
      entries[index] = add_wait(&graph, queue, plan->flows[index], entries[index], exact);
  }
  for (size_t i = 0; i < network->queue_count; i++)
    add_move(&graph, entries[i], network->queues[i].arrivals);
  phase_graph_add_state(&graph);
  phase_graph_normalise(&graph);
  arena_free(&arena);
  return graph;
}

static PhaseSize size_of(const ProductFormPlan *plan, double *servers) {
  const Network *const network = plan->traffic.network;
  const double queues = (double)network->queue_count;
  PhaseSize size = {.states = 3 * queues + 2,
                    .moves = 5 * queues + (double)network->route_count + 1};
  double *const depths = MEMORY_NEW(double, network->queue_count);
  for (size_t i = plan->traffic.pivots.count; i-- > 0;) {
    const Pivot *const pivot = &plan->traffic.pivots.items[i];
    const Queue *const queue = &network->queues[pivot->queue];
    for (size_t j = 0; j < pivot->out.count; j++)
      depths[pivot->queue] = fmax(depths[pivot->queue], depths[pivot->out.items[j]]);
    size.depth = fmax(size.depth, depths[pivot->queue] += 2);
    const double own = queue->servers == UNLIMITED ? 1 : (double)queue->servers;
    *servers += own;
    size.rational_bits += own * (double)(real_size_in_bits(plan->flows[pivot->queue]) +
                                         real_size_in_bits(queue->service.mean));
  }
  free(depths);
  return size;
}

Cost passage_cost(const Problem *problem, const ProductFormPlan *plan, const Question *question) {
  double servers = 0;
  const PhaseSize size = size_of(plan, &servers);
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Cost cost = phase_law_cost(size, false, question, problem->accuracy);
  return (Cost){cost.seconds + 3 * servers * arithmetic_seconds(&arithmetic, size.rational_bits),
                cost.bytes + servers * arithmetic_bytes(&arithmetic, size.rational_bits)};
}

Answer passage_answer(const Problem *problem, const ProductFormPlan *plan, const Question *question,
                      Arithmetic *used, Arena *arena) {
  if (plan->traffic.pivots.count == 0) return answer_refused(ANSWER_UNDEFINED, "no job arrives");
  double servers = 0;
  const Passage passage = {{.build = build, .size = size_of(plan, &servers)}, plan};
  PhaseLaw *const law = phase_law_new(&passage.source, problem);
  const Answer answer = phase_law_answer(law, question, arena);
  *used = phase_law_arithmetic(law);
  phase_law_free(law);
  return answer;
}
