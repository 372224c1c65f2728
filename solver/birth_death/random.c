/* A cluster whose jobs each pick a server at random: independent queues. */
#include "solver/birth_death/counts.h"
#include "solver/birth_death/lowering.h"
#include "solver/birth_death/random_laws.h"
#include "solver/birth_death/server_sums.h"

#include <math.h>

enum { LAW_GUARD_BITS = 20, OPERATIONS_PER_GROUP = 300 };

#define SECONDS_TO_SUM_A_GROUP 2e-5
#define SECONDS_PER_CLASS 2e-5

struct BirthDeathPlan {
  ServerGroups all;
};

static bool every_capacity_is(const Cluster *cluster, int64_t capacity) {
  for (size_t i = 0; i < cluster->pool_count; i++)
    if (cluster->pools[i].capacity != capacity) return false;
  return true;
}

/* Whether it goes beyond the mean of the jobs of one class among several. */
static bool is_about_class_count(const Cluster *cluster, const Question *question) {
  return question->metric == METRIC_JOBS && question->statistic != STATISTIC_MEAN &&
         question->part.kind == PART_CLASS && !cluster_part_is_whole(cluster, question->part);
}

/* The groups whose jobs the question counts. */
static ServerGroups counted_groups(const ServerGroups *all, const Question *question,
                                   Accuracy accuracy, Arena *arena) {
  if (!is_about_class_count(all->cluster, question)) return *all;
  const Calculator calculator = {arena, arithmetic_for(accuracy).precision};
  ServerGroups groups = server_groups_of_class(all, question->part.index, calculator);
  if (groups.groups.count == 0) { /* no job of it arrives */
    const Real zero = real_integer(0);
    LIST_PUSH(arena, groups.groups,
              (ServerGroup){.servers = {0, 1},
                            .capacity = UNLIMITED,
                            .offered = {{zero, zero}},
                            .jobs_variance = zero});
  }
  return groups;
}

static const char *refuses_question(const Model *model, const Question *question) {
  const Cluster *const cluster = &model->cluster;
  if (question->statistic == STATISTIC_MEAN) return NULL;
  if (question->joint) return "under `random` it has no joint law of jobs and busy servers";
  const bool of_jobs = question->metric == METRIC_JOBS;
  if (is_about_class_count(cluster, question) &&
      !(cluster_exponential_size(cluster) && every_capacity_is(cluster, UNLIMITED)))
    return "under `random` the law of one class's jobs needs exponential sizes of one mean, and no "
           "capacity";
  if (!question_is_about_law(question) || question->metric == METRIC_BUSY ||
      cluster_exponential_size(cluster) || (of_jobs && every_capacity_is(cluster, 1)))
    return NULL;
  return "under `random` this probability or quantile needs exponential sizes of one mean";
}

/* A power of one server's figure multiplies its error. */
static Accuracy group_accuracy(const Problem *problem) {
  Accuracy accuracy = problem->accuracy;
  long more = 0;
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    const long power = (long)log2((double)problem->model->cluster.server_count);
    if (question->metric == METRIC_EMPTY) more = greater(more, power);
    if (question_is_about_law(question)) more = greater(power, LAW_GUARD_BITS);
  }
  accuracy.bits += more;
  return accuracy;
}

static Cost groups_cost(const Cluster *cluster, const Arithmetic *arithmetic, double groups,
                        double rational_bits) {
  const double summing = every_capacity_is(cluster, UNLIMITED) ? 0 : SECONDS_TO_SUM_A_GROUP;
  const double each =
      summing + OPERATIONS_PER_GROUP * arithmetic_seconds(arithmetic, rational_bits / groups);
  return (Cost){groups * each + 20 * arithmetic_seconds(arithmetic, rational_bits),
                groups * (4 * sizeof(ServerGroup) +
                          40 * arithmetic_bytes(arithmetic, rational_bits / groups))};
}

/* What can be told without listing the groups. */
static Cost least_cost(const Cluster *cluster, const Arithmetic *arithmetic) {
  double groups = 0;
  for (size_t i = 0; i < cluster->pool_count; i++)
    groups += cluster->pools[i].uniform ? 1 : (double)cluster->pools[i].servers.count;
  Cost cost = groups_cost(cluster, arithmetic, groups, 0);
  for (size_t i = 0; i < cluster->class_count; i++)
    cost.seconds += SECONDS_PER_CLASS + class_split_seconds(cluster, &cluster->classes[i]);
  return cost;
}

