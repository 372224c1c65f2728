/* An arrival finds the stationary law of the network with one job fewer (the arrival theorem), and
 * from there its visit is that of a lone queue. */
#include "solver/product_form/visit_law.h"

#include "solver/birth_death/first_come.h"
#include "solver/product_form/convolution.h"

enum { GUARD_BITS = 12, OPERATIONS_PER_JOB = 40 };

Answer visit_law_answer(const Problem *problem, const TrafficPlan *traffic,
                        const Question *question, Arena *arena) {
  Accuracy accuracy = problem->accuracy;
  accuracy.bits += GUARD_BITS;
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  const Convolution convolution = convolution_new(traffic, &arithmetic, problem->threads);
  const size_t others = convolution.population - 1;
  const Series marginal = convolution_marginal(&convolution, question->part.index, others);
  Arena scratch = {0};
  Real *const weights = ARENA_NEW(&scratch, Real, marginal.count);
  for (size_t n = 0; n < marginal.count; n++)
    weights[n] = scalar_to_real(&arithmetic, &scratch, &marginal.terms[n]);
  series_free(&arithmetic, marginal);
  convolution_free(&convolution);

  /* A station that has the network to itself holds every job. */
  const Process found =
      process_of_weights(weights, real_is_zero(weights[0]) ? (int64_t)others : 0, (int64_t)others);
  Answer answer = first_come_answer(&traffic->network->queues[question->part.index], &found,
                                    question, problem->accuracy, &scratch);
  answer.value = real_copy(arena, answer.value);
  arena_free(&scratch);
  return answer;
}

double visit_law_seconds(const Problem *problem, const Question *question) {
  const Arithmetic arithmetic = arithmetic_for((Accuracy){problem->accuracy.bits, false});
  return (double)problem->model->network.population * OPERATIONS_PER_JOB *
         (question->statistic == STATISTIC_QUANTILE ? QUANTILE_EVALUATIONS : 2) *
         arithmetic_seconds(&arithmetic, 0);
}
