/* Clusters under `random` with unlimited room, against each server worked out alone. */
#include "tests/solver/birth_death/oracle.h"

#include "tests/support/random_cluster.h"

TestSuite(random, .init = oracle_open, .fini = oracle_close);

static Real server_rate(const Cluster *cluster, size_t server) {
  const Pool *const pool = &cluster->pools[cluster_pool_of(cluster, server)];
  return pool_rate(pool, server - pool->servers.first);
}

/* For each server, the rate at which the class sends it jobs. */
static Table sent_by(const Cluster *cluster, const JobClass *job_class) {
  const Table sent = table_new((int64_t)cluster->server_count - 1);
  const Real *const chances = class_set_chances(cluster, job_class, oracle_calculator().arena);
  for (unsigned set = 1; set < 1U << cluster->server_count; set++) {
    const Real each = quotient_of(product_of(chances[set], job_class->arrivals),
                                  real_integer(__builtin_popcount(set)));
    for (size_t k = 0; k < cluster->server_count; k++)
      if (set >> k & 1) sent.chances[k] = sum_of(sent.chances[k], each);
  }
  return sent;
}

static Real service_time(const Cluster *cluster, size_t job_class, size_t server) {
  return quotient_of(cluster->classes[job_class].size.mean, server_rate(cluster, server));
}

/* Slows the arrivals until no server's load can reach 1, and makes odd classes' sizes constant. */
static Model stable_cluster(Random *random, Family family) {
  Arena *const arena = oracle_calculator().arena;
  Model model = random_cluster(random, family, 11, arena);
  Cluster *const cluster = &model.cluster;
  JobClass *const classes = ARENA_COPY(arena, JobClass, cluster->classes, cluster->class_count);
  Real most = real_integer(1);
  for (size_t i = 0; i < cluster->class_count; i++)
    for (size_t k = 0; k < cluster->server_count; k++)
      most = sum_of(most, product_of(classes[i].arrivals, service_time(cluster, i, k)));
  for (size_t i = 0; i < cluster->class_count; i++) {
    classes[i].arrivals = quotient_of(classes[i].arrivals, most);
    classes[i].size.kind = i % 2 ? DISTRIBUTION_DETERMINISTIC : DISTRIBUTION_EXPONENTIAL;
  }
  cluster->classes = classes;
  cluster->discipline = DISCIPLINE_RANDOM;
  return model;
}

static void check_means(const Model *model) {
  const Cluster *const cluster = &model->cluster;
  Table *const sent = ARENA_NEW(oracle_calculator().arena, Table, cluster->class_count);
  for (size_t i = 0; i < cluster->class_count; i++)
    sent[i] = sent_by(cluster, &cluster->classes[i]);
  const Table jobs = table_new((int64_t)cluster->class_count);
  Real empty = real_integer(1);
  for (size_t k = 0; k < cluster->server_count; k++) {
    Real load = real_integer(0), residual = load;
    for (size_t i = 0; i < cluster->class_count; i++) {
      const Real time = service_time(cluster, i, k), work = product_of(sent[i].chances[k], time);
      load = sum_of(load, work);
      residual =
          sum_of(residual, product_of(product_of(work, time), real_fraction(1, i % 2 ? 2 : 1)));
    }
    const Real idle = difference_of(real_integer(1), load), wait = quotient_of(residual, idle);
    for (size_t i = 0; i < cluster->class_count; i++)
      jobs.chances[i] =
          sum_of(jobs.chances[i],
                 product_of(sent[i].chances[k], sum_of(wait, service_time(cluster, i, k))));
    empty = product_of(empty, idle);
    check(model, mean_of(PART_SERVER, k, METRIC_UTILIZATION), load);
  }
  for (size_t i = 0; i < cluster->class_count; i++)
    check(model, mean_of(PART_CLASS, i, METRIC_JOBS), jobs.chances[i]);
  check(model, mean_of(PART_MODEL, 0, METRIC_JOBS),
        real_sum(oracle_calculator(), jobs.chances, cluster->class_count));
  check(model, mean_of(PART_MODEL, 0, METRIC_EMPTY), empty);
}

