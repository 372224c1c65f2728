#include "solver/product_form/open_flows.h"

#include "solver/numeric/special.h"

#include <math.h>

enum {
  SPARE_BITS = 6,
  ROUNDED_GUARD_BITS = 12,
  LEAST_ROUNDED_BITS = 48, /* more than a Real keeps in plain doubles */
  OPERATIONS_PER_QUEUE = 8,
  MOST_BITS_IN_PAIRS = 72, /* that pairs of doubles are likely to keep in a flow */
};

static const double QUICK_SECONDS = 1e-3; /* for which exact flows are not worth avoiding */

Real open_flow_load(const Queue *queue, Real flow, Calculator calculator) {
  if (queue->servers == UNLIMITED) return real_integer(0);
  return real_div(calculator, real_mul(calculator, flow, queue->service.mean),
                  real_integer(queue->servers));
}

/* log2 of 8 (demand + 1), or of 8 (servers + 1 / (1 - load)), or more: no mean changes by more than
 * half that many times the flow's relative change. Infinite if the load may be 1. */
static double sensitivity_bits(const Queue *queue, Real flow, Calculator calculator) {
  if (queue->servers == UNLIMITED)
    return 5 + fmax(0, real_log2_estimate(real_mul(calculator, flow, queue->service.mean)));
  const Real room = real_complement(calculator, open_flow_load(queue, flow, calculator));
  if (!(real_accuracy(room) > 2)) return INFINITY;
  return 5 + fmax(log2((double)queue->servers), -real_log2_estimate(room));
}

/* False if the flow is an enclosure, and too wide. */
static bool stand_in(const Queue *queue, Real flow, long bits, Inflow *inflow, Arena *arena) {
  if (real_is_exact(flow) && real_size_in_bits(flow) <= (size_t)(2 * bits + GMP_NUMB_BITS)) {
    *inflow = (Inflow){flow};
    return true;
  }
  Arena scratch = {0};
  const double lost =
      sensitivity_bits(queue, flow, (Calculator){&scratch, 2 * bits + GMP_NUMB_BITS});
  const bool enough = real_accuracy(flow) - lost >= (double)(bits + SPARE_BITS);
  if (enough) {
    /* The enclosure and the rounding are each below 2^-(bits + lost + 5) of the flow. */
    const Calculator brief = {&scratch, bits + (long)lost + SPARE_BITS + 2};
    const Real rounded =
        real_rounded(brief, real_is_exact(flow) ? flow : real_middle(&scratch, flow));
    *inflow = (Inflow){real_lower(arena, rounded), bits + 2};
  }
  arena_free(&scratch);
  return enough;
}

/* The queues that keep their exact flows. True if any question needs exact flows. */
static bool mark_exact(const Problem *problem, bool *keeps) {
  bool all = problem->accuracy.rational, any = all;
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    if (question->statistic == STATISTIC_MEAN) continue;
    any = true;
    if (question->part.kind == PART_QUEUE)
      keeps[question->part.index] = true;
    else
      all |= question->statistic == STATISTIC_VARIANCE && question->metric == METRIC_JOBS;
  }
  for (size_t i = 0; all && i < problem->model->network.queue_count; i++) keeps[i] = true;
  return any;
}

/* One request for the flows. */
typedef struct {
  const Problem *problem;
  long bits;
  double most_seconds;
  const bool *keeps;
  ProductFormPlan *plan;
  Arena *arena;
} Request;

static Arithmetic arithmetic_with(const Request *request, long bits, bool rational) {
  return arithmetic_for((Accuracy){bits, rational, request->problem->accuracy.deadline});
}

/* False only if the flows were found, and are too wide. */
static bool try_flows(const Request *request, Arithmetic arithmetic) {
  ProductFormPlan *const plan = request->plan;
  const Network *const network = &request->problem->model->network;
  plan->traffic = traffic_plan(network, &arithmetic, request->problem->limit, request->arena);
  if (!cost_fits(plan->traffic.cost, request->problem->limit) ||
      plan->traffic.cost.seconds > request->most_seconds)
    return true;
  const Real *const flows = traffic_flows(&plan->traffic, &arithmetic, request->arena);
  if (deadline_missed(arithmetic.deadline)) return true;
  for (size_t i = 0; i < network->queue_count; i++) {
    plan->inflows[i] = (Inflow){flows[i]};
    if (!request->keeps[i] &&
        !stand_in(&network->queues[i], flows[i], request->bits, &plan->inflows[i], request->arena))
      return false;
  }
  plan->flows = flows;
  return true;
}

static bool try_enclosures(const Request *request) {
  const long bits = request->bits + ROUNDED_GUARD_BITS;
  const Arithmetic pairs = arithmetic_with(request, LEAST_ROUNDED_BITS, false);
  const Arithmetic asked = arithmetic_with(request, bits, false);
  return (bits <= MOST_BITS_IN_PAIRS && try_flows(request, pairs)) ||
         (asked.kind != pairs.kind && try_flows(request, asked));
}

static bool is_quick(const Network *network, const Arithmetic *arithmetic, Cost limit) {
  Arena scratch = {0};
  limit.seconds = fmin(limit.seconds, QUICK_SECONDS);
  const bool quick = cost_fits(traffic_plan(network, arithmetic, limit, &scratch).cost, limit);
  arena_free(&scratch);
  return quick;
}

Cost open_flows_plan(const Problem *problem, long bits, double most_seconds, ProductFormPlan *plan,
                     Arena *arena) {
  const Network *const network = &problem->model->network;
  bool *const keeps = ARENA_NEW(arena, bool, network->queue_count);
  const Request request = {problem, bits, most_seconds, keeps, plan, arena};
  const Arithmetic rational = arithmetic_with(&request, bits, true);
  plan->inflows = ARENA_NEW(arena, Inflow, network->queue_count);
  if (!mark_exact(problem, keeps) && !is_quick(network, &rational, problem->limit) &&
      try_enclosures(&request))
    return plan->traffic.cost;

  try_flows(&request, rational);
  Cost cost = plan->traffic.cost;
  for (size_t i = 0; plan->flows && i < network->queue_count; i++)
    cost.seconds += OPERATIONS_PER_QUEUE *
                    arithmetic_seconds(&rational, (double)real_size_in_bits(plan->inflows[i].rate));
  return cost;
}
