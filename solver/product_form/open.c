/* An open network's queues are independent, each with the law that its flow would give it alone. */
#include "solver/product_form/open_flows.h"
#include "solver/product_form/open_jobs.h"
#include "solver/product_form/passage.h"
#include "solver/structure/totals.h"

#include <math.h>

/* Flows that would take longer are found only when the network is solved. */
static const double MOST_PLANNING_SECONDS = 0.5;

/* What the whole network's metrics need of every queue. These are each queue's first questions. */
typedef enum { TOTAL_JOBS, TOTAL_VARIANCE, TOTAL_EMPTY, TOTAL_COUNT, TOTAL_NONE } Total;

static const Question TOTAL_QUESTIONS[TOTAL_COUNT] = {
    {.metric = METRIC_JOBS, .need = NEED_REPORTED},
    {.metric = METRIC_JOBS, .statistic = STATISTIC_VARIANCE, .need = NEED_REPORTED},
    {.metric = METRIC_EMPTY, .need = NEED_REPORTED},
};

typedef struct {
  Total items[TOTAL_COUNT];
  size_t count;
} Totals;

static Total total_for(const Question *question) {
  if (question->part.kind != PART_MODEL) return TOTAL_NONE;
  if (question->statistic == STATISTIC_VARIANCE && question->metric == METRIC_JOBS)
    return TOTAL_VARIANCE;
  if (question->statistic != STATISTIC_MEAN) return TOTAL_NONE;
  if (question->metric == METRIC_EMPTY) return TOTAL_EMPTY;
  return question->metric == METRIC_JOBS || question->metric == METRIC_RESPONSE ? TOTAL_JOBS
                                                                                : TOTAL_NONE;
}

static Totals totals_needed(const Problem *problem) {
  Totals totals = {0};
  bool listed[TOTAL_COUNT] = {false};
  for (size_t i = 0; i < problem->question_count; i++) {
    const Total total = total_for(&problem->questions[i]);
    if (total == TOTAL_NONE || listed[total]) continue;
    listed[total] = true;
    totals.items[totals.count++] = total;
  }
  return totals;
}

static bool needs_whole_law(const Question *question) {
  return question->part.kind == PART_MODEL && question->statistic != STATISTIC_MEAN &&
         total_for(question) == TOTAL_NONE;
}

/* Exact terms with unrelated denominators make a sum as long as all of them together. */
static double exact_total_seconds(const Network *network, const Real *flows,
                                  const Arithmetic *rational) {
  double bits = 0, seconds = 0;
  for (size_t i = 0; i < network->queue_count; i++) {
    const Queue *const queue = &network->queues[i];
    const double own =
        (double)(real_size_in_bits(flows[i]) + real_size_in_bits(queue->service.mean)) *
        (queue->servers == UNLIMITED ? 1 : (double)queue->servers);
    bits += own;
    seconds += arithmetic_seconds(rational, own) * bits / fmax(own, 4 * GMP_NUMB_BITS) / 4;
  }
  return seconds;
}

/* What the queues cost depends on their flows, so without those the plan is unfinished. */
static Plan plan_within(const Problem *problem, double most_seconds, Arena *arena) {
  const Model *const model = problem->model;
  const Network *const network = &model->network;
  const Arithmetic rational = arithmetic_for((Accuracy){problem->accuracy.bits, true});
  ProductFormPlan *const plan = ARENA_NEW(arena, ProductFormPlan, 1);
  const Totals totals = totals_needed(problem);
  Accuracy accuracy = problem->accuracy;
  if (totals.count > 0) accuracy.bits += (long)log2((double)network->queue_count) + 1;
  Plan result = {.method = "open",
                 .why =
                     "arrivals are Poisson and no job is lost, so each queue behaves as if alone",
                 .cost = open_flows_plan(problem, accuracy.bits, most_seconds, plan, arena),
                 .product_form = plan};
  if (!plan->flows || !cost_fits(result.cost, problem->limit)) return result;

  plan->lones = lones_new(network, arena);
  for (size_t queue = 0; queue < network->queue_count; queue++)
    for (size_t i = 0; i < totals.count; i++)
      lones_ask(&plan->lones, lones_open(&plan->lones, model, queue, plan->inflows[queue]),
                TOTAL_QUESTIONS[totals.items[i]], NO_INDEX);
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    const size_t queue = question->part.index;
    if (question->part.kind == PART_QUEUE && question->metric != METRIC_LOAD)
      lones_ask(&plan->lones, lones_open(&plan->lones, model, queue, plan->inflows[queue]),
                *question, i);
    if (!needs_whole_law(question)) continue;
    const Cost cost = question->metric == METRIC_RESPONSE
                          ? passage_cost(problem, plan, question)
                          : open_jobs_cost(problem, plan->flows, question);
    result.cost = cost_then(result.cost, cost);
  }
  if (accuracy.rational)
    result.cost.seconds +=
        (double)totals.count * exact_total_seconds(network, plan->flows, &rational);
  lones_plan(&plan->lones, problem, accuracy, &result);
  return result;
}