/* The length of the longest exact answer: a sum over the groups, or for `empty` a product. */
static double rational_bits(const Problem *problem, const ServerGroups *all) {
  bool product = false;
  for (size_t i = 0; i < problem->question_count; i++)
    product |= problem->questions[i].metric == METRIC_EMPTY;
  double bits = 0;
  for (size_t i = 0; i < all->groups.count && problem->accuracy.rational; i++) {
    const ServerGroup *const group = &all->groups.items[i];
    const Real load = group->offered.moments[1];
    const bool powers = group->capacity != UNLIMITED && real_compare(load, real_integer(1)) != 0;
    bits += (double)real_size_in_bits(load) * (powers ? (double)group->capacity : 1) *
            (product ? (double)group->servers.count : 1);
  }
  return bits;
}

static Cost question_cost(const ServerGroups *all, const Question *question, Accuracy accuracy,
                          Arena *arena) {
  if (question->statistic != STATISTIC_MEAN && metric_is_time(question->metric))
    return random_time_cost(all, question, accuracy, arena);
  if (!question_is_about_law(question)) return (Cost){0};
  const ServerGroups counted = counted_groups(all, question, accuracy, arena);
  return random_count_cost(&counted, question, accuracy, arena);
}

static Plan plan(const Problem *problem, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  const Arithmetic arithmetic = arithmetic_for(group_accuracy(problem));
  Plan chosen = {
      .method = "independent-queues",
      .why = "no job's server depends on the loads, so each server is a queue of its own",
      .cost = least_cost(cluster, &arithmetic),
  };
  if (!cost_fits(chosen.cost, problem->limit)) return chosen;
  struct BirthDeathPlan *const found = ARENA_NEW(arena, struct BirthDeathPlan, 1);
  const ServerGroups *const all = &found->all;
  found->all =
      server_groups_of(cluster, count_order(problem), arithmetic_calculator(&arithmetic, arena));
  chosen.birth_death = found;
  chosen.refusal = all->refusal;
  const Cost solving =
      groups_cost(cluster, &arithmetic, (double)all->groups.count, rational_bits(problem, all));
  chosen.cost = (Cost){fmax(chosen.cost.seconds, solving.seconds), solving.bytes};
  for (size_t i = 0; i < problem->question_count; i++) {
    if (all->refusal || !cost_fits(chosen.cost, problem->limit)) break;
    const Cost cost = question_cost(all, &problem->questions[i], problem->accuracy, arena);
    chosen.cost = (Cost){chosen.cost.seconds + cost.seconds, chosen.cost.bytes + cost.bytes};
  }
  return chosen;
}

static Answer answer(const Problem *problem, ServerSums *sums, const Question *question) {
  Arena *const arena = sums->calculator.arena;
  if (question->statistic == STATISTIC_MEAN)
    return server_mean_answer(sums, question->metric, question->part);
  if (metric_is_time(question->metric))
    return random_time_answer(sums->all, question, problem->accuracy, arena);
  const ServerGroups counted = counted_groups(sums->all, question, problem->accuracy, arena);
  if (question_is_about_law(question))
    return random_count_answer(&counted, question, problem->accuracy, problem->limit, arena);
  ServerSums own = {&counted, sums->arithmetic, sums->calculator};
  return answer_given(
      server_sum(is_about_class_count(counted.cluster, question) ? &own : sums,
                 question->metric == METRIC_BUSY ? SERVER_BUSY_VARIANCE : SERVER_JOBS_VARIANCE,
                 servers_of_part(counted.cluster, question->part)));
}

/* Only an infinite moment leaves a mean or a variance unbounded. */
static Answer minding_heavy_tails(Answer result, const Question *question) {
  if (result.status != ANSWER_GIVEN || real_is_bounded(result.value)) return result;
  return question->metric == METRIC_SERVICE_RATE ? answer_given(real_integer(0))
                                                 : answer_heavy_tail();
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  ServerGroups all = chosen->birth_death->all;
  const Arithmetic fine = arithmetic_for(group_accuracy(problem));
  server_groups_solve(&all, &fine, count_order(problem), arena);
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  ServerSums sums = {&all, &arithmetic, arithmetic_calculator(&fine, arena)};
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    const Answer result = answer(problem, &sums, question);
    solution->answers[i] = all.heavy ? minding_heavy_tails(result, question) : result;
  }
  solution->arithmetic = arithmetic_name(arena, &fine);
}

const Backend RANDOM_LOWERING = {
    .refuses_question = refuses_question, .plan = plan, .solve = solve};
