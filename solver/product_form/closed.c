/* A closed network's metrics, from its normalising constants G(n). */
#include "solver/numeric/count_law.h"
#include "solver/product_form/convolution.h"
#include "solver/product_form/product_form.h"
#include "solver/product_form/visit_law.h"

#include <stdlib.h>

/* What takes a station's own share of the convolution. */
typedef struct {
  Real empty, delayed, waiting;
} StationMeans;

typedef struct {
  StationVisitor visitor;
  Convolution convolution;
  Calculator calculator;
  Scalar *constants; /* G(N) and G(N - 1) */
  StationMeans *stations;
  Series marginal; /* the latest */
  size_t marginal_queue;
} Closed;

static Real ratio_to_real(const Closed *closed, const Scalar *top, const Scalar *bottom) {
  const Arithmetic *const arithmetic = &closed->convolution.arithmetic;
  Scalar *const ratio = scalars_new(arithmetic, 1);
  scalar_div(arithmetic, ratio, top, bottom);
  const Real real = scalar_to_real(arithmetic, closed->calculator.arena, ratio);
  scalars_free(arithmetic, ratio, 1);
  return real;
}

/* factor * (term n of the factors) / G(jobs), where jobs is N - `fewer`. */
static Real term_over_constant(const Closed *closed, const Scalar *factor, Factors factors,
                               size_t n, size_t fewer) {
  const Arithmetic *const arithmetic = &closed->convolution.arithmetic;
  Scalar *const term = scalars_new(arithmetic, 1);
  series_product_term(arithmetic, term, factors.heads, factors.rest, n);
  if (factor) scalar_mul(arithmetic, term, term, factor);
  const Real real = ratio_to_real(closed, term, &closed->constants[fewer]);
  scalars_free(arithmetic, term, 1);
  return real;
}

/* From c jobs on, the station's weights w(n) are geometric. So the states in which an arrival waits
 * have the series w(c) z^c / (1 - ratio z), and the jobs waiting w(c + 1) z^(c + 1) over its
 * square. */
static void visit_station(StationVisitor *visitor, size_t queue, Factors others) {
  const Closed *const closed = (const Closed *)visitor;
  const Convolution *const convolution = &closed->convolution;
  const Arithmetic *const arithmetic = &convolution->arithmetic;
  const Queue *const station = &convolution->network->queues[queue];
  StationMeans *const means = &closed->stations[queue];
  const size_t servers = (size_t)station->servers, beyond = convolution->population - servers - 1;
  const Series weights =
      series_of_queue(arithmetic, &convolution->demands[queue], station->servers, servers + 2);
  means->empty = term_over_constant(closed, NULL, others, convolution->population, 0);
  series_apply_ratio(arithmetic, others.rest, &convolution->ratios[queue]);
  means->delayed = term_over_constant(closed, &weights.terms[servers], others, beyond, 1);
  series_apply_ratio(arithmetic, others.rest, &convolution->ratios[queue]);
  means->waiting = term_over_constant(closed, &weights.terms[servers + 1], others, beyond, 0);
  series_free(arithmetic, weights);
}

/* Nobody is there when all are elsewhere. */
static Real delay_empty(const Closed *closed, size_t queue) {
  const Factors others = convolution_without(&closed->convolution, queue);
  const Real empty = term_over_constant(closed, NULL, others, closed->convolution.population, 0);
  factors_free(&closed->convolution.arithmetic, others);
  return empty;
}

/* So much of something in each cycle, per unit of time. */
static Real per_time(const Closed *closed, const Scalar *amount) {
  const Arithmetic *const arithmetic = &closed->convolution.arithmetic;
  Scalar *const top = scalars_new(arithmetic, 1);
  scalar_mul(arithmetic, top, amount, &closed->constants[1]);
  const Real real = ratio_to_real(closed, top, &closed->constants[0]);
  scalars_free(arithmetic, top, 1);
  return real;
}

