/* Waits and responses, against the Markov chain of one tagged job. */
#include "tests/solver/birth_death/oracle.h"

#include <math.h>

TestSuite(times, .init = oracle_open, .fini = oracle_close);

/* Phase 0 is service, and phase k > 0 is waiting with k - 1 others ahead. */
typedef struct {
  Table start;
  Real *forward, *leaving; /* the rates to the phase below, and of all moves */
  Real admitted;           /* share of arrivals */
} Tagged;

static Tagged tagged_job(const Queue *queue, int64_t last, Real first_weight) {
  const int64_t servers = queue->servers, phases = last > servers ? last - servers : 0;
  Tagged job = {table_new(phases), table_new(phases).chances, table_new(phases).chances};
  const Real service = real_inverse(oracle_calculator(), queue->service.mean);
  const Real patience =
      queue->impatient ? real_inverse(oracle_calculator(), queue->patience.mean) : real_integer(0);
  job.leaving[0] = service;
  for (int64_t k = 1; k <= phases; k++) {
    job.forward[k] = k > 1 ? job.leaving[k - 1] : product_of(service, real_integer(servers));
    job.leaving[k] = sum_of(job.forward[k], patience);
  }
  Real weight = first_weight, admitted = real_integer(0), births = admitted;
  for (int64_t n = 0; n <= last; n++) {
    const int64_t sources = queue->population == UNLIMITED ? 1 : queue->population - n;
    births = product_of(weight, product_of(queue->arrivals, real_integer(sources)));
    if (n == last) break;
    const int64_t phase = n < servers ? 0 : n - servers + 1;
    job.start.chances[phase] = sum_of(job.start.chances[phase], births);
    admitted = sum_of(admitted, births);
    weight =
        quotient_of(births, phase ? job.leaving[phase] : product_of(service, real_integer(n + 1)));
  }
  job.admitted = quotient_of(admitted, sum_of(admitted, births));
  table_normalise(job.start);
  return job;
}

typedef struct {
  Real waiting, serving, started;
} Chances;

/* By uniformisation, with enough terms for a remainder below 2^-250 of the result. */
static Chances chances_at(const Tagged *job, Real time) {
  const Calculator calculator = oracle_calculator();
  const int64_t phases = job->start.last;
  const Real rate = sum_of(job->leaving[phases], job->leaving[0]), due = product_of(rate, time);
  const Table now = table_new(phases);
  for (int64_t k = 0; k <= phases; k++)
    now.chances[k] = real_widen(calculator, job->start.chances[k], 250);
  Real term = real_exp(calculator, real_negate(calculator, due)), started = now.chances[0];
  Chances sums = {real_integer(0), real_integer(0), real_integer(0)};
  for (int step = 1; step < 120 + (int)(4 * real_to_double(due)); step++) {
    sums.waiting = sum_of(sums.waiting,
                          product_of(term, real_sum(calculator, now.chances + 1, (size_t)phases)));
    sums.serving = sum_of(sums.serving, product_of(term, now.chances[0]));
    sums.started = sum_of(sums.started, product_of(term, started));
    for (int64_t k = 0; k <= phases; k++) {
      const Real stays = product_of(now.chances[k], difference_of(rate, job->leaving[k]));
      const Real comes =
          k < phases ? product_of(now.chances[k + 1], job->forward[k + 1]) : real_integer(0);
      if (k == 0) started = sum_of(started, quotient_of(comes, rate));
      now.chances[k] = quotient_of(sum_of(stays, comes), rate);
    }
    term = real_over(calculator, product_of(term, due), step);
  }
  return sums;
}

/* By the first move out of each phase. */
static Real variance_of(const Tagged *job, bool response) {
  Real mean = real_integer(0), square = mean, all_mean = mean, all_square = mean;
  for (int64_t k = !response; k <= job->start.last; k++) {
    mean = quotient_of(sum_of(real_integer(1), product_of(job->forward[k], mean)), job->leaving[k]);
    square = quotient_of(sum_of(sum_of(mean, mean), product_of(job->forward[k], square)),
                         job->leaving[k]);
    all_mean = sum_of(all_mean, product_of(job->start.chances[k], mean));
    all_square = sum_of(all_square, product_of(job->start.chances[k], square));
  }
  return difference_of(all_square, product_of(all_mean, all_mean));
}

static Question beyond(Metric metric, Real time) {
  return (Question){
      .metric = metric, .statistic = STATISTIC_PROBABILITY, .times = {time, .endless = true}};
}

