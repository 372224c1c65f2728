/* Networks whose stationary law is a product with a factor for each queue. */
#include "solver/product_form/convolution.h"
#include "solver/product_form/passage.h"

static const char *refuses_queue(const Network *network, size_t index) {
  const Queue *const queue = &network->queues[index];
  if (queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL)
    return "a queue's arrivals are not Poisson";
  if (queue->capacity != UNLIMITED) return "a queue has a `capacity`";
  if (queue->impatient && queue->servers != UNLIMITED) return "a queue has a `patience`";
  if (queue->service.kind != DISTRIBUTION_EXPONENTIAL && queue->discipline != DISCIPLINE_PS &&
      !queue_is_delay(network, index))
    return "a first-come queue's service is not exponential";
  return NULL;
}

static const char *refuses_model(const Model *model) {
  if (model->kind != MODEL_NETWORK) return "it is not a network";
  const char *refusal = NULL;
  for (size_t i = 0; i < model->network.queue_count && !refusal; i++)
    refusal = refuses_queue(&model->network, i);
  return refusal;
}

static const char *refuses_question(const Model *model, const Question *question) {
  if (question->statistic == STATISTIC_MEAN || !metric_is_time(question->metric)) return NULL;
  if (question->part.kind == PART_MODEL) return passage_refusal(&model->network);
  const Queue *const queue = &model->network.queues[question->part.index];
  if (queue_is_delay(&model->network, question->part.index))
    return lone_refusal(model, question, UNLIMITED);
  if (queue->discipline == DISCIPLINE_PS && question->metric == METRIC_RESPONSE)
    return "only the mean of the response at a network's `ps` queue is known exactly";
  return lone_refusal(model, question, queue->servers);
}

static Plan plan(const Problem *problem, Arena *arena) {
  return problem->model->network.population == UNLIMITED ? open_network_plan(problem, arena)
                                                         : closed_network_plan(problem, arena);
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  solution->arithmetic = arithmetic_name(arena, &arithmetic);
  if (problem->model->network.population == UNLIMITED)
    open_network_solve(problem, chosen->product_form, arena, solution);
  else
    closed_network_solve(problem, chosen->product_form, arena, solution);
}

const Backend PRODUCT_FORM_BACKEND = {.id = BACKEND_PRODUCT_FORM,
                                      .refuses_question = refuses_question,
                                      .refuses_model = refuses_model,
                                      .plan = plan,
                                      .solve = solve};
