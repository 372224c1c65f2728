#include "solver/simulation/heavy_tails.h"

#include "solver/simulation/quotient.h"
#include "solver/simulation/stations.h"
#include "solver/simulation/widths.h"

#include <math.h>

/* Each is an index a in P(X > x) ~ x^-a. These are lower bounds for the whole model. */
typedef struct {
  double service, gap;
  double backlog; /* of the waits and queues that pile up behind long jobs */
} Indices;

/* Upper bounds for one part: moments of these orders are infinite. */
typedef struct {
  double response, backlog;
} Ceilings;

static const Ceilings NO_CEILINGS = {INFINITY, INFINITY};

static double index_of(const Distribution *law) {
  return law->kind == DISTRIBUTION_PARETO ? real_to_double(law->shape) : INFINITY;
}

/* Of a backlog that needs so many long jobs at once; rounded once, so that 1 and 2 are exact. */
static double backlog_index(const Distribution *law, double jobs) {
  if (law->kind != DISTRIBUTION_PARETO) return INFINITY;
  if (law->shape.form != REAL_FRACTION) return jobs * (index_of(law) - 1);
  const Fraction shape = law->shape.fraction;
  return jobs * (double)(shape.numerator - shape.denominator) / (double)shape.denominator;
}

static Ceilings lower_ceilings(Ceilings a, Ceilings b) {
  return (Ceilings){fmin(a.response, b.response), fmin(a.backlog, b.backlog)};
}

static bool piles_up(const Network *network, const Queue *queue) {
  return network->population == UNLIMITED && queue->population == UNLIMITED &&
         queue->discipline == DISCIPLINE_FCFS && queue->servers != UNLIMITED &&
         queue->capacity == UNLIMITED;
}

/* A queue backs up once long jobs hold more servers than it has to spare (Scheller-Wolf and
 * Vesilo). `ceilings` has one for each queue, then the model's. */
static Indices station_indices(const Model *model, Ceilings *ceilings, Arena *arena) {
  const Network network = stations_network(model);
  const Flow *const flows = stations_flows(model, arena);
  Indices indices = {INFINITY, INFINITY, INFINITY};
  Ceilings *const whole = &ceilings[network.queue_count];
  *whole = NO_CEILINGS;
  for (size_t i = 0; i < network.queue_count; i++) {
    const Queue *const queue = &network.queues[i];
    ceilings[i] = NO_CEILINGS;
    if (!flows[i].reached) continue;
    ceilings[i].response = index_of(&queue->service);
    indices.service = fmin(indices.service, ceilings[i].response);
    if (!real_is_zero(queue->arrivals))
      indices.gap = fmin(indices.gap, index_of(&queue->interarrival));
    if (piles_up(&network, queue)) {
      const double servers = (double)queue->servers;
      const double least = fmax(servers - floor(flows[i].traffic * (1 + 1e-6)), 1);
      const double most =
          flows[i].routed_to ? servers : servers - floor(flows[i].traffic * (1 - 1e-6));
      double backlog = backlog_index(&queue->service, least);
      if (queue->impatient) backlog = fmax(backlog, index_of(&queue->patience) - 1);
      indices.backlog = fmin(indices.backlog, backlog);
      if (!queue->impatient) ceilings[i].backlog = backlog_index(&queue->service, fmax(most, 1));
    }
    *whole = lower_ceilings(*whole, ceilings[i]);
  }
  return indices;
}

/* The greatest load of a server if each job went to any of its own at random. */
static double highest_even_load(const Cluster *cluster, Arena *arena) {
  const Real reference = cluster->pools[0].rates[0];
  double *const steps = ARENA_NEW(arena, double, cluster->server_count + 1);
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    const Real traffic =
        real_mul((Calculator){arena, GMP_NUMB_BITS}, job_class->arrivals, job_class->size.mean);
    const double each =
        quotient_to_double(traffic, reference) / (double)class_width(job_class).least;
    for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++) {
      const ServerRange range = class_range(cluster, job_class, r);
      double chance = 1;
      if (r >= job_class->fixed_count) {
        const Draw *const draw = &job_class->draws[r - job_class->fixed_count];
        const size_t places = range.count - (draw->kind == DRAW_LINE ? draw->size - 1 : 0);
        chance = fmin((double)draw->size / (double)places, 1);
      }
      steps[range.first] += each * chance;
      steps[range.first + range.count] -= each * chance;
    }
  }
  double traffic = 0, highest = 0;
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t k = 0; k < pool->servers.count; k++) {
      traffic += steps[pool->servers.first + k];
      highest = fmax(highest, traffic / quotient_to_double(pool_rate(pool, k), reference));
    }
  return highest;
}

/* Where jobs go round a blocked server: how many must be blocked before the rest fall behind. */
static double servers_to_block(const Cluster *cluster, Arena *arena) {
  if (!discipline_has_one_server(cluster->discipline) || cluster->discipline == DISCIPLINE_RANDOM)
    return 1;
  double narrowest = INFINITY;
  for (size_t c = 0; c < cluster->class_count; c++)
    narrowest = fmin(narrowest, (double)class_width(&cluster->classes[c]).least);
  return fmax(ceil(narrowest * (1 - highest_even_load(cluster, arena)) - 1e-6), 1);
}