Test(random, any_graph_is_a_set_of_single_servers) {
  Random random = {9};
  for (int trial = 0; trial < 56; trial++) {
    const Model model =
        stable_cluster(&random, trial % 2 ? FAMILY_DRAWS : (Family)(trial / 2 % FAMILY_COUNT));
    check_means(&model);
  }
}

/* One class that sends `each` to every server of one pool. */
static Model spread_over(const Real *rates, bool uniform, size_t servers, Real each) {
  Arena *const arena = oracle_calculator().arena;
  const Pool pool = {"node", .servers = {0, servers}, uniform, rates, UNLIMITED};
  const Pool *const pools = ARENA_COPY(arena, Pool, &pool, 1);
  const JobClass job_class = {"job", .arrivals = product_of(each, real_integer((int64_t)servers)),
                              exponential_of(real_integer(1)), &pools->servers, 1};
  return (Model){.kind = MODEL_CLUSTER,
                 .cluster = {DISCIPLINE_RANDOM, pools, 1,
                             ARENA_COPY(arena, JobClass, &job_class, 1), 1, servers}};
}

static void check_sum_of_geometric_counts(const Real *rates, bool uniform, size_t servers) {
  const Model model = spread_over(rates, uniform, servers, real_integer(1));
  const Table table = table_new(30);
  table.chances[0] = real_integer(1);
  Real mean = real_integer(0);
  for (size_t k = 0; k < servers; k++) {
    const Real load = real_inverse(oracle_calculator(), server_rate(&model.cluster, k));
    const Real idle = difference_of(real_integer(1), load);
    mean = sum_of(mean, quotient_of(load, idle));
    for (int64_t n = table.last; n >= 0; n--) {
      Real sum = real_integer(0);
      for (int64_t m = 0; m <= n; m++) sum = sum_of(product_of(sum, load), table.chances[m]);
      table.chances[n] = product_of(sum, idle);
    }
  }
  check(&model, mean_of(PART_CLASS, 0, METRIC_JOBS), mean);
  Real reached = real_integer(0);
  for (int64_t n = 0; n <= table.last; n++) {
    const Real level = sum_of(reached, quotient_of(table.chances[n], real_integer(2)));
    reached = sum_of(reached, table.chances[n]);
    if (n % 10) continue;
    check(&model, (Question){.statistic = STATISTIC_PROBABILITY, .counts = {n, n}},
          table.chances[n]);
    check(&model, (Question){.statistic = STATISTIC_PROBABILITY, .counts = {n + 1, UNLIMITED}},
          difference_of(real_integer(1), reached));
    check(&model, (Question){.statistic = STATISTIC_QUANTILE, .argument = level}, real_integer(n));
  }
}

Test(random, all_jobs_are_a_sum_of_geometric_counts) {
  enum { SERVERS = 75 };
  Real rates[SERVERS];
  for (int k = 0; k < SERVERS; k++) rates[k] = real_integer(5 + k % 11);
  check_sum_of_geometric_counts(rates, false, SERVERS);
  check_sum_of_geometric_counts(rates, true, SERVERS);
  check_sum_of_geometric_counts(rates, true, 2);
}

