#include "solver/birth_death/server_groups.h"

#include "solver/birth_death/law.h"
#include "solver/birth_death/queue_process.h"
#include "solver/numeric/moments.h"
#include "solver/numeric/special.h"
#include "support/limits.h"

#include <math.h>

/* A sum over the classes, read server after server. */
typedef struct {
  ServerShares sums;
  size_t next;
} Reader;

/* `weights` has one exact number for each class. */
static Reader reader_of(const ServerGroups *all, const Real *weights, Calculator calculator) {
  ServerShares terms = {0};
  for (size_t i = 0; i < all->cluster->class_count; i++)
    for (size_t j = 0; j < all->splits[i].count && !real_is_zero(weights[i]); j++) {
      const ServerShare *const part = &all->splits[i].items[j];
      LIST_PUSH(calculator.arena, terms,
                (ServerShare){part->servers, real_mul(calculator, part->share, weights[i])});
    }
  return (Reader){terms.count ? shares_summed(terms.items, terms.count, calculator.arena) : terms};
}

/* The sum at the range's first server. Shortens the range to where that holds. */
static Real read_sum(Reader *reader, ServerRange *range) {
  const ServerShare *const sums = reader->sums.items;
  while (reader->next < reader->sums.count &&
         sums[reader->next].servers.first + sums[reader->next].servers.count <= range->first)
    reader->next++;
  if (reader->next == reader->sums.count) return real_integer(0);
  const ServerRange servers = sums[reader->next].servers;
  const bool inside = servers.first <= range->first;
  const size_t length = servers.first + (inside ? servers.count : 0) - range->first;
  if (length < range->count) range->count = length;
  return inside ? sums[reader->next].share : real_integer(0);
}

/* The arrival rate times a moment of the size. */
typedef struct {
  Reader finite, infinite;
  double accuracy; /* of the exact numbers that stand in for irrational moments */
} MomentReader;

static MomentReader moment_reader_of(ServerGroups *all, int order, Calculator calculator) {
  const Cluster *const cluster = all->cluster;
  Real *const finite = ARENA_NEW(calculator.arena, Real, cluster->class_count);
  Real *const infinite = ARENA_NEW(calculator.arena, Real, cluster->class_count);
  double accuracy = INFINITY;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    const bool exists = distribution_has_moment(&job_class->size, order);
    all->heavy |= !exists;
    infinite[i] = exists ? real_integer(0) : job_class->arrivals;
    Real moment = real_integer(exists);
    if (exists && order > 0) moment = distribution_moment(calculator, &job_class->size, order);
    if (!real_is_exact(moment) && real_log2_estimate(moment) > LIMIT_NUMBER_BITS) {
      all->refusal = "a moment of a size is too large to hold";
      moment = real_integer(1);
    }
    accuracy = fmin(accuracy, real_accuracy(moment));
    finite[i] = real_mul(calculator, job_class->arrivals, real_middle(calculator.arena, moment));
  }
  return (MomentReader){reader_of(all, finite, calculator), reader_of(all, infinite, calculator),
                        accuracy};
}

static Real read_moment(Calculator calculator, MomentReader *reader, ServerRange *range) {
  const Real sum = read_sum(&reader->finite, range);
  if (!real_is_zero(read_sum(&reader->infinite, range))) return real_unknown();
  return isinf(reader->accuracy) ? sum : real_widen(calculator, sum, (long)reader->accuracy - 1);
}

typedef struct {
  MomentReader moments[OFFERED_MOMENTS];
  int moment_count;
  Reader general; /* the arrivals whose size is not exponential */
} Readers;

static Readers readers_of(ServerGroups *all, int order, Calculator calculator) {
  const Cluster *const cluster = all->cluster;
  Readers readers = {.moment_count = order + 2};
  for (int k = 0; k < readers.moment_count; k++)
    readers.moments[k] = moment_reader_of(all, k, calculator);
  Real *const general = ARENA_NEW(calculator.arena, Real, cluster->class_count);
  for (size_t i = 0; i < cluster->class_count; i++)
    general[i] = cluster->classes[i].size.kind == DISTRIBUTION_EXPONENTIAL
                     ? real_integer(0)
                     : cluster->classes[i].arrivals;
  readers.general = reader_of(all, general, calculator);
  return readers;
}