static Question within(Metric metric, Real low, Real high) {
  return (Question){.metric = metric,
                    .statistic = STATISTIC_PROBABILITY,
                    .times = {low, high, .includes_low = true, .includes_high = true}};
}

static Question at(Statistic statistic, Metric metric, Real argument) {
  return (Question){.metric = metric, .statistic = statistic, .argument = argument};
}

/* The quantile at the level that `time` reaches must be that time. */
static void check_inverse(const Model *model, Metric metric, Real time, Real tail) {
  const Calculator calculator = oracle_calculator();
  const Real level = real_complement(calculator, real_middle(calculator.arena, tail));
  if (real_is_zero(tail) || real_log2_estimate(level) < -40) return;
  check(model, at(STATISTIC_QUANTILE, metric, level), real_widen(calculator, time, 180));
}

static void check_times(const Model *model, const Tagged *job, Real time) {
  const Real zero = real_integer(0), one = real_integer(1);
  const Chances chances = chances_at(job, time);
  const Real present = sum_of(chances.waiting, chances.serving);
  check(model, beyond(METRIC_WAIT, time), chances.waiting);
  check(model, beyond(METRIC_RESPONSE, time), present);
  check(model, within(METRIC_WAIT, zero, time), difference_of(one, chances.waiting));
  check(model, within(METRIC_RESPONSE, zero, time), difference_of(one, present));
  check(model, within(METRIC_WAIT, zero, zero), job->start.chances[0]);
  check(model, at(STATISTIC_SERVICE_LEVEL, METRIC_WAIT, time),
        product_of(chances.started, job->admitted));
  check(model, at(STATISTIC_VARIANCE, METRIC_WAIT, zero), variance_of(job, false));
  check(model, at(STATISTIC_VARIANCE, METRIC_RESPONSE, zero), variance_of(job, true));
  check_inverse(model, METRIC_WAIT, time, chances.waiting);
  check_inverse(model, METRIC_RESPONSE, time, present);
}

Test(times, of_finite_queues_agree_with_a_tagged_job) {
  Random random = {3};
  for (int trial = 0; trial < 48; trial++) {
    const int servers = random_between(&random, 1, 4);
    const int last =
        servers + (trial % 3 ? random_between(&random, 0, 6) : random_between(&random, 34, 40));
    Model model =
        queue_model(real_fraction(random_between(&random, 1, 4 * servers), 2), servers, last);
    Queue *const queue = &model.queue;
    if (trial % 4 == 1 || trial % 8 == 2) {
      queue->population = last + random_between(&random, 0, 3);
      queue->arrivals = quotient_of(queue->arrivals, real_integer(last));
    }
    queue->impatient = trial % 4 == 2;
    queue->patience = exponential_of(random_fraction(&random, 9, 2));
    const Tagged job = tagged_job(queue, last, real_integer(1));
    check_times(&model, &job, random_fraction(&random, 6, 4));
  }
}

Test(times, minds_loads_at_which_the_formulas_change) {
  for (int arrivals = 1; arrivals <= 3; arrivals++) {
    const Model model = queue_model(real_integer(arrivals), 2, 40);
    const Tagged job = tagged_job(&model.queue, 40, real_integer(1));
    check_times(&model, &job, real_integer(25));
    check_times(&model, &job, real_fraction(1, 1000));
  }
}

Test(times, of_endless_queues_agree_with_a_tagged_job) {
  const Real nearly_one = real_widen(oracle_calculator(), real_integer(1), 250);
  for (int trial = 0; trial < 4; trial++) {
    Model model =
        queue_model(real_fraction(trial < 2 ? 1 : 12, 2 - trial % 2), 1 + trial, UNLIMITED);
    model.queue.impatient = trial >= 2;
    model.queue.patience = exponential_of(real_fraction(trial, 2));
    Tagged job = tagged_job(&model.queue, trial < 2 ? 300 : 130, nearly_one);
    job.admitted = real_integer(1);
    check_times(&model, &job, real_fraction(1, 2));
  }
}

