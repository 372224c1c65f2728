/* The servers are independent, so a count over all of them is a convolution. */
#include "solver/birth_death/random_laws.h"

#include "solver/birth_death/count_sum.h"
#include "solver/birth_death/counts.h"
#include "solver/birth_death/queue_process.h"
#include "solver/numeric/special.h"

#include <math.h>

static int64_t most_at_server(const ServerGroup *group, const Question *question) {
  return question->metric == METRIC_BUSY ? 1 : group->capacity;
}

/* The group that has all of the jobs, if there is one. */
static const ServerGroup *only_used_group(const ServerGroups *all) {
  const ServerGroup *used = NULL;
  for (size_t i = 0; i < all->groups.count; i++) {
    if (!server_group_is_used(&all->groups.items[i])) continue;
    if (used) return NULL;
    used = &all->groups.items[i];
  }
  return used ? used : all->groups.items;
}

/* The odds that a server is busy: the sum of load^k over 1 <= k <= capacity. */
static Real busy_odds(const ServerGroup *group, const Arithmetic *arithmetic, Arena *arena) {
  const Calculator calculator = arithmetic_calculator(arithmetic, arena);
  const Queue queue = server_group_queue(calculator, group);
  const Process process = queue_process(calculator, &queue);
  Law law = law_open(&process, arithmetic, 0, arena);
  return real_div(calculator, law_weight(&law, 1, UNLIMITED), law_weight(&law, 0, 0));
}

enum { POWER_BITS = 24 }; /* for a power as high as the number of servers */
#define LOG2_MOST_ODDS 1e5

/* One server is a process, and so are equal ones whose sum is binomial or negative binomial. */
static bool lower_to_process(const ServerGroups *all, const Question *question, Accuracy accuracy,
                             Process *process, Arena *arena) {
  const Arithmetic arithmetic =
      arithmetic_for((Accuracy){accuracy.bits + POWER_BITS, accuracy.rational, accuracy.deadline});
  const Calculator calculator = arithmetic_calculator(&arithmetic, arena);
  const bool of_server = question->part.kind == PART_SERVER;
  const ServerGroup *const group =
      of_server ? &all->groups.items[server_group_index(all, question->part.index)]
                : only_used_group(all);
  if (!group) return false;
  const int64_t servers = of_server ? 1 : (int64_t)group->servers.count;
  if (!server_group_is_used(group) || (servers == 1 && question->metric == METRIC_JOBS)) {
    const Queue queue = server_group_queue(calculator, group);
    *process = queue_process(calculator, &queue);
    return true;
  }
  if (most_at_server(group, question) == 1) {
    const Real odds = busy_odds(group, &arithmetic, arena);
    *process = process_of(0, servers, growth_counting(odds, (Affine){real_integer(servers), -1}));
    return real_log2_estimate(odds) < LOG2_MOST_ODDS;
  }
  *process = process_of(
      0, UNLIMITED, growth_counting(group->offered.moments[1], (Affine){real_integer(servers), 1}));
  return group->capacity == UNLIMITED && !accuracy.rational;
}

/* A rough place for a quantile, from the moments of geometric laws cut off at the capacity. */
static double quantile_guess(const ServerGroups *all, const Question *question, Arena *arena) {
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  double mean = 0, variance = 0;
  for (size_t i = 0; i < all->groups.count; i++) {
    const ServerGroup *const group = &all->groups.items[i];
    const double load = real_to_double(group->offered.moments[1]);
    const double most = (double)most_at_server(group, question);
    const double jobs = load < 1 ? fmin(load / (1 - load), most * load) : most;
    mean += (double)group->servers.count * jobs;
    variance += (double)group->servers.count * fmin(jobs * (1 + jobs), most * most / 4);
  }
  const double rarity = -real_log2_estimate(real_complement(calculator, question->argument));
  return mean + (1 + sqrt(2 * rarity)) * sqrt(variance) + rarity + 2;
}

/* From this value on, the question need not tell one from another. */
static double top_for(const ServerGroups *all, const Question *question, Arena *arena) {
  double most = 0;
  for (size_t i = 0; i < all->groups.count; i++) {
    const ServerGroup *const group = &all->groups.items[i];
    if (server_group_is_used(group))
      most += (double)group->servers.count * (double)most_at_server(group, question);
  }
  if (question->statistic == STATISTIC_QUANTILE)
    return fmin(ceil(quantile_guess(all, question, arena)), most + 1);
  const CountRange range = question->counts;
  const bool endless = range.high == UNLIMITED || (double)range.high >= most;
  const double top = endless ? (double)range.low : (double)range.high + 1;
  return fmax(fmin(top, most + 1), 1);
}