Test(random, a_response_is_a_mixture_of_exponential_times) {
  const Calculator calculator = oracle_calculator();
  const Real rates[] = {real_integer(2), real_integer(4)}, half = real_fraction(1, 2);
  const Model model = spread_over(rates, false, 2, real_integer(1));
  const Real tail = product_of(
      half, sum_of(real_exp(calculator, real_integer(-2)), real_exp(calculator, real_integer(-6))));
  Question question = mean_of(PART_CLASS, 0, METRIC_RESPONSE);
  question.statistic = STATISTIC_PROBABILITY;
  question.times = (TimeRange){real_integer(2), .endless = true};
  check(&model, question, tail);
  question.statistic = STATISTIC_QUANTILE;
  question.argument = real_complement(calculator, real_middle(calculator.arena, tail));
  check(&model, question, real_widen(calculator, real_integer(2), 300));
  question.statistic = STATISTIC_VARIANCE;
  check(&model, question, real_fraction(2, 3)); /* 1 + 1/9 - (2/3)^2 */
}

/* Of the n jobs at a server, those of one class are binomial. */
static Table class_jobs_at_server(Real load, Real share) {
  const Calculator calculator = oracle_calculator();
  const Table table = table_new(150);
  Table split = table_new(150);
  split.chances[0] = real_widen(calculator, real_complement(calculator, load), 230);
  for (int64_t n = 0; n <= table.last; n++)
    for (int64_t k = table.last; k >= 0; k--) {
      table.chances[k] = sum_of(table.chances[k], split.chances[k]);
      const Real more = k ? product_of(split.chances[k - 1], share) : real_integer(0);
      split.chances[k] = product_of(
          load, sum_of(more, product_of(split.chances[k], real_complement(calculator, share))));
    }
  return table;
}

Test(random, the_jobs_of_a_class_are_a_share_of_each_queue) {
  const Real rates[] = {real_integer(8), real_integer(12), real_integer(5)};
  Model model = spread_over(rates, false, 3, real_integer(1));
  const ServerRange first_two = {0, 2};
  JobClass classes[] = {model.cluster.classes[0], model.cluster.classes[0],
                        model.cluster.classes[0]};
  classes[1].arrivals = real_integer(1);
  classes[1].fixed = &first_two;
  classes[2].arrivals = real_integer(0);
  model.cluster.classes = classes;
  model.cluster.class_count = COUNT_OF(classes);
  const Table a = class_jobs_at_server(real_fraction(3, 16), real_fraction(1, 3));
  const Table b = class_jobs_at_server(real_fraction(1, 8), real_fraction(1, 3));
  Question question = mean_of(PART_CLASS, 1, METRIC_JOBS);
  question.statistic = STATISTIC_VARIANCE;
  check(&model, question, sum_of(table_variance(a), table_variance(b)));
  question.statistic = STATISTIC_PROBABILITY;
  question.counts = (CountRange){1, 1};
  check(&model, question,
        sum_of(product_of(a.chances[0], b.chances[1]), product_of(a.chances[1], b.chances[0])));
  Random random = {10};
  check_law(&model, mean_of(PART_CLASS, 2, METRIC_JOBS), (Table){&classes[1].arrivals, 0}, &random);
}

Test(random, equal_servers_with_a_capacity_agree_with_adding_one_at_a_time) {
  enum { SERVERS = 60 };
  Random random = {15};
  for (int capacity = 2; capacity <= 4; capacity += 2) {
    const Real rate = real_fraction(capacity, 3), load = real_inverse(oracle_calculator(), rate);
    Model model = spread_over(&rate, true, SERVERS, real_integer(1));
    Pool pool = model.cluster.pools[0];
    pool.capacity = capacity;
    model.cluster.pools = &pool;
    const Table table = table_new((int64_t)SERVERS * capacity);
    table.chances[0] = real_integer(1);
    for (int server = 0; server < SERVERS; server++)
      for (int64_t n = table.last; n > 0; n--) {
        Real sum = real_integer(0);
        for (int64_t m = n > capacity ? n - capacity : 0; m <= n; m++)
          sum = sum_of(product_of(sum, load), table.chances[m]);
        table.chances[n] = sum;
      }
    table_normalise(table);
    for (int trial = 0; trial < 3; trial++)
      check_law(&model, mean_of(PART_MODEL, 0, METRIC_JOBS), table, &random);
  }
}
