/* Clusters, against the Markov chain of every server's load, solved by elimination. */
#include "tests/solver/birth_death/oracle.h"

#include <string.h>

TestSuite(cluster, .init = oracle_open, .fini = oracle_close);

enum { MOST_SERVERS = 4, MOST_STATES = 64 };

typedef struct {
  int at[MOST_SERVERS];
} Loads;

typedef struct {
  const Cluster *cluster;
  int servers, capacity, count;
  Real arrivals[MOST_SERVERS];
  Loads states[MOST_STATES];
  Real rates[MOST_STATES][MOST_STATES];
  Table law;
} LoadChain;

static int state_index(LoadChain *chain, Loads loads) {
  for (int i = 0; i < chain->count; i++)
    if (memcmp(&chain->states[i], &loads, sizeof loads) == 0) return i;
  cr_assert_lt(chain->count, MOST_STATES);
  chain->states[chain->count] = loads;
  return chain->count++;
}

static void add_rate(LoadChain *chain, int from, Loads to, Real rate) {
  Real *const entry = &chain->rates[from][state_index(chain, to)];
  *entry = sum_of(*entry, rate);
}

/* Under transfer, the change passes to any server that would otherwise differ from this one by 2.
 */
static void add_event(LoadChain *chain, int from, int server, int change, Real rate) {
  const Loads loads = chain->states[from];
  int takers[MOST_SERVERS], count = 0;
  for (int k = 0; k < chain->servers && chain->cluster->discipline == DISCIPLINE_TRANSFER; k++)
    if (loads.at[k] == loads.at[server] - change) takers[count++] = k;
  if (count == 0) takers[count++] = server;
  for (int i = 0; i < count; i++) {
    Loads next = loads;
    next.at[takers[i]] += change;
    add_rate(chain, from, next, quotient_of(rate, real_integer(count)));
  }
}

static Real service_rate(const LoadChain *chain, int server) {
  return quotient_of(pool_rate(chain->cluster->pools, (size_t)server),
                     chain->cluster->classes[0].size.mean);
}

/* The state reduction of Grassmann, Taksar and Heyman. */
static void solve_chain(LoadChain *chain) {
  for (int n = chain->count - 1; n > 0; n--) {
    const Real leaving = real_sum(oracle_calculator(), chain->rates[n], (size_t)n);
    for (int i = 0; i < n; i++) {
      const Real through = chain->rates[i][n] = quotient_of(chain->rates[i][n], leaving);
      for (int j = 0; j < n && !real_is_zero(through); j++)
        chain->rates[i][j] = sum_of(chain->rates[i][j], product_of(through, chain->rates[n][j]));
    }
  }
  chain->law = table_new(chain->count - 1);
  Real *const chances = chain->law.chances;
  chances[0] = real_integer(1);
  for (int n = 1; n < chain->count; n++)
    for (int i = 0; i < n; i++)
      chances[n] = sum_of(chances[n], product_of(chances[i], chain->rates[i][n]));
  table_normalise(chain->law);
}

static Real class_arrivals(const JobClass *job_class, int server) {
  const ServerRange range = job_class->fixed[0];
  if ((size_t)server - range.first >= range.count) return real_integer(0);
  return quotient_of(job_class->arrivals, real_integer((int64_t)range.count));
}

static const LoadChain *chain_of(const Cluster *cluster) {
  LoadChain *const chain = ARENA_NEW(oracle_calculator().arena, LoadChain, 1);
  chain->cluster = cluster;
  chain->servers = (int)cluster->server_count;
  chain->capacity = (int)cluster->pools[0].capacity;
  for (int i = 0; i < MOST_STATES; i++)
    for (int j = 0; j < MOST_STATES; j++) chain->rates[i][j] = real_integer(0);
  for (int k = 0; k < chain->servers; k++)
    chain->arrivals[k] =
        sum_of(class_arrivals(&cluster->classes[0], k), class_arrivals(&cluster->classes[1], k));
  state_index(chain, (Loads){{0}});
  for (int i = 0; i < chain->count; i++)
    for (int k = 0; k < chain->servers; k++) {
      const int load = chain->states[i].at[k];
      if (load < chain->capacity && !real_is_zero(chain->arrivals[k]))
        add_event(chain, i, k, 1, chain->arrivals[k]);
      if (load > 0) add_event(chain, i, k, -1, service_rate(chain, k));
    }
  solve_chain(chain);
  return chain;
}

/* Of the sum, over some servers, of each one's load up to `cap`. */
static Table marginal(const LoadChain *chain, int first, int end, int cap) {
  const Table table = table_new((int64_t)(end - first) * cap);
  for (int i = 0; i < chain->count; i++) {
    int sum = 0;
    for (int k = first; k < end; k++)
      sum += chain->states[i].at[k] < cap ? chain->states[i].at[k] : cap;
    table.chances[sum] = sum_of(table.chances[sum], chain->law.chances[i]);
  }
  return table;
}

/* The share of the server's arrivals that are admitted, and join a queue that is not empty. */
static Real share_delayed(const LoadChain *chain, int server) {
  Real sum = real_integer(0);
  for (int i = 0; i < chain->count; i++) {
    const int *const loads = chain->states[i].at;
    bool waits = loads[server] > 0 && loads[server] < chain->capacity;
    for (int k = 0; k < chain->servers && chain->cluster->discipline == DISCIPLINE_TRANSFER; k++)
      waits &= loads[k] > 0;
    if (waits) sum = sum_of(sum, chain->law.chances[i]);
  }
  return sum;
}

