/* Each class divides its traffic in proportion to a weight on each server. The weights start as the
 * rates, and each round divides them by the loads that result. */
#include "solver/structure/even_spread.h"

#include "solver/structure/ranges.h"

#include <stdlib.h>

enum { ROUNDS = 12, MOST_SERVERS_PER_RANGE = 32 };

/* Within these bounds nothing overflows or underflows, and a load, which has fewer than 10^8
 * roundings of positive terms, is off by far less than the margin. */
static const double SMALLEST = 1e-30, LARGEST = 1e30, MOST_LOAD = 1 - 1e-6;

typedef struct {
  double rate, weight;
  double demand; /* the server's traffic over its weight */
} Server;

static bool is_moderate(double x) {
  return x > SMALLEST && x < LARGEST;
}

static bool is_quick(const Cluster *cluster) {
  size_t ranges = 0, work = cluster->server_count;
  for (size_t i = 0; i < cluster->class_count; i++) {
    if (cluster->classes[i].draw_count) return false;
    ranges += cluster->classes[i].fixed_count;
    work += ranges_total(cluster->classes[i].fixed, cluster->classes[i].fixed_count);
  }
  return work <= MOST_SERVERS_PER_RANGE * ranges;
}

static bool spread(const JobClass *job_class, Server *servers) {
  if (real_is_zero(job_class->arrivals)) return true;
  const double arrivals = real_to_double(job_class->arrivals),
               size = real_to_double(job_class->size.mean);
  const ServerRange *const end = job_class->fixed + job_class->fixed_count;
  double weight = 0;
  for (const ServerRange *range = job_class->fixed; range < end; range++)
    for (size_t i = range->first; i < range_end(*range); i++) weight += servers[i].weight;
  const double demand = arrivals * size / weight;
  for (const ServerRange *range = job_class->fixed; range < end; range++)
    for (size_t i = range->first; i < range_end(*range); i++) servers[i].demand += demand;
  return is_moderate(arrivals) && is_moderate(size);
}

static bool balance(const Cluster *cluster, Server *servers) {
  for (int round = 0; round < ROUNDS; round++) {
    for (size_t i = 0; i < cluster->server_count; i++)
      if (!is_moderate(servers[i].weight)) return false;
    for (size_t i = 0; i < cluster->class_count; i++)
      if (!spread(&cluster->classes[i], servers)) return false;
    bool fits = true;
    for (Server *server = servers; server < servers + cluster->server_count; server++) {
      fits &= server->demand * server->weight < MOST_LOAD * server->rate;
      if (server->demand > 0) server->weight = server->rate / server->demand;
      server->demand = 0;
    }
    if (fits) return true;
  }
  return false;
}

bool traffic_spreads_evenly(const Cluster *cluster) {
  if (!is_quick(cluster)) return false;
  Server *const servers = MEMORY_NEW(Server, cluster->server_count);
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t i = 0; i < pool->servers.count; i++) {
      const double rate = real_to_double(pool_rate(pool, i));
      servers[pool->servers.first + i] = (Server){rate, rate};
    }
  const bool fits = balance(cluster, servers);
  free(servers);
  return fits;
}
