/* A job's wait and response are a mixture of those at the servers that admit it. */
#include "solver/birth_death/random_laws.h"

#include "solver/birth_death/first_come.h"
#include "solver/birth_death/lowering.h"
#include "solver/birth_death/queue_process.h"
#include "solver/numeric/moments.h"

typedef struct {
  const ServerGroup *group;
  Real sent; /* in proportion to the part's jobs that go there */
} Visit;
typedef LIST_OF(Visit) Visits;

static Visits visits_of(const ServerGroups *all, Part part, Calculator calculator) {
  Visits visits = {0};
  const ServerGroup *const groups = all->groups.items, *const end = groups + all->groups.count;
  if (part.kind != PART_CLASS) {
    for (const ServerGroup *group = groups; group < end; group++)
      if (server_group_is_used(group))
        LIST_PUSH(calculator.arena, visits,
                  (Visit){group, real_times(calculator, group->offered.moments[0],
                                            (int64_t)group->servers.count)});
    return visits;
  }
  const ServerShares shares = server_class_shares(all, part.index, calculator.arena);
  for (size_t i = 0; i < shares.count; i++) {
    const ServerShare *const each = &shares.items[i];
    LIST_PUSH(calculator.arena, visits,
              (Visit){groups + server_group_index(all, each->servers.first),
                      real_times(calculator, each->share, (int64_t)each->servers.count)});
  }
  return visits;
}

/* Of the service time at a group's server, for an order of 1 or 2. */
static Real service_moment(Calculator calculator, const Distribution *size,
                           const ServerGroup *group, int order) {
  if (!size) return real_div(calculator, group->offered.moments[order], group->offered.moments[0]);
  if (!distribution_has_moment(size, order)) return real_unknown();
  return real_div(calculator, distribution_moment(calculator, size, order),
                  real_power(calculator, group->rate, order));
}

/* `size` is that of a class, or NULL for all jobs. */
static Real variance(Visits visits, const Distribution *size, bool response,
                     Calculator calculator) {
  Real *const terms = ARENA_NEW(calculator.arena, Real, 3 * visits.count);
  Real *const weights = terms, *const means = terms + visits.count;
  Real *const squares = means + visits.count;
  for (size_t i = 0; i < visits.count; i++) {
    const ServerGroup *const group = visits.items[i].group;
    Real mean = group->wait, square = group->wait_square;
    if (response) {
      const Real service = service_moment(calculator, size, group, 1);
      square = real_add_product(
          calculator, real_add(calculator, square, service_moment(calculator, size, group, 2)),
          real_times(calculator, service, 2), mean);
      mean = real_add(calculator, mean, service);
    }
    weights[i] = real_mul(calculator, visits.items[i].sent, group->admits);
    means[i] = real_mul(calculator, weights[i], mean);
    squares[i] = real_mul(calculator, weights[i], square);
  }
  const Real total = real_sum(calculator, weights, visits.count);
  const Real mean = real_div(calculator, real_sum(calculator, means, visits.count), total);
  return real_sub(calculator,
                  real_div(calculator, real_sum(calculator, squares, visits.count), total),
                  real_square(calculator, mean));
}

typedef struct {
  TimeLaw law;
  Visits visits;
  const Question *question;
} Mixture;

static Real chance(const TimeLaw *law, TimeSide side, Real time, Accuracy accuracy, Arena *arena) {
  const Mixture *const mixture = (const Mixture *)law;
  const size_t count = mixture->visits.count;
  const Calculator calculator = {arena, arithmetic_for(accuracy).precision};
  Real *const weights = ARENA_NEW(arena, Real, 2 * count), *const terms = weights + count;
  Arena scratch = {0};
  for (size_t i = 0; i < count; i++) {
    const Visit *const visit = &mixture->visits.items[i];
    const Calculator inner = {&scratch, calculator.precision};
    const Queue queue = server_group_queue(inner, visit->group);
    const Process found = queue_found_process(inner, &queue);
    const Real there =
        first_come_chance(&queue, &found, mixture->question, side, time, accuracy, &scratch);
    weights[i] = real_mul(calculator, visit->sent, visit->group->admits);
    terms[i] = real_mul(calculator, weights[i], real_copy(arena, there));
    arena_reset(&scratch);
  }
  arena_free(&scratch);
  return real_div(calculator, real_sum(calculator, terms, count),
                  real_sum(calculator, weights, count));
}

/* Of all arrivals. */
static Real share_admitted(Visits visits, Calculator calculator) {
  Real *const sent = ARENA_NEW(calculator.arena, Real, 2 * visits.count), *const admitted =
                                                                              sent + visits.count;
  for (size_t i = 0; i < visits.count; i++) {
    sent[i] = visits.items[i].sent;
    admitted[i] = real_mul(calculator, sent[i], visits.items[i].group->admits);
  }
  return real_div(calculator, real_sum(calculator, admitted, visits.count),
                  real_sum(calculator, sent, visits.count));
}

Answer random_time_answer(const ServerGroups *all, const Question *question, Accuracy accuracy,
                          Arena *arena) {
  const Calculator calculator = {arena, arithmetic_for(accuracy).precision};
  const Part part = question->part;
  const Visits visits = visits_of(all, part, calculator);
  if (visits.count == 0) return answer_per_job(calculator, real_integer(0), real_integer(0));
  if (question->statistic == STATISTIC_VARIANCE) {
    const Distribution *const size =
        part.kind == PART_CLASS ? &all->cluster->classes[part.index].size : NULL;
    return answer_given(variance(visits, size, question->metric == METRIC_RESPONSE, calculator));
  }
  const ServerGroup *const first = visits.items[0].group;
  const Real scale = real_add(calculator, first->wait, service_moment(calculator, NULL, first, 1));
  const Mixture mixture = {{chance, scale}, visits, question};
  const Real value = time_law_value(&mixture.law, question, accuracy, arena);
  if (question->statistic != STATISTIC_SERVICE_LEVEL) return answer_given(value);
  return answer_given(real_mul(calculator, value, share_admitted(visits, calculator)));
}

Cost random_time_cost(const ServerGroups *all, const Question *question, Accuracy accuracy,
                      Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for((Accuracy){accuracy.bits, false, accuracy.deadline});
  const Calculator calculator = arithmetic_calculator(&arithmetic, arena);
  const Visits visits = visits_of(all, question->part, calculator);
  const double count = (double)visits.count;
  Cost cost = {count * 100 * arithmetic_seconds(&arithmetic, 0),
               count * 20 * arithmetic_bytes(&arithmetic, 0)};
  if (question->statistic == STATISTIC_VARIANCE || visits.count == 0) return cost;
  /* The first server stands for all. */
  const Queue queue = server_group_queue(calculator, visits.items[0].group);
  const Process found = queue_found_process(calculator, &queue);
  cost.seconds += count * 10 * first_come_cost(&queue, &found, question, accuracy, arena).seconds;
  return cost;
}