/* `ceilings` has one for each class, then the model's. */
static Indices cluster_indices(const Cluster *cluster, Ceilings *ceilings, Arena *arena) {
  size_t unlimited_pools = 0;
  for (size_t p = 0; p < cluster->pool_count; p++)
    unlimited_pools += cluster->pools[p].capacity == UNLIMITED;
  const Discipline discipline = cluster->discipline;
  Indices indices = {INFINITY, INFINITY, INFINITY};
  Ceilings *const whole = &ceilings[cluster->class_count];
  *whole = NO_CEILINGS;
  double to_block = 0;
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    const double index = index_of(&job_class->size);
    ceilings[c] = NO_CEILINGS;
    if (isinf(index) || real_is_zero(job_class->arrivals) || discipline == DISCIPLINE_BALANCED)
      continue;
    if (to_block == 0) to_block = servers_to_block(cluster, arena);
    const Width width = class_width(job_class);
    const bool copies = discipline == DISCIPLINE_REDUNDANCY; /* a job is long only if all are */
    const double least = copies ? index * (double)width.least : index;
    ceilings[c].response = copies ? index * (double)width.most : index;
    indices.service = fmin(indices.service, least);
    if (unlimited_pools > 0)
      indices.backlog =
          fmin(indices.backlog, copies ? least - 1 : backlog_index(&job_class->size, to_block));
    const bool one_is_enough =
        copies || discipline == DISCIPLINE_PARALLEL || discipline == DISCIPLINE_RANDOM;
    if (unlimited_pools == cluster->pool_count)
      ceilings[c].backlog = one_is_enough ? ceilings[c].response - 1
                                          : backlog_index(&job_class->size, (double)width.most);
    *whole = lower_ceilings(*whole, ceilings[c]);
  }
  return indices;
}

/* The power of a random quantity that the question averages; 0 if that is bounded. */
static double order_of(const Question *question) {
  if (question->statistic != STATISTIC_MEAN && question->statistic != STATISTIC_VARIANCE) return 0;
  switch (question->metric) {
  case METRIC_JOBS:
  case METRIC_JOBS_PER_SERVER:
  case METRIC_RESPONSE:
  case METRIC_WAIT:
  case METRIC_WAITING:
  case METRIC_SERVICE_RATE: return question->statistic == STATISTIC_MEAN ? 1 : 2;
  default: return 0;
  }
}

/* An episode of length x that lifts the quantity to about x adds x^(order + 1) to a sum. */
static double sum_index(const Model *model, Indices indices, const Question *question) {
  const double order = order_of(question);
  const bool per_job = metric_is_time(question->metric) || question->metric == METRIC_DELAYED ||
                       question->metric == METRIC_LOSS || question->metric == METRIC_ABANDON;
  double index = fmin(indices.service, (indices.backlog + 1) / (order + 1));
  if (metric_is_time(question->metric) && order > 0) index = fmin(index, indices.service / order);
  return per_job && model->kind == MODEL_QUEUE ? index : fmin(index, indices.gap);
}

static Answer answer_if_infinite(const Question *question, Ceilings ceilings) {
  const double order = order_of(question);
  if (order < ceilings.backlog &&
      (order < ceilings.response || question->metric != METRIC_RESPONSE))
    return (Answer){ANSWER_PENDING};
  if (question->metric == METRIC_SERVICE_RATE) return answer_given(real_integer(0));
  return answer_refused(ANSWER_UNDEFINED,
                        order == 1
                            ? "the mean is infinite, because the Pareto tail is too heavy"
                            : "the variance is infinite, because the Pareto tail is too heavy");
}

const double *heavy_tails(const Problem *problem, Answer *answers, Arena *arena) {
  const Model *const model = problem->model;
  double *const tail_indices = ARENA_NEW(arena, double, problem->question_count + 1);
  for (size_t q = 0; q <= problem->question_count; q++) tail_indices[q] = INFINITY;
  if (model->kind == MODEL_CHAIN || model->kind == MODEL_MULTIPROCESSOR) return tail_indices;

  const bool cluster = model->kind == MODEL_CLUSTER;
  const size_t parts = cluster ? model->cluster.class_count : stations_network(model).queue_count;
  Ceilings *const ceilings = ARENA_NEW(arena, Ceilings, parts + 1);
  const Indices indices = cluster ? cluster_indices(&model->cluster, ceilings, arena)
                                  : station_indices(model, ceilings, arena);
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    const Part part = question->part;
    tail_indices[q] = sum_index(model, indices, question);
    if (answers[q].status == ANSWER_PENDING && part.kind != PART_POOL && part.kind != PART_SERVER)
      answers[q] =
          answer_if_infinite(question, ceilings[part.kind == PART_MODEL ? parts : part.index]);
  }
  tail_indices[problem->question_count] =
      sum_index(model, indices, &(Question){.metric = METRIC_JOBS});
  return tail_indices;
}
