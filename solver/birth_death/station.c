#include "solver/birth_death/station.h"

#include "solver/birth_death/counts.h"
#include "solver/birth_death/first_come.h"
#include "solver/birth_death/lowering.h"
#include "solver/birth_death/pollaczek.h"
#include "solver/birth_death/queue_process.h"
#include "solver/birth_death/service_law.h"
#include "solver/numeric/moments.h"

bool queue_has_line(const Queue *queue) {
  return queue_can_crowd(queue) && queue->discipline == DISCIPLINE_FCFS;
}

bool queue_needs_pollaczek(const Queue *queue) {
  return queue_has_line(queue) && queue->service.kind != DISTRIBUTION_EXPONENTIAL;
}

/* Every job leaves at the same rate, whether or not it is being served. */
static bool queue_has_poisson_jobs(const Queue *queue) {
  if (queue_limit(queue) != UNLIMITED) return false;
  return queue->servers == UNLIMITED ||
         (queue->impatient && real_compare(queue->patience.mean, queue->service.mean) == 0);
}

bool queue_has_formula(const Queue *queue, const Question *question) {
  if (queue_needs_pollaczek(queue)) return true;
  if (!queue_has_poisson_jobs(queue)) return false;
  const Metric metric = question->metric;
  if (metric == METRIC_JOBS) return !question_is_about_law(question);
  return metric == METRIC_EMPTY || (queue->servers == UNLIMITED && metric != METRIC_BUSY) ||
         (metric == METRIC_RESPONSE && question->statistic == STATISTIC_MEAN);
}

typedef struct {
  const Queue *queue;
  Accuracy accuracy;
  Calculator calculator;
  Real traffic; /* with a population, of each idle source */
  Law law;
} Station;

/* The weight of the states, each times its idle sources. */
static Real arrival_weight(Station *station, int64_t low, int64_t high) {
  const int64_t population = station->queue->population;
  if (population == UNLIMITED) return law_weight(&station->law, low, high);
  return law_shortfall(&station->law, low, high, population);
}

static int64_t last_open_state(const Queue *queue) {
  return queue_limit(queue) == UNLIMITED ? UNLIMITED : queue_limit(queue) - 1;
}

/* The rate of the arrivals that find at most `high` jobs. */
static Real arrival_rate(Station *station, int64_t high) {
  const Calculator calculator = station->calculator;
  const Queue *const queue = station->queue;
  if (high == UNLIMITED && queue->population == UNLIMITED) return queue->arrivals;
  return real_div(calculator,
                  real_mul(calculator, queue->arrivals, arrival_weight(station, 0, high)),
                  law_total(&station->law));
}

static Real admitted_rate(Station *station) {
  return arrival_rate(station, last_open_state(station->queue));
}

/* Of all arrivals, the share that are admitted, or else lost. */
static Real arrival_share(Station *station, bool admitted) {
  const Queue *const queue = station->queue;
  if (queue->capacity >= queue->population) return real_integer(admitted);
  const Real weight = admitted ? arrival_weight(station, 0, queue->capacity - 1)
                               : arrival_weight(station, queue->capacity, queue->capacity);
  return real_div(station->calculator, weight, arrival_weight(station, 0, UNLIMITED));
}

static Real mean_busy(Station *station) {
  const Queue *const queue = station->queue;
  if (queue->impatient && queue_has_line(queue)) return law_mean(&station->law, 0, queue->servers);
  return real_mul(station->calculator, admitted_rate(station), queue->service.mean);
}

static Offered offered_by(const Station *station) {
  const Queue *const queue = station->queue;
  Offered offered = {{queue->arrivals}};
  for (int k = 1; k < OFFERED_MOMENTS; k++)
    offered.moments[k] =
        distribution_has_moment(&queue->service, k)
            ? real_mul(station->calculator, queue->arrivals,
                       distribution_moment(station->calculator, &queue->service, k))
            : real_unknown();
  return offered;
}

static Real mean_waiting(Station *station) {
  const Queue *const queue = station->queue;
  if (!queue_has_line(queue)) return real_integer(0);
  if (!queue_needs_pollaczek(queue)) return law_mean(&station->law, queue->servers, UNLIMITED);
  const Offered offered = offered_by(station);
  return real_mul(station->calculator, queue->arrivals,
                  pollaczek_wait(station->calculator, &offered));
}

static Real mean_jobs(Station *station) {
  if (queue_needs_pollaczek(station->queue))
    return real_add(station->calculator, station->traffic, mean_waiting(station));
  return queue_has_poisson_jobs(station->queue) ? station->traffic
                                                : law_mean(&station->law, 0, UNLIMITED);
}

static Real chance_empty(Station *station) {
  const Calculator calculator = station->calculator;
  if (queue_needs_pollaczek(station->queue)) return real_complement(calculator, station->traffic);
  if (queue_has_poisson_jobs(station->queue)) return real_decay(calculator, station->traffic);
  return law_probability(&station->law, 0, 0);
}

static Real share_delayed(Station *station) {
  const Queue *const queue = station->queue;
  if (!queue_has_line(queue)) return real_integer(0);
  if (queue_needs_pollaczek(queue)) return station->traffic;
  return real_div(station->calculator,
                  arrival_weight(station, queue->servers, last_open_state(queue)),
                  arrival_weight(station, 0, last_open_state(queue)));
}

static Real share_abandoning(Station *station) {
  const Calculator calculator = station->calculator;
  if (!queue_has_line(station->queue) || !station->queue->impatient) return real_integer(0);
  return real_div(
      calculator, mean_waiting(station),
      real_mul(calculator, station->queue->patience.mean, arrival_rate(station, UNLIMITED)));
}

