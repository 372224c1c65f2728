/* A run that has not yet met the rare, long jobs of a model looks settled and is wrong, and no test
 * on its batches can tell. So the least length of a run is worked out from the laws themselves. */
#include "solver/simulation/outlook.h"

#include "solver/numeric/moments.h"
#include "solver/simulation/quotient.h"
#include "solver/simulation/shared_points.h"
#include "solver/simulation/stations.h"

#include <math.h>
#include <stdlib.h>

enum { RESTING_JOBS = 1000, RESTING_JOBS_PER_SERVER = 100 };

/* The jobs of one class, or the visits to one queue. */
typedef struct {
  double jobs;       /* of all kinds, for each long one of these */
  double importance; /* in proportion to its part in the mean square of all sizes */
  double variability;
} Demand;

typedef struct {
  LIST_OF(Demand) list;
  IndexMap seen; /* the first with each empirical law */
} Demands;

/* One job in so many is long: among those that carry the upper half of the mean square. Pareto laws
 * are heavy_tails.h's concern. */
static double rarity(const Distribution *law) {
  const double shape = real_is_exact(law->shape) ? real_to_double(law->shape) : 1;
  switch (law->kind) {
  case DISTRIBUTION_GAMMA: return 1 + 5 * shape * shape;
  case DISTRIBUTION_HYPEREXPONENTIAL: return 30 * shape * shape;
  case DISTRIBUTION_LOGNORMAL: return 2 / erfc(sqrt(2 * log1p(shape * shape)));
  case DISTRIBUTION_WEIBULL: return 2 * exp(2 / shape);
  case DISTRIBUTION_EMPIRICAL: return (double)law->point_count;
  default: return 1;
  }
}

/* The mean square over the square of the mean; 2 where that is infinite. */
static double variability(const Distribution *law, Arena *arena) {
  if (law->kind == DISTRIBUTION_EXPONENTIAL || !distribution_has_moment(law, 2)) return 2;
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  const double ratio = real_to_double(real_div(calculator, distribution_moment(calculator, law, 2),
                                               real_mul(calculator, law->mean, law->mean)));
  return fmin(ratio, 1e50);
}

static void add_demand(Demands *demands, double share, const Distribution *law, Real reference,
                       double one_in, Arena *arena) {
  if (!(share > 0)) return;
  const size_t count = demands->list.count;
  const size_t first = law->kind == DISTRIBUTION_EMPIRICAL
                           ? shared_points_place(&demands->seen, arena, law, count)
                           : count;
  const double ratio =
      first < count ? demands->list.items[first].variability : variability(law, arena);
  const double mean = quotient_to_double(law->mean, reference);
  LIST_PUSH(arena, demands->list,
            (Demand){fmin(one_in / share, 1e100), share * mean * mean * ratio, ratio});
}

static int by_jobs_descending(const void *left, const void *right) {
  const double a = ((const Demand *)left)->jobs, b = ((const Demand *)right)->jobs;
  return (a < b) - (a > b);
}

static double least_events(Demands demands, double tolerance) {
  if (demands.list.count == 0) return 0;
  qsort(demands.list.items, demands.list.count, sizeof(Demand), by_jobs_descending);
  double all = 0;
  for (size_t i = 0; i < demands.list.count; i++) all += demands.list.items[i].importance;
  Sightings sightings = {tolerance / 10};
  for (size_t i = 0; i < demands.list.count; i++)
    sightings_add(&sightings, demands.list.items[i].importance / all, demands.list.items[i].jobs);
  return EVENTS_PER_JOB * sightings.least;
}

/* While a buffer fills, Little's law overstates its jobs by its load. */
static double resting_jobs_of_pool(const Pool *pool, Real traffic) {
  const double servers = (double)pool->servers.count;
  if (pool->capacity == UNLIMITED) return servers * RESTING_JOBS_PER_SERVER;
  double load = servers;
  for (size_t k = 0; k < (pool->uniform ? 1 : pool->servers.count); k++)
    load = fmax(load, quotient_to_double(traffic, pool->rates[k]));
  return 2 * (double)pool->capacity * load;
}