static Cost count_sum_cost(const ServerGroups *all, const Question *question, double top,
                           const Arithmetic *arithmetic) {
  double products = 0, last = 0, bits = 0;
  for (size_t i = 0; i < all->groups.count; i++) {
    const ServerGroup *const group = &all->groups.items[i];
    if (!server_group_is_used(group)) continue;
    const double copies = (double)group->servers.count;
    const double powers =
        group->capacity == UNLIMITED ? copies + top : copies * (double)group->capacity;
    products +=
        200 + count_sum_products(top, &last, (double)most_at_server(group, question), copies);
    bits += powers * (double)real_size_in_bits(group->offered.moments[1]);
  }
  /* Each probe of the finished law adds up its weights again. */
  const double probes = question->statistic == STATISTIC_QUANTILE ? 2 * log2(top) + 2 : 2;
  return (Cost){(products + 20 * probes * top) * arithmetic_seconds(arithmetic, bits / 2),
                (4 + probes / 2) * top * (100 + arithmetic_bytes(arithmetic, bits))};
}

static Problem lone_question(const Question *question, Accuracy accuracy) {
  return (Problem){.questions = question, .question_count = 1, .accuracy = accuracy};
}

/* Whether a process is the way to answer, and the cost of whichever way is. */
static bool choose(const ServerGroups *all, const Question *question, Accuracy accuracy,
                   Process *process, Cost *cost, Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  *cost = (Cost){INFINITY, 0};
  if (question->part.kind != PART_SERVER)
    *cost = count_sum_cost(all, question, top_for(all, question, arena), &arithmetic);
  if (!lower_to_process(all, question, accuracy, process, arena)) return false;
  const Problem problem = lone_question(question, accuracy);
  const Cost walking = count_cost(&problem, process, 1, arena);
  if (walking.seconds > cost->seconds) return false;
  *cost = walking;
  return true;
}

Cost random_count_cost(const ServerGroups *all, const Question *question, Accuracy accuracy,
                       Arena *arena) {
  Process process;
  Cost cost;
  choose(all, question, accuracy, &process, &cost, arena);
  return cost;
}

static Process convolved(const ServerGroups *all, const Question *question, int64_t top,
                         const Arithmetic *arithmetic, Arena *arena) {
  Arena scratch = {0};
  const bool rational = arithmetic->kind == ARITHMETIC_RATIONAL;
  const Arithmetic fine =
      arithmetic_for((Accuracy){arithmetic->bits + POWER_BITS, rational, arithmetic->deadline});
  const Calculator calculator = arithmetic_calculator(&fine, &scratch);
  CountSum total = count_sum_new(arithmetic, top);
  for (size_t i = 0; i < all->groups.count; i++) {
    const ServerGroup *const group = &all->groups.items[i];
    const int64_t copies = (int64_t)group->servers.count;
    if (!server_group_is_used(group)) continue;
    if (most_at_server(group, question) == 1) {
      count_sum_add_flags(&total, group->idle, group->busy, copies);
      continue;
    }
    const Queue queue = server_group_queue(calculator, group);
    const Process process = queue_process(calculator, &queue);
    Law law = law_open(&process, &fine, 0, &scratch);
    count_sum_add_geometric(&total, &law, group->offered.moments[1], copies);
    arena_reset(&scratch);
  }
  const Process process = count_sum_process(&total, arena);
  count_sum_free(&total);
  arena_free(&scratch);
  return process;
}

Answer random_count_answer(const ServerGroups *all, const Question *question, Accuracy accuracy,
                           Cost limit, Arena *arena) {
  Process process;
  Cost cost;
  if (choose(all, question, accuracy, &process, &cost, arena)) {
    const Arithmetic arithmetic = process_arithmetic(&process, accuracy);
    Law law = law_open(&process, &arithmetic, 0, arena);
    return count_answer(&law, count_of_state(), question);
  }
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  for (int64_t top = (int64_t)top_for(all, question, arena);; top *= 2) {
    process = convolved(all, question, top, &arithmetic, arena);
    Law law = law_open(&process, &arithmetic, 0, arena);
    const Answer answer = count_answer(&law, count_of_state(), question);
    if (question->statistic != STATISTIC_QUANTILE ||
        real_less(answer.value, real_integer(top)) == TRUTH_TRUE)
      return answer;
    if (deadline_missed(accuracy.deadline) ||
        !cost_fits(count_sum_cost(all, question, 2 * (double)top, &arithmetic), limit))
      return answer_refused(ANSWER_UNAVAILABLE, "the quantile lies too far out for the limits");
  }
}
