#include "solver/simulation/conservation.h"

#include "solver/simulation/stations.h"
#include "solver/simulation/widths.h"
#include "solver/structure/graph.h"
#include "solver/structure/totals.h"
#include "solver/structure/traffic.h"

/* Rationals are tried first, since only they can settle a tie. */
static const Cost RATIONAL_LIMIT = {0.3, 1e8}, TRAFFIC_LIMIT = {3, 1e9};

static bool is_wanted(const Question *question, const Answer *answer) {
  const Metric metric = question->metric;
  return answer->status == ANSWER_PENDING && question->statistic == STATISTIC_MEAN &&
         (metric == METRIC_THROUGHPUT || metric == METRIC_UTILIZATION || metric == METRIC_LOAD ||
          metric == METRIC_BUSY);
}

/* Queues and networks */

/* Of each queue, were no job lost. NULL if the equations are too dear. */
static const Real *arrival_rates(const Problem *problem, const Network *network, Arena *arena) {
  if (problem->model->kind == MODEL_QUEUE) return &problem->model->queue.arrivals;
  Arithmetic arithmetic = arithmetic_for((Accuracy){problem->accuracy.bits, .rational = true});
  TrafficPlan plan = traffic_plan(network, &arithmetic, RATIONAL_LIMIT, arena);
  if (!cost_fits(plan.cost, RATIONAL_LIMIT)) {
    arithmetic = arithmetic_for((Accuracy){problem->accuracy.bits});
    plan = traffic_plan(network, &arithmetic, TRAFFIC_LIMIT, arena);
  }
  return cost_fits(plan.cost, TRAFFIC_LIMIT) ? traffic_flows(&plan, &arithmetic, arena) : NULL;
}

static Real queue_value(Calculator calculator, const Queue *queue, Real arrivals, Metric metric) {
  if (metric == METRIC_THROUGHPUT) return arrivals;
  return real_div(calculator, real_mul(calculator, arrivals, queue->service.mean),
                  real_integer(queue->servers));
}

static void answer_stations(const Problem *problem, const Profile *const *profiles, Answer *answers,
                            Calculator calculator) {
  const Network network = stations_network(problem->model);
  if (network.population != UNLIMITED) return;
  const Real *rates = NULL;
  bool solved = false;
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    const bool keeps_jobs = !profiles[q]->loses && !profiles[q]->abandons;
    if (!is_wanted(question, &answers[q]) || !(keeps_jobs || question->metric == METRIC_LOAD))
      continue;
    if (question->part.kind == PART_MODEL && problem->model->kind == MODEL_NETWORK) {
      answers[q] = answer_given(network_arrivals(&network, calculator.arena));
      continue;
    }
    if (!profiles[q]->known_inflow) continue;
    if (!solved) rates = arrival_rates(problem, &network, calculator.arena);
    solved = true;
    const size_t i = question->part.kind == PART_QUEUE ? question->part.index : 0;
    if (rates)
      answers[q] =
          answer_given(queue_value(calculator, &network.queues[i], rates[i], question->metric));
  }
}

/* Clusters */

/* The work of a pool. */
typedef struct {
  LIST_OF(Real) traffics;
  bool shared; /* some job may go elsewhere too, so how much work stays is not known */
  bool uneven; /* some class favours some of its servers */
  Real load;   /* unknown until it is needed */
} Intake;

static bool has_unlimited_room(const Cluster *cluster, const JobClass *job_class) {
  for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++) {
    const ServerRange range = class_range(cluster, job_class, r);
    const size_t last = cluster_pool_of(cluster, range_end(range) - 1);
    for (size_t pool = cluster_pool_of(cluster, range.first); pool <= last; pool++)
      if (cluster->pools[pool].capacity != UNLIMITED) return false;
  }
  return true;
}

/* Whether turning the pool like a ring leaves the class as it was. */
static bool is_even(const JobClass *job_class, const Pool *pool) {
  for (size_t d = 0; d < job_class->draw_count; d++)
    if (job_class->draws[d].kind == DRAW_LINE) return false;
  return !job_class->fixed_count || job_class->fixed[0].count == pool->servers.count;
}

/* NO_INDEX unless all of its servers are in one. */
static size_t only_pool(const Cluster *cluster, const JobClass *job_class) {
  const size_t pool = cluster_pool_of(cluster, class_range(cluster, job_class, 0).first);
  for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++) {
    const ServerRange range = class_range(cluster, job_class, r);
    if (ranges_overlap(&cluster->pools[pool].servers, 1, range) < range.count) return NO_INDEX;
  }
  return pool;
}

