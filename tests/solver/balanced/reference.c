#include "tests/solver/balanced/reference.h"

#include "tests/support/random_cluster.h"

typedef struct {
  const Cluster *cluster;
  Calculator exact;
  size_t all;
  const Real *capacities;
  Real *gaps, *z;
  Real *delays; /* of a job that has each set of servers */
  Reference out;
} Recursion;

static Real plus(const Recursion *recursion, Real sum, Real a, Real b) {
  return real_add(recursion->exact, sum, real_mul(recursion->exact, a, b));
}

/* table[set] = (table[set] + the sum over k of rate(k) table[set - k]) / gap(set) */
static void sweep(const Recursion *recursion, Real *table) {
  for (size_t set = 1; set <= recursion->all; set++) {
    for (size_t bit = 1; bit <= set; bit *= 2)
      if (set & bit)
        table[set] = plus(recursion, table[set], recursion->capacities[bit], table[set ^ bit]);
    table[set] = real_div(recursion->exact, table[set], recursion->gaps[set]);
  }
}

static Real delay_of(const Recursion *recursion, size_t servers) {
  if (real_is_exact(recursion->delays[servers])) return recursion->delays[servers];
  Real *const slope = ARENA_NEW(recursion->exact.arena, Real, recursion->all + 1);
  for (size_t set = 0; set <= recursion->all; set++)
    slope[set] = (set & servers) == servers ? recursion->z[set] : real_integer(0);
  sweep(recursion, slope);
  return recursion->delays[servers] =
             real_div(recursion->exact, slope[recursion->all], recursion->z[recursion->all]);
}

static void note(Recursion *recursion, PartKind kind, size_t index, Metric metric, Real value) {
  LIST_PUSH(recursion->exact.arena, recursion->out.questions,
            (Question){{kind, index}, metric, .need = NEED_REPORTED});
  LIST_PUSH(recursion->exact.arena, recursion->out.values, value);
}

/* Also adds to the jobs at each server. */
static void note_classes(Recursion *recursion, Real *server_jobs) {
  const Calculator exact = recursion->exact;
  const Cluster *const cluster = recursion->cluster;
  Real jobs = real_integer(0), arrivals = jobs, total_traffic = jobs;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    const Real traffic = real_mul(exact, job_class->arrivals, job_class->size.mean);
    const Real *const chances = class_set_chances(cluster, job_class, exact.arena);
    Real delay = real_integer(0);
    for (size_t set = 1; set <= recursion->all; set++) {
      if (real_is_zero(chances[set])) continue;
      const Real part = real_mul(exact, chances[set], delay_of(recursion, set));
      delay = real_add(exact, delay, part);
      for (size_t server = 0; server < cluster->server_count; server++)
        if (set >> server & 1)
          server_jobs[server] = plus(recursion, server_jobs[server], traffic, part);
    }
    note(recursion, PART_CLASS, i, METRIC_JOBS, real_mul(exact, traffic, delay));
    note(recursion, PART_CLASS, i, METRIC_RESPONSE, real_mul(exact, job_class->size.mean, delay));
    note(recursion, PART_CLASS, i, METRIC_SERVICE_RATE, real_div(exact, real_integer(1), delay));
    note(recursion, PART_CLASS, i, METRIC_THROUGHPUT, job_class->arrivals);
    jobs = plus(recursion, jobs, traffic, delay);
    arrivals = real_add(exact, arrivals, job_class->arrivals);
    total_traffic = real_add(exact, total_traffic, traffic);
  }
  note(recursion, PART_MODEL, 0, METRIC_JOBS, jobs);
  note(recursion, PART_MODEL, 0, METRIC_THROUGHPUT, arrivals);
  if (real_is_zero(arrivals)) return;
  note(recursion, PART_MODEL, 0, METRIC_RESPONSE, real_div(exact, jobs, arrivals));
  note(recursion, PART_MODEL, 0, METRIC_SERVICE_RATE, real_div(exact, total_traffic, jobs));
}

static void note_servers(Recursion *recursion, const Real *server_jobs) {
  const Calculator exact = recursion->exact;
  const Real one = real_integer(1), *const z = recursion->z;
  Real busy = real_integer(0), total_work = busy;
  for (size_t i = 0; i < recursion->cluster->pool_count; i++) {
    const ServerRange pool = recursion->cluster->pools[i].servers;
    Real jobs = real_integer(0), work = jobs, rate = jobs;
    for (size_t server = pool.first; server < pool.first + pool.count; server++) {
      const size_t bit = (size_t)1 << server;
      const Real used =
          real_sub(exact, one, real_div(exact, z[recursion->all ^ bit], z[recursion->all]));
      note(recursion, PART_SERVER, server, METRIC_UTILIZATION, used);
      note(recursion, PART_SERVER, server, METRIC_JOBS, server_jobs[server]);
      busy = real_add(exact, busy, used);
      jobs = real_add(exact, jobs, server_jobs[server]);
      work = plus(recursion, work, used, recursion->capacities[bit]);
      rate = real_add(exact, rate, recursion->capacities[bit]);
    }
    note(recursion, PART_POOL, i, METRIC_UTILIZATION, real_div(exact, work, rate));
    note(recursion, PART_POOL, i, METRIC_JOBS_PER_SERVER,
         real_div(exact, jobs, real_integer((int64_t)pool.count)));
    total_work = real_add(exact, total_work, work);
  }
  note(recursion, PART_MODEL, 0, METRIC_BUSY, busy);
  note(recursion, PART_MODEL, 0, METRIC_UTILIZATION,
       real_div(exact, total_work, recursion->capacities[recursion->all]));
  note(recursion, PART_MODEL, 0, METRIC_EMPTY, real_div(exact, one, z[recursion->all]));
}

Reference reference_means(const Cluster *cluster, Arena *arena) {
  const size_t count = (size_t)1 << cluster->server_count;
  Recursion recursion = {cluster,
                         {arena, GMP_NUMB_BITS},
                         count - 1,
                         set_capacities(cluster, arena),
                         ARENA_NEW(arena, Real, count),
                         ARENA_NEW(arena, Real, count),
                         ARENA_NEW(arena, Real, count)};
  const Real *const traffics = set_traffics(cluster, arena);
  for (size_t set = 0; set < count; set++) {
    recursion.gaps[set] = real_sub(recursion.exact, recursion.capacities[set], traffics[set]);
    recursion.z[set] = real_integer(!set);
  }
  sweep(&recursion, recursion.z);
  Real *const server_jobs = ARENA_NEW(arena, Real, cluster->server_count);
  for (size_t i = 0; i < cluster->server_count; i++) server_jobs[i] = real_integer(0);
  note_classes(&recursion, server_jobs);
  note_servers(&recursion, server_jobs);
  return recursion.out;
}
