#include "solver/product_form/open_flows.h"

#include "solver/numeric/special.h"

#include <math.h>

enum {
  SPARE_BITS = 6,
  ROUNDED_GUARD_BITS = 12,
  LEAST_ROUNDED_BITS = 48, /* more than a Real keeps in plain doubles */
  OPERATIONS_PER_QUEUE = 8,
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

static bool find_inflows(ProductFormPlan *plan, const Arithmetic *arithmetic, const bool *keeps,
                         long bits, Arena *arena) {
  const Network *const network = plan->traffic.network;
  plan->flows = traffic_flows(&plan->traffic, arithmetic, arena);
  for (size_t i = 0; i < network->queue_count; i++) {
    plan->inflows[i] = (Inflow){plan->flows[i]};
    if (!keeps[i] && !stand_in(&network->queues[i], plan->flows[i], bits, &plan->inflows[i], arena))
      return false;
  }
  return true;
}

Cost open_flows_plan(const Problem *problem, long bits, ProductFormPlan *plan, Arena *arena) {
  const Network *const network = &problem->model->network;
  const Arithmetic rational = arithmetic_for((Accuracy){bits, true});
  bool *const keeps = ARENA_NEW(arena, bool, network->queue_count);
  plan->inflows = ARENA_NEW(arena, Inflow, network->queue_count);
  const bool needs_exact = mark_exact(problem, keeps);
  Cost limit = problem->limit;
  if (!needs_exact) limit.seconds = fmin(limit.seconds, QUICK_SECONDS);
  plan->traffic = traffic_plan(network, &rational, limit, arena);
  if (!needs_exact && !cost_fits(plan->traffic.cost, limit)) {
    const long more = bits + ROUNDED_GUARD_BITS;
    const Arithmetic rounded =
        arithmetic_for((Accuracy){more < LEAST_ROUNDED_BITS ? LEAST_ROUNDED_BITS : more});
    plan->traffic = traffic_plan(network, &rounded, problem->limit, arena);
    if (!cost_fits(plan->traffic.cost, problem->limit) ||
        find_inflows(plan, &rounded, keeps, bits, arena))
      return plan->traffic.cost;
    plan->traffic = traffic_plan(network, &rational, problem->limit, arena);
  }
  Cost cost = plan->traffic.cost;
  if (!cost_fits(cost, problem->limit)) return cost;
  find_inflows(plan, &rational, keeps, bits, arena);
  for (size_t i = 0; i < network->queue_count; i++)
    cost.seconds += OPERATIONS_PER_QUEUE *
                    arithmetic_seconds(&rational, (double)real_size_in_bits(plan->inflows[i].rate));
  return cost;
}