/* A mixture of exponential laws has E[S^2] = 2 E[S]^2 only when their means are equal. */
static bool has_one_mean(Calculator calculator, const Offered *offered) {
  const Real *const moments = offered->moments;
  return real_equal(real_mul(calculator, moments[0], moments[2]),
                    real_times(calculator, real_square(calculator, moments[1]), 2)) != TRUTH_FALSE;
}

/* The longest group that begins at this server of the pool. */
static ServerGroup next_group(ServerGroups *all, Readers *readers, const Pool *pool, size_t server,
                              Calculator calculator) {
  ServerGroup group = {
      .servers = {pool->servers.first + server, pool->uniform ? pool->servers.count - server : 1},
      .rate = pool_rate(pool, server),
      .capacity = pool->capacity,
  };
  Real speed = real_integer(1);
  for (int k = 0; k < readers->moment_count; k++) {
    const Real moment = read_moment(calculator, &readers->moments[k], &group.servers);
    group.offered.moments[k] = real_div(calculator, moment, speed);
    if (k + 1 < readers->moment_count) speed = real_mul(calculator, speed, group.rate);
  }
  const bool general = !real_is_zero(read_sum(&readers->general, &group.servers));
  if (group.capacity != UNLIMITED && group.capacity > 1 && !all->refusal &&
      (general || !has_one_mean(calculator, &group.offered)))
    all->refusal = arena_printf(
        calculator.arena,
        "`%s` has a capacity above 1, and the sizes that reach it are not exponential of one mean",
        cluster_server_name(calculator.arena, all->cluster, group.servers.first));
  return group;
}

ServerGroups server_groups_of(const Cluster *cluster, int order, Calculator calculator) {
  ServerGroups all = {cluster, ARENA_NEW(calculator.arena, ServerShares, cluster->class_count)};
  for (size_t i = 0; i < cluster->class_count; i++)
    if (!real_is_zero(cluster->classes[i].arrivals))
      all.splits[i] = class_split(cluster, &cluster->classes[i], calculator.arena);
  Readers readers = readers_of(&all, order, calculator);
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t server = 0; server < pool->servers.count;) {
      const ServerGroup group = next_group(&all, &readers, pool, server, calculator);
      LIST_PUSH(calculator.arena, all.groups, group);
      server += group.servers.count;
    }
  return all;
}