static Real queue_mean(const Closed *closed, size_t index, Metric metric) {
  const Convolution *const convolution = &closed->convolution;
  const Calculator calculator = closed->calculator;
  const Queue *const queue = &convolution->network->queues[index];
  const bool delay = queue_is_delay(convolution->network, index);
  const Real zero = real_integer(0), waiting = delay ? zero : closed->stations[index].waiting;
  /* Under `ps` the jobs beyond the servers are being served too, more slowly. */
  const bool waits = !delay && queue->discipline != DISCIPLINE_PS;
  const Real throughput = per_time(closed, &convolution->visits[index]);
  switch (metric) {
  case METRIC_JOBS:
    return real_add(calculator, per_time(closed, &convolution->demands[index]), waiting);
  case METRIC_RESPONSE:
    return real_add(calculator, queue->service.mean, real_div(calculator, waiting, throughput));
  case METRIC_THROUGHPUT: return throughput;
  case METRIC_WAIT: return waits ? real_div(calculator, waiting, throughput) : zero;
  case METRIC_WAITING: return waits ? waiting : zero;
  case METRIC_DELAYED: return waits ? closed->stations[index].delayed : zero;
  case METRIC_EMPTY: return delay ? delay_empty(closed, index) : closed->stations[index].empty;
  case METRIC_LOAD:
  case METRIC_UTILIZATION: return per_time(closed, &convolution->ratios[index]);
  default: return zero; /* the loss, and those who abandon */
  }
}

static Real whole_answer(const Closed *closed, const Question *question) {
  const int64_t population = closed->convolution.network->population;
  if (question->statistic == STATISTIC_PROBABILITY)
    return real_integer(question->counts.low <= population && population <= question->counts.high);
  if (question->statistic == STATISTIC_VARIANCE) return real_integer(0);
  if (question->metric == METRIC_JOBS) return real_integer(population);
  if (question->metric == METRIC_EMPTY || question->metric == METRIC_LOSS) return real_integer(0);
  const Real throughput = ratio_to_real(closed, &closed->constants[1], &closed->constants[0]);
  if (question->metric == METRIC_THROUGHPUT) return throughput;
  return real_div(closed->calculator, real_integer(population), throughput);
}

static Real jobs_law_answer(Closed *closed, const Question *question) {
  const Convolution *const convolution = &closed->convolution;
  if (closed->marginal_queue != question->part.index) {
    series_free(&convolution->arithmetic, closed->marginal);
    closed->marginal_queue = question->part.index;
    closed->marginal =
        convolution_marginal(convolution, question->part.index, convolution->population);
  }
  return count_weights_answer(&convolution->arithmetic, closed->marginal, NULL, question,
                              closed->calculator.arena);
}

static void find_constants(Closed *closed, const ProductFormPlan *plan) {
  const Convolution *const convolution = &closed->convolution;
  const Factors all = convolution_without(convolution, NO_INDEX);
  for (size_t fewer = 0; fewer < 2; fewer++)
    series_product_term(&convolution->arithmetic, &closed->constants[fewer], all.heads, all.rest,
                        convolution->population - fewer);
  factors_free(&convolution->arithmetic, all);
  convolution_each_station(convolution, plan->wanted, &closed->visitor);
}

void closed_network_solve(const Problem *problem, const ProductFormPlan *plan, Arena *arena,
                          Solution *solution) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  Closed closed = {.visitor = {visit_station},
                   .convolution = convolution_new(&plan->traffic, &arithmetic, problem->threads),
                   .calculator = arithmetic_calculator(&arithmetic, arena),
                   .constants = scalars_new(&arithmetic, 2),
                   .stations = MEMORY_NEW(StationMeans, plan->lones.count),
                   .marginal_queue = NO_INDEX};
  if (plan->needs_constants) find_constants(&closed, plan);
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    Answer *const answer = &solution->answers[i];
    switch (plan->ways[i]) {
    case CLOSED_WHOLE: *answer = answer_given(whole_answer(&closed, question)); break;
    case CLOSED_MEAN:
      *answer = answer_given(queue_mean(&closed, question->part.index, question->metric));
      break;
    case CLOSED_JOBS_LAW: *answer = answer_given(jobs_law_answer(&closed, question)); break;
    case CLOSED_VISIT_LAW:
      *answer = visit_law_answer(problem, &plan->traffic, question, arena);
      break;
    case CLOSED_ZERO: *answer = answer_given(real_integer(0)); break;
    case CLOSED_ALONE: break;
    }
  }
  for (size_t queue = 0; queue < plan->lones.count; queue++)
    if (plan->lones.queues[queue]) lone_solve(plan->lones.queues[queue], arena, solution);
  series_free(&arithmetic, closed.marginal);
  free(closed.stations);
  scalars_free(&arithmetic, closed.constants, 2);
  convolution_free(&closed.convolution);
}
