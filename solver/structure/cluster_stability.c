/* The condition that applies to each discipline. docs/methods/balanced.md gives the reasons. */
#include "solver/structure/stability.h"

#include "solver/structure/overload_text.h"
#include "solver/structure/random_split.h"

/* What a test may spend on listing the outcomes of draws. */
static const double MOST_SECONDS = 4;

static Stability unknown(const char *reason) {
  return (Stability){STABILITY_UNKNOWN, reason};
}

static Stability too_many_outcomes(void) {
  return unknown("its unions of draws have too many outcomes to test");
}

static Stability by_gaps(const Model *model, const Cluster *cluster, Arena *arena) {
  const Overload overload = cluster_overload(cluster, arena);
  if (overload.verdict == OVERLOAD_FOUND) return overload_stability(model, &overload, false, arena);
  return overload.verdict == OVERLOAD_NONE ? (Stability){STABILITY_STABLE} : too_many_outcomes();
}

static size_t unlimited_pools(const Cluster *cluster) {
  size_t count = 0;
  for (size_t i = 0; i < cluster->pool_count; i++) count += cluster->pools[i].capacity == UNLIMITED;
  return count;
}

/* Servers of unlimited room, in one pool, whose own traffic reaches their rate. */
static Overload overloaded_singly(const Cluster *cluster, const ServerShares *traffic,
                                  Arena *arena) {
  const ServerShares sums = shares_summed(traffic->items, traffic->count, arena);
  for (const ServerShare *sum = sums.items; sum && sum < sums.items + sums.count; sum++)
    for (size_t server = sum->servers.first; server < range_end(sum->servers);) {
      const Pool *const pool = &cluster->pools[cluster_pool_of(cluster, server)];
      const ServerRange rest = {server, range_end(sum->servers) - server};
      const ServerRange alike = {server,
                                 pool->uniform ? ranges_overlap(&pool->servers, 1, rest) : 1};
      const Real rate = pool_rate(pool, server - pool->servers.first);
      if (pool->capacity == UNLIMITED && real_compare(sum->share, rate) >= 0)
        return (Overload){OVERLOAD_FOUND,
                          {ARENA_COPY(arena, ServerRange, &alike, 1), 1, 1},
                          .traffic = sum->share,
                          .capacity = rate};
      server = range_end(alike);
    }
  return (Overload){OVERLOAD_NONE};
}

/* Whether each server could serve alone every job that may use it: enough for any discipline. */
static bool each_could_serve_all(const Cluster *cluster, Arena *arena) {
  ServerShares traffic = {0};
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    const Real whole = class_traffic(arena, job_class);
    for (size_t j = 0; j < job_class->fixed_count; j++)
      LIST_PUSH(arena, traffic, (ServerShare){job_class->fixed[j], whole});
    for (size_t j = 0; j < job_class->draw_count; j++) {
      const Draw draw = job_class->draws[j];
      const ServerRange pool = cluster->pools[draw.pool].servers;
      const size_t places = pool.count - (draw.kind == DRAW_LINE ? draw.size - 1 : 0);
      const Real chance =
          real_fraction((int64_t)(draw.size < places ? draw.size : places), (int64_t)places);
      LIST_PUSH(arena, traffic,
                (ServerShare){pool, real_mul(exact_calculator(arena), whole, chance)});
    }
  }
  return overloaded_singly(cluster, &traffic, arena).verdict == OVERLOAD_NONE;
}