static Answer mean_answer(Station *station, Metric metric) {
  const Calculator calculator = station->calculator;
  const Queue *const queue = station->queue;
  switch (metric) {
  case METRIC_JOBS: return answer_given(mean_jobs(station));
  case METRIC_RESPONSE:
    return answer_per_job(calculator, mean_jobs(station), admitted_rate(station));
  case METRIC_WAITING: return answer_given(mean_waiting(station));
  case METRIC_WAIT:
    return answer_per_job(calculator, mean_waiting(station), admitted_rate(station));
  case METRIC_THROUGHPUT:
    return answer_given(real_div(calculator, mean_busy(station), queue->service.mean));
  case METRIC_BUSY: return answer_given(mean_busy(station));
  case METRIC_UTILIZATION:
    if (queue->servers == UNLIMITED) return answer_given(real_integer(0));
    return answer_given(real_over(calculator, mean_busy(station), queue->servers));
  case METRIC_DELAYED: return answer_given(share_delayed(station));
  case METRIC_EMPTY: return answer_given(chance_empty(station));
  case METRIC_LOSS: return answer_given(arrival_share(station, false));
  case METRIC_ABANDON: return answer_given(share_abandoning(station));
  default: return answer_no_such_metric();
  }
}

static Real pollaczek_variance(const Station *station, Metric metric) {
  const Calculator calculator = station->calculator;
  const Offered offered = offered_by(station);
  if (metric == METRIC_JOBS) return pollaczek_jobs_variance(calculator, &offered);
  if (metric == METRIC_BUSY)
    return real_mul(calculator, station->traffic, real_complement(calculator, station->traffic));
  const Real wait = pollaczek_wait_variance(calculator, &offered);
  if (metric == METRIC_WAIT) return wait;
  return real_add(calculator, wait, distribution_variance(calculator, &station->queue->service));
}

/* Of M/M/1 under ps, after Coffman, Muntz and Trotter: (2 + load) / (2 - load) times the mean
 * squared. */
static Real shared_response_variance(Station *station) {
  const Calculator calculator = station->calculator;
  const Real two = real_integer(2), mean = mean_answer(station, METRIC_RESPONSE).value;
  return real_mul(calculator, real_square(calculator, mean),
                  real_div(calculator, real_add(calculator, two, station->traffic),
                           real_sub(calculator, two, station->traffic)));
}

/* Of the admitted jobs. */
static Answer time_answer(Station *station, const Question *question) {
  const Queue *const queue = station->queue;
  Arena *const arena = station->calculator.arena;
  if (real_is_zero(queue->arrivals)) return mean_answer(station, question->metric);
  if (queue_has_line(queue)) {
    const Process found = queue_found_process(station->calculator, queue);
    return first_come_answer(queue, &found, question, station->accuracy, arena);
  }
  const Distribution none = {.kind = DISTRIBUTION_DETERMINISTIC, .mean = real_integer(0)};
  if (question->metric == METRIC_WAIT)
    return service_law_answer(&none, question, station->accuracy, arena);
  if (queue_can_crowd(queue)) return answer_given(shared_response_variance(station));
  return service_law_answer(&queue->service, question, station->accuracy, arena);
}

/* Waiting behind jobs of any size takes one more moment of the service than is asked for. */
static bool is_infinite(const Queue *queue, const Question *question) {
  const Metric metric = question->metric;
  return queue_needs_pollaczek(queue) &&
         (metric == METRIC_JOBS || metric == METRIC_WAITING || metric_is_time(metric)) &&
         !distribution_has_moment(&queue->service, question->statistic == STATISTIC_MEAN ? 2 : 3);
}

static Answer answer(Station *station, const Question *question) {
  const Queue *const queue = station->queue;
  if (is_infinite(queue, question)) return answer_heavy_tail();
  if (question->statistic == STATISTIC_MEAN) return mean_answer(station, question->metric);
  if (queue_needs_pollaczek(queue))
    return answer_given(pollaczek_variance(station, question->metric));
  if (metric_is_time(question->metric)) {
    Answer result = time_answer(station, question);
    if (question->statistic == STATISTIC_SERVICE_LEVEL && result.status == ANSWER_GIVEN)
      result.value = real_mul(station->calculator, result.value, arrival_share(station, true));
    return result;
  }
  if (queue_has_formula(queue, question)) return answer_given(station->traffic);
  const Count count = {question->metric == METRIC_BUSY ? queue->servers : UNLIMITED, 1};
  return count_answer(&station->law, count, question);
}

void station_solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  (void)chosen;
  const Queue *const queue = &problem->model->queue;
  const Calculator calculator = {arena, arithmetic_for(problem->accuracy).precision};
  const Process process = queue_process(calculator, queue);
  const Arithmetic arithmetic = process_arithmetic(&process, problem->accuracy);
  Station station = {
      .queue = queue,
      .accuracy = problem->accuracy,
      .calculator = calculator,
      .traffic = real_mul(calculator, queue->arrivals, queue->service.mean),
      .law = law_open(&process, &arithmetic, count_order(problem), arena),
  };
  bool exact = true;
  for (size_t i = 0; i < problem->question_count; i++) {
    const Answer result = solution->answers[i] = answer(&station, &problem->questions[i]);
    exact &= result.status != ANSWER_GIVEN || real_is_exact(result.value);
  }
  const Arithmetic used =
      arithmetic_for((Accuracy){problem->accuracy.bits, problem->accuracy.rational && exact});
  solution->arithmetic = arithmetic_name(arena, &used);
}
