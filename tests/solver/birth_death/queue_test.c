#include "tests/solver/birth_death/oracle.h"

#include "solver/structure/stability.h"

#include <string.h>

TestSuite(queue, .init = oracle_open, .fini = oracle_close);

static Question mean(Metric metric) {
  return mean_of(PART_MODEL, 0, metric);
}

static Question variance(Metric metric) {
  return (Question){.metric = metric, .statistic = STATISTIC_VARIANCE};
}

static Question chance_of_jobs(int64_t low, int64_t high) {
  return (Question){.statistic = STATISTIC_PROBABILITY, .counts = {low, high}};
}

static Real arrival_rate(const Queue *queue, int64_t n) {
  if (queue->population == UNLIMITED) return queue->arrivals;
  return product_of(queue->arrivals, real_integer(queue->population - n));
}

static Real service_rate(const Queue *queue, int64_t n) {
  return quotient_of(real_integer(n < queue->servers ? n : queue->servers), queue->service.mean);
}

static Real abandon_rate(const Queue *queue, int64_t n) {
  if (!queue->impatient || n <= queue->servers) return real_integer(0);
  return quotient_of(real_integer(n - queue->servers), queue->patience.mean);
}

static Table table_of(const Queue *queue, int64_t last, Real first_weight) {
  const Table table = table_new(last);
  table.chances[0] = first_weight;
  for (int64_t n = 1; n <= last; n++)
    table.chances[n] = quotient_of(product_of(table.chances[n - 1], arrival_rate(queue, n - 1)),
                                   sum_of(service_rate(queue, n), abandon_rate(queue, n)));
  table_normalise(table);
  return table;
}

static void check_means(const Model *model, Table table) {
  const Queue *const queue = &model->queue;
  Real offered = real_integer(0), lost = offered, delayed = offered, served = offered;
  Real abandoned = offered, waiting = offered;
  for (int64_t n = 0; n <= table.last; n++) {
    const Real chance = table.chances[n], arrivals = product_of(chance, arrival_rate(queue, n));
    offered = sum_of(offered, arrivals);
    served = sum_of(served, product_of(chance, service_rate(queue, n)));
    abandoned = sum_of(abandoned, product_of(chance, abandon_rate(queue, n)));
    if (n == queue->capacity) lost = arrivals;
    if (n < queue->servers || queue->discipline == DISCIPLINE_PS) continue;
    if (n < queue->capacity) delayed = sum_of(delayed, arrivals);
    waiting = sum_of(waiting, product_of(chance, real_integer(n - queue->servers)));
  }
  const Real admitted = difference_of(offered, lost);
  check(model, mean(METRIC_EMPTY), table.chances[0]);
  check(model, mean(METRIC_THROUGHPUT), served);
  check(model, mean(METRIC_RESPONSE), quotient_of(table_moment(table, 1), admitted));
  check(model, mean(METRIC_WAITING), waiting);
  check(model, mean(METRIC_WAIT), quotient_of(waiting, admitted));
  check(model, mean(METRIC_DELAYED), quotient_of(delayed, admitted));
  check(model, mean(METRIC_LOSS), quotient_of(lost, offered));
  check(model, mean(METRIC_ABANDON), quotient_of(abandoned, offered));
  check(model, mean(METRIC_UTILIZATION),
        queue->servers == UNLIMITED ? real_integer(0)
                                    : quotient_of(served, service_rate(queue, queue->servers)));
}

static Model random_finite_queue(Random *random, int size) {
  const int servers = random_between(random, 1, size),
            room = random_between(random, -size / 4, size);
  Model model = queue_model(real_integer(1), servers, servers + (room > 0 ? room : 0));
  Queue *const queue = &model.queue;
  queue->service.mean = random_fraction(random, 5, 5);
  queue->arrivals = product_of(service_rate(queue, servers), random_fraction(random, 6, 6));
  if (random_between(random, 0, 1)) {
    queue->population = random_between(random, 1, 2 * size);
    queue->arrivals = quotient_of(queue->arrivals, real_integer(size));
    if (random_between(random, 0, 1)) queue->capacity = UNLIMITED;
    if (random_between(random, 0, 7) == 0) queue->servers = queue->capacity = UNLIMITED;
  }
  const int kind = random_between(random, 0, 4);
  queue->impatient = kind < 2;
  queue->patience = exponential_of(random_fraction(random, 9, 4));
  if (kind == 2) queue->discipline = DISCIPLINE_PS;
  if (kind == 2) queue->service.kind = DISTRIBUTION_DETERMINISTIC;
  return model;
}