static Stability random_stability(const Model *model, Arena *arena) {
  const Cluster *const cluster = &model->cluster;
  double seconds = 0;
  for (size_t i = 0; i < cluster->class_count; i++)
    if (cluster->classes[i].draw_count && !real_is_zero(cluster->classes[i].arrivals))
      seconds += class_split_seconds(cluster, &cluster->classes[i]);
  if (seconds > MOST_SECONDS) {
    if (each_could_serve_all(cluster, arena)) return (Stability){STABILITY_STABLE};
    if (unlimited_pools(cluster) < cluster->pool_count) return too_many_outcomes();
    const Stability at_best = by_gaps(model, cluster, arena);
    return at_best.verdict == STABILITY_UNSTABLE ? at_best : too_many_outcomes();
  }
  ServerShares traffic = {0};
  IndexList owners = {0};
  for (size_t i = 0; i < cluster->class_count; i++) {
    const Real whole = class_traffic(arena, &cluster->classes[i]);
    if (real_is_zero(whole)) continue;
    const ServerShares split = class_split(cluster, &cluster->classes[i], arena);
    for (size_t j = 0; j < split.count; j++) {
      const Real part = real_mul(exact_calculator(arena), whole, split.items[j].share);
      LIST_PUSH(arena, traffic, (ServerShare){split.items[j].servers, part});
      LIST_PUSH(arena, owners, i);
    }
  }
  Overload overload = overloaded_singly(cluster, &traffic, arena);
  if (overload.verdict == OVERLOAD_NONE) return (Stability){STABILITY_STABLE};
  IndexList *const classes = &overload.classes;
  for (size_t i = 0; i < owners.count; i++)
    if (ranges_overlap(overload.servers.items, 1, traffic.items[i].servers) &&
        (!classes->count || classes->items[classes->count - 1] != owners.items[i]))
      LIST_PUSH(arena, *classes, owners.items[i]);
  return overload_stability(model, &overload, true, arena);
}

/* The class on those of its servers that have unlimited room; with no arrivals if there are none.
 */
static JobClass on_unlimited(const Cluster *cluster, JobClass job_class, Arena *arena) {
  RangeList fixed = {0};
  for (const ServerRange *range = job_class.fixed;
       range && range < job_class.fixed + job_class.fixed_count; range++)
    for (size_t server = range->first; server < range_end(*range);) {
      const Pool *const pool = &cluster->pools[cluster_pool_of(cluster, server)];
      const size_t count = ranges_overlap(range, 1, pool->servers);
      if (pool->capacity == UNLIMITED) LIST_PUSH(arena, fixed, (ServerRange){server, count});
      server += count;
    }
  LIST_OF(Draw) draws = {0};
  for (size_t i = 0; i < job_class.draw_count; i++)
    if (cluster->pools[job_class.draws[i].pool].capacity == UNLIMITED)
      LIST_PUSH(arena, draws, job_class.draws[i]);
  if (!fixed.count && !draws.count) job_class.arrivals = real_integer(0);
  job_class.fixed = fixed.items;
  job_class.fixed_count = ranges_normalise(fixed.items, fixed.count);
  job_class.draws = draws.items;
  job_class.draw_count = draws.count;
  return job_class;
}

/* The largest mean size among the edges. Classes with the same servers act as one. */
static Real largest_mean_size(const Cluster *cluster, const Graph *graph, Arena *arena) {
  const Calculator calculator = exact_calculator(arena);
  Real largest = real_integer(0);
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    largest = real_max(calculator, largest,
                       real_div(calculator, edge->traffic, edge_arrivals(arena, cluster, edge)));
  return largest;
}

/* Gives each class the largest mean size that it can meet in a queue. False if all were equal. */
static bool level_sizes(const Cluster *cluster, JobClass *classes, Arena *arena) {
  const Real *largest = NULL;
  bool differ = false;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const Real *const mean = &cluster->classes[i].size.mean;
    if (real_is_zero(cluster->classes[i].arrivals)) continue;
    differ |= largest && real_compare(*mean, *largest) != 0;
    if (!largest || real_compare(*mean, *largest) > 0) largest = mean;
  }
  if (!differ) return false;
  for (size_t i = 0; i < cluster->class_count; i++) classes[i].size.mean = *largest;
  if (reduction_size(cluster, (GraphOptions){0}).seconds > MOST_SECONDS / 8) return true;
  const Reduction reduction = reduce_cluster(cluster, (GraphOptions){0}, arena);
  for (size_t i = 0; i < reduction.component_count; i++) {
    const Real mean = largest_mean_size(cluster, &reduction.components[i], arena);
    const IndexList members = graph_classes(&reduction.components[i], arena);
    for (size_t j = 0; j < members.count; j++) classes[members.items[j]].size.mean = mean;
  }
  return true;
}

