/* Which of a closed network's sums each question needs, and what they cost. */
#include "solver/product_form/convolution.h"
#include "solver/product_form/product_form.h"
#include "solver/product_form/visit_law.h"

#include <math.h>

typedef struct {
  double stations, head_terms, most_servers;
  double bits; /* of a constant, were it rational */
  /* How many of each the questions call for. */
  double wanted, empty_delays, marginals, jobs_laws;
} Size;

static ClosedWay way_of(const Network *network, const bool *visited, const Question *question) {
  if (question->part.kind == PART_MODEL) return CLOSED_WHOLE;
  const size_t queue = question->part.index;
  if (!visited[queue]) return question->metric == METRIC_LOAD ? CLOSED_ZERO : CLOSED_ALONE;
  if (question->statistic == STATISTIC_MEAN) return CLOSED_MEAN;
  if (question->metric == METRIC_JOBS) return CLOSED_JOBS_LAW;
  /* Where nobody waits, a visit is as it would be with unlimited servers. */
  if (queue_is_delay(network, queue) || network->queues[queue].discipline == DISCIPLINE_PS)
    return CLOSED_ALONE;
  return CLOSED_VISIT_LAW;
}

static Size size_of(const TrafficPlan *traffic) {
  const Network *const network = traffic->network;
  const double population = (double)network->population;
  Size size = {.head_terms = 1};
  double job_bits = 0, all_bits = 0;
  bool delays = false;
  for (size_t i = 0; i < traffic->pivots.count; i++) {
    const size_t index = traffic->pivots.items[i].queue;
    const Queue *const queue = &network->queues[index];
    const double bits = (double)real_size_in_bits(queue->service.mean);
    job_bits = fmax(job_bits, bits);
    all_bits += bits;
    delays |= queue_is_delay(network, index);
    if (queue_is_delay(network, index)) continue;
    size.stations++;
    size.head_terms = fmin(size.head_terms + (double)queue->servers - 1, population + 1);
    size.most_servers = fmax(size.most_servers, (double)queue->servers);
  }
  /* Denominators are partly shared, and the average term is half as long as the last. */
  job_bits = sqrt(job_bits * all_bits) + traffic->bits + log2(size.most_servers + 1);
  size.bits = population * (job_bits + (delays ? log2(population) : 0)) / 2;
  return size;
}

static Cost cost_of(const Problem *problem, const ProductFormPlan *plan, Size size) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const double terms = (double)problem->model->network.population + 1;
  const double levels = size.wanted > 0 ? ceil(log2(size.wanted)) + 1 : 0;
  const double heads = size.stations > 1 ? size.head_terms * size.most_servers / 2 : 0;
  const double station = terms + heads, whole = 3 * terms + size.stations * station;
  const double operations =
      (plan->needs_constants + (size.wanted > 0) + size.empty_delays) * whole +
      size.wanted * (levels + 2) * station +
      size.marginals * (whole + terms * size.head_terms / 2) + size.jobs_laws * 8 * terms;
  const bool any = plan->needs_constants || size.marginals > 0;
  const double tables = any ? fmax(levels + 1, size.marginals > 0 ? 3 : 0) : 0;
  /* A long rational mostly meets a short one, with which its common divisor is soon found. */
  return (Cost){operations * arithmetic_seconds(&arithmetic, size.bits / 10),
                tables * (terms + size.head_terms) * arithmetic_bytes(&arithmetic, size.bits)};
}

static bool needs_station(Metric metric) {
  return metric != METRIC_THROUGHPUT && metric != METRIC_LOAD && metric != METRIC_UTILIZATION &&
         metric != METRIC_LOSS && metric != METRIC_ABANDON;
}

static void note_mean(const Network *network, const Question *question, ProductFormPlan *plan,
                      Size *size) {
  const size_t queue = question->part.index;
  plan->needs_constants = true;
  if (queue_is_delay(network, queue)) {
    size->empty_delays += question->metric == METRIC_EMPTY;
  } else if (needs_station(question->metric) && !plan->wanted[queue]) {
    plan->wanted[queue] = true;
    size->wanted++;
  }
}

Plan closed_network_plan(const Problem *problem, Arena *arena) {
  const Network *const network = &problem->model->network;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  ProductFormPlan *const plan = ARENA_NEW(arena, ProductFormPlan, 1);
  plan->traffic = traffic_plan(network, &arithmetic, problem->limit, arena);
  Plan result = {.method = "convolution",
                 .why = "the network is closed, and its law is a product over its queues",
                 .cost = plan->traffic.cost,
                 .product_form = plan};
  if (!cost_fits(result.cost, problem->limit)) return result;

  bool *const visited = ARENA_NEW(arena, bool, network->queue_count);
  for (size_t i = 0; i < plan->traffic.pivots.count; i++)
    visited[plan->traffic.pivots.items[i].queue] = true;
  plan->lones = lones_new(network, arena);
  plan->wanted = ARENA_NEW(arena, bool, network->queue_count);
  plan->ways = ARENA_NEW(arena, ClosedWay, problem->question_count);
  Size size = size_of(&plan->traffic);
  size_t marginal_queue = NO_INDEX;
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    const size_t queue = question->part.index;
    const ClosedWay way = plan->ways[i] = way_of(network, visited, question);
    if (way == CLOSED_WHOLE) {
      plan->needs_constants |=
          question->metric == METRIC_THROUGHPUT || question->metric == METRIC_RESPONSE;
    } else if (way == CLOSED_MEAN) {
      note_mean(network, question, plan, &size);
    } else if (way == CLOSED_JOBS_LAW) {
      size.marginals += marginal_queue != queue;
      size.jobs_laws++;
      marginal_queue = queue;
    } else if (way == CLOSED_VISIT_LAW) {
      size.marginals++;
      result.cost.seconds += visit_law_seconds(problem, question);
    } else if (way == CLOSED_ALONE) {
      Lone *const lone =
          lones_open(&plan->lones, problem->model, queue, (Inflow){real_integer(visited[queue])});
      lone->model.queue.servers = UNLIMITED;
      lones_ask(&plan->lones, lone, *question, i);
    }
  }
  const Cost cost = cost_of(problem, plan, size);
  result.cost = (Cost){result.cost.seconds + cost.seconds, result.cost.bytes + cost.bytes};
  lones_plan(&plan->lones, problem, problem->accuracy, &result);
  return result;
}
