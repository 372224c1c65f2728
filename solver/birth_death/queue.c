/* One queue. Its number of jobs is a birth-death process when every time is exponential, and has
 * the same law for any service time when no job waits its turn. M/G/1 has formulas of its own. */
#include "solver/birth_death/counts.h"
#include "solver/birth_death/first_come.h"
#include "solver/birth_death/lowering.h"
#include "solver/birth_death/queue_process.h"
#include "solver/birth_death/service_law.h"
#include "solver/birth_death/station.h"

static bool has_exponential_service(const Queue *queue) {
  return queue->service.kind == DISTRIBUTION_EXPONENTIAL;
}

static bool is_plain_single_server(const Queue *queue) {
  return queue->servers == 1 && queue_limit(queue) == UNLIMITED && !queue->impatient;
}

static const char *refuses_model(const Model *model) {
  const Queue *const queue = &model->queue;
  if (queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL) return "its arrivals are not Poisson";
  if (queue_has_line(queue) && queue->impatient && queue->patience.kind != DISTRIBUTION_EXPONENTIAL)
    return "its patience is not exponential";
  if (queue_needs_pollaczek(queue) && !is_plain_single_server(queue))
    return "jobs wait their turn for service that is not exponential, which is solved exactly only "
           "for one server with no capacity, population or patience";
  return NULL;
}

static const char *refuses_response(const Queue *queue, const Question *question) {
  const bool variance = question->statistic == STATISTIC_VARIANCE;
  if (!queue_can_crowd(queue))
    return variance || service_law_is_known(&queue->service) || real_is_zero(queue->arrivals)
               ? NULL
               : "it does not know the tail of this service time";
  if (queue_has_line(queue) ||
      (variance && is_plain_single_server(queue) && has_exponential_service(queue)))
    return NULL;
  return "under `ps` only the mean response is known exactly, and the variance of M/M/1";
}

static const char *refuses_question(const Model *model, const Question *question) {
  const Queue *const queue = &model->queue;
  if (question->statistic == STATISTIC_MEAN) return NULL;
  if (queue_needs_pollaczek(queue) && question_is_about_law(question))
    return "first-come M/G/1 has exact means and variances, but no exact probabilities or "
           "quantiles";
  return question->metric == METRIC_RESPONSE ? refuses_response(queue, question) : NULL;
}

static const char *method_of(const Queue *queue) {
  if (queue_needs_pollaczek(queue)) return "pollaczek-khinchine";
  if (queue->servers == UNLIMITED) return "infinite-server";
  if (queue->discipline == DISCIPLINE_PS && queue_can_crowd(queue)) return "processor-sharing";
  if (queue->population != UNLIMITED) return "finite-source";
  if (queue->capacity == queue->servers) return "erlang-b";
  if (queue->impatient) return "erlang-a";
  return queue->capacity == UNLIMITED ? "erlang-c" : "finite-capacity";
}

static const char *reason_of(const Queue *queue) {
  if (queue_needs_pollaczek(queue))
    return "Poisson arrivals wait for one server, with unlimited room";
  return has_exponential_service(queue)
             ? "every time is exponential, so the number of jobs is a birth-death process"
             : "no job waits its turn, so the number of jobs depends only on the mean service time";
}

static Plan plan(const Problem *problem, Arena *arena) {
  const Queue *const queue = &problem->model->queue;
  const Calculator calculator = {arena, arithmetic_for(problem->accuracy).precision};
  Plan chosen = {.method = method_of(queue), .why = reason_of(queue)};
  bool sums = false;
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    if (queue_has_formula(queue, question)) continue;
    sums = true;
    if (question->statistic == STATISTIC_MEAN || !metric_is_time(question->metric) ||
        !queue_has_line(queue))
      continue;
    const Process found = queue_found_process(calculator, queue);
    chosen.cost.seconds +=
        first_come_cost(queue, &found, question, problem->accuracy, arena).seconds;
  }
  if (sums) {
    const Process process = queue_process(calculator, queue);
    const Cost cost = count_cost(problem, &process, 1, arena);
    chosen.cost = (Cost){chosen.cost.seconds + cost.seconds, cost.bytes};
  }
  return chosen;
}

const Backend QUEUE_LOWERING = {
    .refuses_question = refuses_question,
    .refuses_model = refuses_model,
    .plan = plan,
    .solve = station_solve,
};