static void check_flows(const Model *model, const LoadChain *chain, Part part) {
  Real sent = real_integer(0), lost = sent, delayed = sent, jobs = sent, busy = sent;
  for (int k = 0; k < chain->servers; k++) {
    const Real arrivals = part.kind == PART_CLASS
                              ? class_arrivals(&chain->cluster->classes[part.index], k)
                              : chain->arrivals[k];
    if (real_is_zero(arrivals)) continue;
    const Real share = quotient_of(arrivals, chain->arrivals[k]);
    const Table loads = marginal(chain, k, k + 1, chain->capacity);
    sent = sum_of(sent, arrivals);
    lost = sum_of(lost, product_of(arrivals, loads.chances[chain->capacity]));
    delayed = sum_of(delayed, product_of(arrivals, share_delayed(chain, k)));
    jobs = sum_of(jobs, product_of(share, table_moment(loads, 1)));
    busy = sum_of(busy, product_of(share, marginal(chain, k, k + 1, 1).chances[1]));
  }
  const Real admitted = difference_of(sent, lost), waiting = difference_of(jobs, busy);
  const Real work = product_of(admitted, chain->cluster->classes[0].size.mean);
  const Real expected[METRIC_COUNT] = {
      [METRIC_JOBS] = jobs,
      [METRIC_RESPONSE] = quotient_of(jobs, admitted),
      [METRIC_THROUGHPUT] = admitted,
      [METRIC_WAIT] = quotient_of(waiting, admitted),
      [METRIC_WAITING] = waiting,
      [METRIC_DELAYED] = quotient_of(delayed, admitted),
      [METRIC_SERVICE_RATE] = quotient_of(work, jobs),
      [METRIC_LOSS] = quotient_of(lost, sent),
      [METRIC_EMPTY] = part.kind == PART_MODEL ? chain->law.chances[0] : real_unknown(),
      [METRIC_UTILIZATION] =
          part.kind == PART_MODEL
              ? quotient_of(work, pool_total_rate(oracle_calculator(), chain->cluster->pools))
              : real_unknown(),
  };
  for (Metric metric = 0; metric < METRIC_COUNT; metric++)
    if (real_is_exact(expected[metric]))
      check(model, mean_of(part.kind, part.index, metric), expected[metric]);
}

static void check_cluster(const Model *model, Random *random) {
  const LoadChain *const chain = chain_of(&model->cluster);
  const int servers = chain->servers, server = random_between(random, 0, servers - 1);
  check_flows(model, chain, (Part){PART_MODEL, 0});
  check_flows(model, chain, (Part){PART_CLASS, 1});
  const Table jobs = marginal(chain, 0, servers, chain->capacity);
  check_law(model, mean_of(PART_MODEL, 0, METRIC_JOBS), jobs, random);
  check_law(model, mean_of(PART_MODEL, 0, METRIC_BUSY), marginal(chain, 0, servers, 1), random);
  check_law(model, mean_of(PART_SERVER, (size_t)server, METRIC_JOBS),
            marginal(chain, server, server + 1, chain->capacity), random);
  check(model, mean_of(PART_SERVER, (size_t)server, METRIC_UTILIZATION),
        marginal(chain, server, server + 1, 1).chances[1]);
  check(model, mean_of(PART_POOL, 0, METRIC_JOBS_PER_SERVER),
        quotient_of(table_moment(jobs, 1), real_integer(servers)));
}

/* One pool and two classes. With `even`, the rates are equal and both classes have every server. */
static Model random_cluster(Random *random, Discipline discipline, int servers, int64_t capacity,
                            bool even) {
  Arena *const arena = oracle_calculator().arena;
  Real *const rates = ARENA_NEW(arena, Real, (size_t)servers);
  for (int k = 0; k < servers; k++) rates[k] = random_fraction(random, 4, 2);
  const Pool pool = {"cpu", .servers = {0, (size_t)servers}, even, rates, capacity};
  JobClass *const classes = ARENA_NEW(arena, JobClass, 2);
  ServerRange *const ranges = ARENA_NEW(arena, ServerRange, 2);
  const Distribution size = exponential_of(random_fraction(random, 2, 2));
  for (int i = 0; i < 2; i++) {
    const int first = even ? 0 : random_between(random, 0, servers - 1);
    const int count = even ? servers : random_between(random, 1, servers - first);
    ranges[i] = (ServerRange){(size_t)first, (size_t)count};
    classes[i] = (JobClass){"task", .arrivals = random_fraction(random, 2 * servers, 2), size,
                            &ranges[i], 1};
  }
  return (Model){
      .kind = MODEL_CLUSTER,
      .cluster = {discipline, ARENA_COPY(arena, Pool, &pool, 1), 1, classes, 2, (size_t)servers}};
}

Test(cluster, transfer_agrees_with_the_chain_of_loads) {
  Random random = {4};
  for (int servers = 1; servers <= MOST_SERVERS; servers++)
    for (int capacity = 1; capacity <= (servers == MOST_SERVERS ? 4 : 7); capacity++) {
      const Model model = random_cluster(&random, DISCIPLINE_TRANSFER, servers, capacity, true);
      check_cluster(&model, &random);
    }
}

Test(cluster, random_agrees_with_the_chain_of_loads) {
  Random random = {5};
  for (int trial = 0; trial < 36; trial++) {
    const int servers = 1 + trial % 3, capacity = random_between(&random, 1, 9 / servers);
    const Model model =
        random_cluster(&random, DISCIPLINE_RANDOM, servers, capacity, trial % 4 == 0);
    check_cluster(&model, &random);
  }
}