Test(queue, finite_ones_agree_with_a_sum_over_states) {
  Random random = {1};
  for (int trial = 0; trial < 150; trial++) {
    const Model model = random_finite_queue(&random, trial % 5 ? 5 : 120);
    const Queue *const queue = &model.queue;
    const int64_t last = queue->capacity < queue->population ? queue->capacity : queue->population;
    const Table table = table_of(queue, last, real_integer(1));
    check_means(&model, table);
    check_law(&model, mean(METRIC_JOBS), table, &random);
  }
}

/* An enclosure of 1, wide enough to cover the states that a table leaves out. */
static Real nearly_one(void) {
  return real_widen(oracle_calculator(), real_integer(1), 250);
}

Test(queue, endless_ones_agree_with_a_long_sum) {
  Random random = {2};
  for (int trial = 0; trial < 30; trial++) {
    const int servers = random_between(&random, 1, 60);
    Model model = queue_model(real_fraction(servers, random_between(&random, 2, 4)),
                              trial % 6 ? servers : UNLIMITED, UNLIMITED);
    if (trial % 2) {
      model.queue.arrivals = product_of(model.queue.arrivals, real_integer(3));
      model.queue.impatient = true;
      model.queue.patience = exponential_of(random_fraction(&random, 2, 2));
    }
    const Table table = table_of(&model.queue, 900, nearly_one());
    check_means(&model, table);
    check(&model, mean(METRIC_JOBS), table_moment(table, 1));
    check(&model, variance(METRIC_JOBS), table_variance(table));
    check(&model, chance_of_jobs(300, UNLIMITED),
          real_sum(oracle_calculator(), table.chances + 300, 601));
  }
}

Test(queue, far_states_of_a_large_one_keep_their_digits) {
  enum { LAST = 60000 };
  Model model = queue_model(real_fraction(3, 5), 20000, UNLIMITED);
  model.queue.population = LAST;
  model.queue.impatient = true;
  model.queue.patience = exponential_of(real_fraction(7, 3));
  const Table table = table_of(&model.queue, LAST, nearly_one());
  for (int64_t n = 0; n <= LAST; n += 5000) check(&model, chance_of_jobs(n, n), table.chances[n]);
  check(&model, mean(METRIC_JOBS), table_moment(table, 1));
}

Test(queue, a_load_near_one_has_its_closed_forms) {
  const Calculator calculator = oracle_calculator();
  for (int digits = 12; digits <= 40; digits += 28) {
    const Real gap = real_power(calculator, real_integer(10), -digits);
    const Real load = real_complement(calculator, gap);
    const Model model = queue_model(load, 1, UNLIMITED);
    check(&model, mean(METRIC_JOBS), quotient_of(load, gap));
    check(&model, variance(METRIC_JOBS), quotient_of(load, product_of(gap, gap)));
    const Real log_load = real_log(calculator, load);
    check(&model, chance_of_jobs(1000000000000000, UNLIMITED),
          real_exp(calculator, real_times(calculator, log_load, 1000000000000000)));
    const Real steps = quotient_of(real_log(calculator, real_fraction(1, 100)), log_load);
    const Question quantile = {.statistic = STATISTIC_QUANTILE, .argument = real_fraction(99, 100)};
    check(&model, quantile, real_widen(calculator, real_floor(calculator, steps), 300));
  }
}

Test(queue, a_load_of_one_or_more_fits_any_capacity) {
  const int64_t capacity = 1000000000000000;
  const Model level = queue_model(real_integer(1), 1, capacity);
  check(&level, mean(METRIC_JOBS), real_integer(capacity / 2));
  check(&level, mean(METRIC_LOSS), real_fraction(1, capacity + 1));
  const Model flooded = queue_model(real_integer(3), 1, capacity);
  check(&flooded, mean(METRIC_LOSS), product_of(nearly_one(), real_fraction(2, 3)));
  const Real power =
      real_power(oracle_calculator(), product_of(nearly_one(), real_integer(3)), -capacity);
  check(&flooded, mean(METRIC_EMPTY), product_of(power, real_fraction(2, 3)));
}