/* Necessary: the gaps, for the jobs that cannot be lost. Sufficient: the same with no help from
 * servers of finite room, and with sizes that the choice of a queue cannot sort. */
static Stability jsq_stability(const Model *model, Arena *arena) {
  const Cluster *const cluster = &model->cluster;
  const size_t count = cluster->class_count;
  const bool mixed = unlimited_pools(cluster) < cluster->pool_count;
  JobClass *const kept = ARENA_COPY(arena, JobClass, cluster->classes, count);
  JobClass *const confined = ARENA_COPY(arena, JobClass, cluster->classes, count);
  for (size_t i = 0; mixed && i < count; i++) {
    confined[i] = on_unlimited(cluster, confined[i], arena);
    kept[i].arrivals = confined[i].arrivals;
  }
  Cluster variant = *cluster;
  variant.classes = kept;
  const Stability at_best = by_gaps(model, &variant, arena);
  if (at_best.verdict == STABILITY_UNSTABLE) return at_best;
  const bool levelled = level_sizes(&variant, confined, arena);
  if (!mixed && !levelled) return at_best;
  variant.classes = confined;
  const bool passes = cluster_overload(&variant, arena).verdict == OVERLOAD_NONE;
  if (passes || each_could_serve_all(cluster, arena)) return (Stability){STABILITY_STABLE};
  return unknown(
      levelled ? "no test is known for `jsq` with classes of different mean sizes"
               : "no test is known for what servers of finite capacity turn away to the others");
}

/* New better than used: copies of such a job do at least as much work as one would. */
static bool copies_add_work(const Distribution *size) {
  switch (size->kind) {
  case DISTRIBUTION_EXPONENTIAL:
  case DISTRIBUTION_DETERMINISTIC:
  case DISTRIBUTION_ERLANG:
  case DISTRIBUTION_UNIFORM: return true;
  case DISTRIBUTION_GAMMA: return real_compare(size->shape, real_integer(1)) <= 0;
  case DISTRIBUTION_WEIBULL: return real_compare(size->shape, real_integer(1)) >= 0;
  default: return false;
  }
}

static Stability redundancy_stability(const Model *model, Arena *arena) {
  const Cluster *const cluster = &model->cluster;
  if (copies_conserve_work(cluster)) return by_gaps(model, cluster, arena);
  if (each_could_serve_all(cluster, arena)) return (Stability){STABILITY_STABLE};
  JobClass *const wasteful = ARENA_COPY(arena, JobClass, cluster->classes, cluster->class_count);
  for (JobClass *job_class = wasteful; job_class < wasteful + cluster->class_count; job_class++)
    if (!class_has_one_server(job_class) && !copies_add_work(&job_class->size))
      job_class->arrivals = real_integer(0);
  Cluster variant = *cluster;
  variant.classes = wasteful;
  const Stability at_best = by_gaps(model, &variant, arena);
  if (at_best.verdict == STABILITY_UNSTABLE) return at_best;
  return unknown("no test is known for `redundancy` with sizes that are not exponential");
}

Stability cluster_stability(const Model *model, Arena *arena) {
  const Cluster *const cluster = &model->cluster;
  if (!unlimited_pools(cluster)) return (Stability){STABILITY_STABLE};
  switch (cluster->discipline) {
  case DISCIPLINE_RANDOM: return random_stability(model, arena);
  case DISCIPLINE_JSQ: return jsq_stability(model, arena);
  case DISCIPLINE_REDUNDANCY: return redundancy_stability(model, arena);
  default: return by_gaps(model, cluster, arena);
  }
}