static Intake *intakes_of(const Cluster *cluster, Arena *arena) {
  Intake *const intakes = ARENA_NEW(arena, Intake, cluster->pool_count);
  int64_t *const opened = ARENA_NEW(arena, int64_t, cluster->pool_count + 1);
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    if (real_is_zero(job_class->arrivals)) continue;
    const size_t pool = only_pool(cluster, job_class);
    if (pool != NO_INDEX) {
      LIST_PUSH(arena, intakes[pool].traffics, class_traffic(arena, job_class));
      intakes[pool].uneven |= !is_even(job_class, &cluster->pools[pool]);
      continue;
    }
    for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++) {
      const ServerRange range = class_range(cluster, job_class, r);
      opened[cluster_pool_of(cluster, range.first)]++;
      opened[cluster_pool_of(cluster, range_end(range) - 1) + 1]--;
    }
  }
  int64_t open = 0;
  for (size_t pool = 0; pool < cluster->pool_count; pool++) {
    open += opened[pool];
    intakes[pool].shared = open > 0;
  }
  return intakes;
}

static bool has_one_rate(const Cluster *cluster) {
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    if (!pool->uniform || real_compare(pool->rates[0], cluster->pools->rates[0]) != 0) return false;
  return true;
}

static Answer work_of_cluster(Calculator calculator, const Cluster *cluster, Metric metric) {
  if (metric != METRIC_BUSY) return answer_given(cluster_load(cluster, calculator.arena));
  if (!has_one_rate(cluster)) return (Answer){ANSWER_PENDING};
  return answer_given(
      real_div(calculator, cluster_traffic(cluster, calculator.arena), cluster->pools->rates[0]));
}

/* A server is as busy as its pool if nothing tells it from the others. */
static Answer work_of_part(Calculator calculator, const Cluster *cluster, Intake *intakes,
                           Part part) {
  const bool is_server = part.kind == PART_SERVER;
  const size_t index = is_server ? cluster_pool_of(cluster, part.index) : part.index;
  const Pool *const pool = &cluster->pools[index];
  Intake *const intake = &intakes[index];
  if (intake->shared || pool->capacity != UNLIMITED ||
      (is_server && (intake->uneven || !pool->uniform)))
    return (Answer){ANSWER_PENDING};
  if (!real_is_exact(intake->load))
    intake->load =
        real_div(calculator, real_sum(calculator, intake->traffics.items, intake->traffics.count),
                 pool_total_rate(calculator, pool));
  return answer_given(intake->load);
}

static Answer cluster_throughput(Calculator calculator, const Cluster *cluster, Part part,
                                 bool loses) {
  if (part.kind == PART_MODEL)
    return loses ? (Answer){ANSWER_PENDING}
                 : answer_given(cluster_arrivals(cluster, calculator.arena));
  const JobClass *const job_class = &cluster->classes[part.index];
  if (loses && !has_unlimited_room(cluster, job_class)) return (Answer){ANSWER_PENDING};
  return answer_given(job_class->arrivals);
}

static void answer_cluster(const Problem *problem, bool loses, Answer *answers,
                           Calculator calculator) {
  const Cluster *const cluster = &problem->model->cluster;
  const bool conserves_work =
      cluster->discipline != DISCIPLINE_REDUNDANCY || copies_conserve_work(cluster);
  Intake *intakes = NULL;
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    if (!is_wanted(question, &answers[q])) continue;
    if (question->metric == METRIC_THROUGHPUT) {
      answers[q] = cluster_throughput(calculator, cluster, question->part, loses);
      continue;
    }
    if (!conserves_work) continue;
    if (question->part.kind == PART_MODEL) {
      if (!loses) answers[q] = work_of_cluster(calculator, cluster, question->metric);
      continue;
    }
    if (!intakes) intakes = intakes_of(cluster, calculator.arena);
    answers[q] = work_of_part(calculator, cluster, intakes, question->part);
  }
}

void conserved_answers(const Problem *problem, const Profile *const *profiles, Answer *answers,
                       Arena *arena) {
  const Calculator calculator = {arena, problem->accuracy.bits + GMP_NUMB_BITS};
  if (problem->model->kind == MODEL_CLUSTER)
    answer_cluster(problem, profiles[problem->question_count]->loses, answers, calculator);
  else
    answer_stations(problem, profiles, answers, calculator);
}