Test(queue, without_arrivals_is_empty) {
  for (int64_t capacity = 3; capacity > 0; capacity = capacity == 3 ? UNLIMITED : 0) {
    const Model model = queue_model(real_integer(0), 2, capacity);
    const Metric zeros[] = {METRIC_JOBS,    METRIC_THROUGHPUT, METRIC_LOSS,       METRIC_WAITING,
                            METRIC_DELAYED, METRIC_ABANDON,    METRIC_UTILIZATION};
    for (size_t i = 0; i < COUNT_OF(zeros); i++) check(&model, mean(zeros[i]), real_integer(0));
    check(&model, mean(METRIC_EMPTY), real_integer(1));
    cr_assert_eq(answer_to(&model, mean(METRIC_RESPONSE), (Accuracy){35}).status, ANSWER_UNDEFINED);
  }
}

/* Each job brings two phases of rate 2, and the phases present are a Markov chain. */
Test(queue, one_server_with_erlang_service_agrees_with_its_phases) {
  Model model = queue_model(real_fraction(1, 2), 1, UNLIMITED);
  model.queue.service = (Distribution){DISTRIBUTION_ERLANG, real_integer(1), real_integer(2)};
  const Table phases = table_new(600), jobs = table_new(300);
  jobs.chances[0] = phases.chances[0] = nearly_one();
  for (int64_t k = 1; k <= phases.last; k++) {
    const Real below = k > 1 ? phases.chances[k - 2] : real_integer(0);
    phases.chances[k] = quotient_of(sum_of(phases.chances[k - 1], below), real_integer(4));
    jobs.chances[(k + 1) / 2] = sum_of(jobs.chances[(k + 1) / 2], phases.chances[k]);
  }
  table_normalise(phases);
  table_normalise(jobs);
  const Real found = table_moment(phases, 1), quarter = real_fraction(1, 4);
  const Real wait_variance = product_of(sum_of(found, table_variance(phases)), quarter);
  check(&model, mean(METRIC_JOBS), table_moment(jobs, 1));
  check(&model, mean(METRIC_WAIT), quotient_of(found, real_integer(2)));
  check(&model, variance(METRIC_JOBS), table_variance(jobs));
  check(&model, variance(METRIC_WAIT), wait_variance);
  check(&model, variance(METRIC_RESPONSE), sum_of(wait_variance, real_fraction(1, 2)));
  cr_assert_eq(answer_to(&model, chance_of_jobs(2, 2), (Accuracy){35}).status, ANSWER_UNAVAILABLE);
}

Test(queue, a_heavy_tail_leaves_some_answers_infinite) {
  Model model = queue_model(real_fraction(1, 2), 1, UNLIMITED);
  model.queue.service = (Distribution){DISTRIBUTION_PARETO, real_integer(1), real_integer(3)};
  check(&model, mean(METRIC_WAIT), real_fraction(2, 3));
  cr_assert_eq(answer_to(&model, variance(METRIC_JOBS), (Accuracy){35}).status, ANSWER_UNDEFINED);
  model.queue.service.shape = real_integer(2);
  cr_assert_eq(answer_to(&model, mean(METRIC_WAIT), (Accuracy){35}).status, ANSWER_UNDEFINED);
  check(&model, mean(METRIC_DELAYED), real_fraction(1, 2));
}

static Stability stability_of(Model model) {
  return queue_stability(&model, oracle_calculator().arena);
}

Test(queue, is_stable_below_a_load_of_one_or_when_it_limits_itself) {
  Model model = queue_model(real_integer(3), 3, UNLIMITED);
  cr_assert_eq(stability_of(model).verdict, STABILITY_UNSTABLE);
  cr_assert(strstr(stability_of(model).reason, "4 servers are needed"));
  cr_assert_eq(stability_of(queue_model(real_integer(3), 4, UNLIMITED)).verdict, STABILITY_STABLE);
  cr_assert_eq(stability_of(queue_model(real_integer(9), 3, 5)).verdict, STABILITY_STABLE);
  model.queue.service.kind = DISTRIBUTION_DETERMINISTIC;
  cr_assert_eq(stability_of(model).verdict, STABILITY_UNSTABLE);
  model.queue.interarrival = (Distribution){DISTRIBUTION_DETERMINISTIC, real_fraction(1, 3)};
  cr_assert_eq(stability_of(model).verdict, STABILITY_STABLE);
  model.queue.servers = 2;
  cr_assert(strstr(stability_of(model).reason, "3 servers are needed"));
  model.queue.impatient = true;
  cr_assert_eq(stability_of(model).verdict, STABILITY_STABLE);
}