Plan open_network_plan(const Problem *problem, Arena *arena) {
  return plan_within(problem, MOST_PLANNING_SECONDS, arena);
}

/* NULL, with every question refused, if the finished plan does not fit. */
static const ProductFormPlan *finished_plan(const Problem *problem, Arena *arena,
                                            Solution *solution) {
  const Plan plan = plan_within(problem, INFINITY, arena);
  if (!plan.refusal && plan.product_form->flows && cost_fits(plan.cost, problem->limit))
    return plan.product_form;
  const char *const reason =
      plan.refusal ? plan.refusal : "its queues proved too costly for the time or memory limit";
  for (size_t i = 0; i < problem->question_count; i++)
    solution->answers[i] = answer_refused(ANSWER_UNAVAILABLE, reason);
  return NULL;
}

static void solve_queues(const Problem *problem, const ProductFormPlan *plan, Calculator calculator,
                         Solution *solution, Answer sums[TOTAL_COUNT]) {
  const Totals totals = totals_needed(problem);
  Arena arenas[2] = {{0}}; /* in turn, since an exact sum may be long */
  size_t turn = 0;
  for (size_t queue = 0; queue < plan->lones.count; queue++) {
    if (!plan->lones.queues[queue]) continue;
    const Answer *const answers = lone_solve(plan->lones.queues[queue], calculator.arena, solution);
    const Calculator adder = {&arenas[turn++ % 2], calculator.precision};
    arena_reset(adder.arena);
    for (size_t i = 0; i < totals.count; i++) {
      Answer *const sum = &sums[totals.items[i]];
      if (answers[i].status != ANSWER_GIVEN) *sum = answers[i];
      if (sum->status != ANSWER_GIVEN) continue;
      const Real term = problem->accuracy.rational || real_is_int64(answers[i].value)
                            ? answers[i].value
                            : real_rounded(adder, answers[i].value);
      sum->value = totals.items[i] == TOTAL_EMPTY ? real_mul(adder, sum->value, term)
                                                  : real_add(adder, sum->value, term);
    }
  }
  for (size_t i = 0; i < TOTAL_COUNT; i++)
    if (sums[i].status == ANSWER_GIVEN) sums[i].value = real_copy(calculator.arena, sums[i].value);
  arena_free(&arenas[0]);
  arena_free(&arenas[1]);
}

static Answer whole_answer(const Network *network, const Question *question,
                           const Answer sums[TOTAL_COUNT], Calculator calculator) {
  const Real arrivals = network_arrivals(network, calculator.arena);
  if (question->metric == METRIC_THROUGHPUT) return answer_given(arrivals);
  if (question->metric == METRIC_LOSS) return answer_given(real_integer(0));
  const Answer sum = sums[total_for(question)];
  if (question->metric != METRIC_RESPONSE || sum.status != ANSWER_GIVEN) return sum;
  if (real_is_zero(arrivals)) return answer_refused(ANSWER_UNDEFINED, "no job arrives");
  return answer_given(real_div(calculator, sum.value, arrivals));
}

void open_network_solve(const Problem *problem, const ProductFormPlan *plan, Arena *arena,
                        Solution *solution) {
  if (!plan->flows) plan = finished_plan(problem, arena, solution);
  if (!plan) return;
  const Network *const network = &problem->model->network;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Calculator calculator = arithmetic_calculator(&arithmetic, arena);
  Answer sums[TOTAL_COUNT] = {answer_given(real_integer(0)), answer_given(real_integer(0)),
                              answer_given(real_integer(1))};
  solve_queues(problem, plan, calculator, solution, sums);
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    const size_t queue = question->part.index;
    Arithmetic used = arithmetic;
    if (needs_whole_law(question) && question->metric == METRIC_RESPONSE)
      solution->answers[i] = passage_answer(problem, plan, question, &used, arena);
    else if (needs_whole_law(question))
      solution->answers[i] =
          answer_given(open_jobs_answer(problem, plan->flows, question, &used, arena));
    else if (question->part.kind == PART_MODEL)
      solution->answers[i] = whole_answer(network, question, sums, calculator);
    else if (question->metric == METRIC_LOAD)
      solution->answers[i] =
          answer_given(open_flow_load(&network->queues[queue], plan->flows[queue], calculator));
    if (used.kind == ARITHMETIC_MPFR) solution->arithmetic = arithmetic_name(arena, &used);
  }
}