Test(times, near_a_load_of_one_are_exponential) {
  const Calculator calculator = oracle_calculator();
  const Real tiny = real_fraction(1, 1000000000000);
  const Model model = queue_model(real_complement(calculator, tiny), 1, UNLIMITED);
  const Real time = quotient_of(real_log(calculator, tiny), real_negate(calculator, tiny));
  check(&model, at(STATISTIC_QUANTILE, METRIC_RESPONSE, real_complement(calculator, tiny)), time);
  const Real low = real_integer(30000000000000), high = sum_of(low, tiny);
  check(&model, within(METRIC_RESPONSE, low, high),
        difference_of(real_exp(calculator, real_integer(-30)),
                      real_exp(calculator, product_of(high, real_negate(calculator, tiny)))));
}

/* Every job leaves at rate 1, waiting or not, so its response is exponential. */
Test(times, in_deep_overload_with_patience_like_service) {
  Model model = queue_model(real_integer(9000), 1000, UNLIMITED);
  model.queue.impatient = true;
  model.queue.patience = model.queue.service;
  for (int time = 1; time <= 4; time++)
    check(&model, beyond(METRIC_RESPONSE, real_integer(time)),
          real_exp(oracle_calculator(), real_integer(-time)));
  check(&model, at(STATISTIC_VARIANCE, METRIC_RESPONSE, real_integer(0)),
        real_widen(oracle_calculator(), real_integer(1), 300));
}

static void check_tail(Distribution service, double expected) {
  Model model = queue_model(real_integer(5), UNLIMITED, UNLIMITED);
  model.queue.service = service;
  const Real tail =
      answer_to(&model, beyond(METRIC_RESPONSE, real_fraction(5, 2)), (Accuracy){200}).value;
  cr_assert_float_eq(real_to_double(tail), expected, 1e-14, "kind %d", service.kind);
  if (!real_is_exact(tail)) check_inverse(&model, METRIC_RESPONSE, real_fraction(5, 2), tail);
  check(&model, beyond(METRIC_WAIT, real_integer(0)), real_integer(0));
}

Test(times, are_the_service_time_where_no_job_waits) {
  const Real two = real_integer(2), three = real_integer(3), points[] = {real_integer(1), three};
  check_tail(exponential_of(two), exp(-1.25));
  check_tail((Distribution){DISTRIBUTION_DETERMINISTIC, two}, 0);
  check_tail((Distribution){DISTRIBUTION_ERLANG, two, two}, 3.5 * exp(-2.5));
  const double p = (1 + sqrt(0.8)) / 2;
  check_tail((Distribution){DISTRIBUTION_HYPEREXPONENTIAL, two, three},
             p * exp(-2.5 * p) + (1 - p) * exp(-2.5 * (1 - p)));
  check_tail((Distribution){DISTRIBUTION_PARETO, two, three}, pow(4 / 3. / 2.5, 3));
  check_tail((Distribution){DISTRIBUTION_WEIBULL, two, three}, exp(-pow(1.25 * tgamma(4 / 3.), 3)));
  check_tail((Distribution){DISTRIBUTION_UNIFORM, two, two, points, 2}, 0.25);
  Model model = queue_model(real_integer(5), 2, 2);
  model.queue.service = (Distribution){DISTRIBUTION_EMPIRICAL, two, two, points, 2};
  check(&model, at(STATISTIC_QUANTILE, METRIC_RESPONSE, real_fraction(1, 2)), points[0]);
  check(&model, at(STATISTIC_QUANTILE, METRIC_RESPONSE, real_fraction(2, 3)), points[1]);
  check(&model, within(METRIC_RESPONSE, three, three), real_fraction(1, 2));
}

Test(times, of_many_sources_in_overload_are_a_poisson_sum) {
  enum { SOURCES = 3000 };
  Model model = queue_model(real_fraction(1, 50), 2, UNLIMITED);
  model.queue.population = SOURCES;
  const Calculator calculator = oracle_calculator();
  /* P(wait > t) is in proportion to P(Poisson(2 t + 100) <= SOURCES - 3), and nearly all wait. */
  for (int time = 1200; time <= 2400; time += 300) {
    const Real mean = real_integer(2 * time + 100);
    Real term = real_exp(calculator, real_negate(calculator, mean)), sum = real_integer(0);
    for (int i = 1; i <= SOURCES - 2; i++) {
      sum = sum_of(sum, term);
      term = real_over(calculator, product_of(term, mean), i);
    }
    check(&model, beyond(METRIC_WAIT, real_integer(time)), sum);
    check(&model, at(STATISTIC_SERVICE_LEVEL, METRIC_WAIT, real_integer(time)),
          real_complement(calculator, sum));
  }
}