size_t server_group_index(const ServerGroups *all, size_t server) {
  size_t low = 0, high = all->groups.count - 1;
  while (low < high) {
    const size_t middle = high - (high - low) / 2;
    if (all->groups.items[middle].servers.first <= server)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

ServerShares server_class_shares(const ServerGroups *all, size_t job_class, Arena *arena) {
  ServerShares shares = {0};
  const ServerShares *const split = &all->splits[job_class];
  for (size_t i = 0; i < split->count; i++) {
    const ServerRange whole = split->items[i].servers;
    const ServerGroup *group = &all->groups.items[server_group_index(all, whole.first)];
    for (size_t done = 0; done < whole.count; group++) {
      const ServerRange part = {whole.first + done, (size_t)servers_shared(whole, group->servers)};
      LIST_PUSH(arena, shares, (ServerShare){part, split->items[i].share});
      done += part.count;
    }
  }
  return shares;
}

Queue server_group_queue(Calculator calculator, const ServerGroup *group) {
  const Real *const offered = group->offered.moments;
  const Real mean =
      server_group_is_used(group) ? real_div(calculator, offered[1], offered[0]) : real_integer(1);
  return (Queue){
      .arrivals = offered[0],
      .service = {.kind = DISTRIBUTION_EXPONENTIAL, .mean = mean},
      .servers = 1,
      .capacity = group->capacity,
      .population = UNLIMITED,
      .discipline = DISCIPLINE_FCFS,
  };
}

static void solve_unlimited(ServerGroup *group, int order, Calculator calculator) {
  const Offered *const offered = &group->offered;
  group->loss = real_integer(0);
  group->admits = real_integer(1);
  group->busy = group->delayed = offered->moments[1];
  group->idle = real_complement(calculator, group->busy);
  group->wait = pollaczek_wait(calculator, offered);
  if (order < 2) return;
  group->wait_square = real_add_product(calculator, pollaczek_wait_variance(calculator, offered),
                                        group->wait, group->wait);
  group->jobs_variance = pollaczek_jobs_variance(calculator, offered);
}

/* Each job at a server is of the class by chance, and so its count there is geometric too. */
ServerGroups server_groups_of_class(const ServerGroups *all, size_t job_class,
                                    Calculator calculator) {
  ServerGroups thinned = {.cluster = all->cluster};
  const ServerShares shares = server_class_shares(all, job_class, calculator.arena);
  const JobClass *const jobs = &all->cluster->classes[job_class];
  const Real traffic = real_mul(calculator, jobs->arrivals, jobs->size.mean);
  for (size_t i = 0; i < shares.count; i++) {
    ServerGroup group = all->groups.items[server_group_index(all, shares.items[i].servers.first)];
    const Real own =
        real_div(calculator, real_mul(calculator, traffic, shares.items[i].share), group.rate);
    const Real load =
        real_div(calculator, own,
                 real_add(calculator, own, real_complement(calculator, group.offered.moments[1])));
    group.servers = shares.items[i].servers;
    group.offered =
        (Offered){{load, load, real_times(calculator, load, 2), real_times(calculator, load, 6)}};
    solve_unlimited(&group, 2, calculator);
    LIST_PUSH(calculator.arena, thinned.groups, group);
  }
  return thinned;
}

/* A job that finds n others waits for n exponential services. */
static void solve_finite(ServerGroup *group, const Arithmetic *arithmetic, int order,
                         Arena *arena) {
  const Calculator calculator = arithmetic_calculator(arithmetic, arena);
  const Queue queue = server_group_queue(calculator, group);
  const Process process = queue_process(calculator, &queue);
  Law law = law_open(&process, arithmetic, order, arena);
  const int64_t most = queue.capacity - 1;
  const Real open = law_weight(&law, 0, most),
             unit = real_div(calculator, queue.service.mean, open);
  group->loss = law_probability(&law, queue.capacity, queue.capacity);
  group->admits = real_div(calculator, open, law_total(&law));
  group->idle = law_probability(&law, 0, 0);
  group->busy = real_mul(calculator, group->admits, group->offered.moments[1]);
  group->delayed = real_div(calculator, law_weight(&law, 1, most), open);
  group->wait = real_mul(calculator, law_excess(&law, 1, most, 0), unit);
  if (order < 2) return;
  const Real pairs = real_negate(calculator, law_between(&law, 1, most, 0, -1));
  group->wait_square = real_mul(calculator, real_mul(calculator, pairs, unit), queue.service.mean);
  group->jobs_variance = law_variance(&law, 0, UNLIMITED);
}

void server_groups_solve(ServerGroups *all, const Arithmetic *arithmetic, int order, Arena *arena) {
  Arena scratch = {0};
  for (size_t i = 0; i < all->groups.count; i++) {
    ServerGroup *const group = &all->groups.items[i];
    if (group->capacity == UNLIMITED)
      solve_unlimited(group, order, arithmetic_calculator(arithmetic, &scratch));
    else
      solve_finite(group, arithmetic, order, &scratch);
    Real *const results[] = {&group->loss,        &group->admits,       &group->idle,
                             &group->busy,        &group->wait,         &group->delayed,
                             &group->wait_square, &group->jobs_variance};
    for (size_t k = 0; k < COUNT_OF(results); k++) *results[k] = real_copy(arena, *results[k]);
    arena_reset(&scratch);
  }
  arena_free(&scratch);
}