static Outlook cluster_outlook(const Problem *problem, Slowness *slowness, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  const JobClass *commonest = cluster->classes;
  for (size_t c = 0; c < cluster->class_count; c++)
    if (real_compare(cluster->classes[c].arrivals, commonest->arrivals) > 0)
      commonest = &cluster->classes[c];
  if (real_is_zero(commonest->arrivals)) return (Outlook){0};
  slowness_of_cluster(slowness, problem, commonest);
  double all = 0, work = 0;
  for (size_t c = 0; c < cluster->class_count; c++) {
    const double arrivals = quotient_to_double(cluster->classes[c].arrivals, commonest->arrivals);
    all += arrivals;
    if (arrivals > 0)
      work += arrivals * quotient_to_double(cluster->classes[c].size.mean, commonest->size.mean);
  }
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  const Real traffic = real_mul(calculator, real_from_double(arena, work),
                                real_mul(calculator, commonest->arrivals, commonest->size.mean));
  Demands demands = {0};
  for (size_t c = 0; cluster->discipline != DISCIPLINE_BALANCED && c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    add_demand(&demands, quotient_to_double(job_class->arrivals, commonest->arrivals) / all,
               &job_class->size, commonest->size.mean, rarity(&job_class->size), arena);
  }
  Outlook outlook = {.least_events = least_events(demands, problem->sampling.tolerance),
                     .resting_jobs = RESTING_JOBS};
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    outlook.resting_jobs += resting_jobs_of_pool(pool, traffic);
  return outlook;
}

/* What a queue may come to hold without being unstable, with room to spare, and likewise
 * overstated. */
static double resting_jobs(const Queue *queue, const Flow *flow) {
  if (queue->capacity != UNLIMITED)
    return 2 * (double)queue->capacity * fmax(flow->traffic / (double)queue->servers, 1);
  const double patience =
      queue->impatient ? quotient_to_double(queue->patience.mean, queue->service.mean) : 0;
  return RESTING_JOBS + 4 * flow->traffic * (1 + patience);
}

static Outlook stations_outlook(const Problem *problem, const Engine *engine, Slowness *slowness,
                                Arena *arena) {
  const Network network = stations_network(problem->model);
  const Flow *const flows = stations_flows(problem->model, arena);
  /* The recursion counts a whole stay on arrival, so with unlimited servers it has no memory. */
  if (engine != &QUEUE_ENGINE || network.queues->servers != UNLIMITED)
    slowness_of_stations(slowness, problem, flows, engine == &UNIFORMIZED_ENGINE, arena);
  Demands demands = {0};
  Outlook outlook = {0};
  const Queue *first = NULL;
  for (size_t i = 0; i < network.queue_count; i++) {
    const Queue *const queue = &network.queues[i];
    if (!flows[i].reached) continue;
    if (!first) first = queue;
    const double one_in = fmax(rarity(&queue->service), rarity(&queue->interarrival));
    add_demand(&demands, flows[i].share, &queue->service, first->service.mean, one_in, arena);
    outlook.resting_jobs += resting_jobs(queue, &flows[i]);
  }
  outlook.least_events = least_events(demands, problem->sampling.tolerance);
  return outlook;
}

Outlook outlook_of(const Problem *problem, const Engine *engine, Arena *arena) {
  Slowness slowness = {.memories = ARENA_NEW(arena, double, problem->question_count)};
  Outlook outlook = {0};
  switch (problem->model->kind) {
  case MODEL_CLUSTER: outlook = cluster_outlook(problem, &slowness, arena); break;
  case MODEL_CHAIN: slowness_of_chain(&slowness, problem, arena); break;
  case MODEL_MULTIPROCESSOR: break; /* its law has one peak, where the run starts */
  default: outlook = stations_outlook(problem, engine, &slowness, arena); break;
  }
  for (size_t q = 0; q < problem->question_count; q++)
    if (problem->questions[q].need != NEED_INCIDENTAL)
      slowness.memory = fmax(slowness.memory, slowness.memories[q]);
  outlook.slowness = slowness;
  return outlook;
}
