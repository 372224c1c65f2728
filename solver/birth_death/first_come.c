#include "solver/birth_death/first_come.h"

#include "solver/birth_death/backlog.h"
#include "solver/birth_death/counts.h"
#include "solver/birth_death/queue_process.h"
#include "solver/numeric/special.h"

#include <math.h>

enum { VARIANCE_GUARD_BITS = 12, OPERATIONS_PER_TERM = 12, LONG_ROOM = 1 << 30 };

/* A backlog, with what it points to. */
typedef struct {
  Arithmetic arithmetic;
  Law found;
  Backlog backlog;
} Workspace;

static const Backlog *open_backlog(Workspace *space, const Queue *queue, const Process *found,
                                   Accuracy accuracy, int order, Arena *arena) {
  space->arithmetic = process_arithmetic(found, accuracy);
  space->found = law_open(found, &space->arithmetic, order, arena);
  const Calculator calculator = space->found.walker.calculator;
  space->backlog =
      (Backlog){&space->found, queue->servers, real_inverse(calculator, queue->service.mean),
                queue_patience_rate(calculator, queue)};
  return &space->backlog;
}

static Real chance_at_once(const Backlog *backlog, bool response, TimeSide side) {
  if (response) return real_integer(side == TIME_BEYOND);
  return side == TIME_BEYOND ? law_probability(backlog->found, backlog->servers, UNLIMITED)
                             : law_probability(backlog->found, 0, backlog->servers - 1);
}

/* A chance within the time is that of having started, unless jobs can leave without. Then it is
 * never very small, and a complement will do. */
static Fate fate_for(const Backlog *backlog, const Question *question, TimeSide side, Real time) {
  const bool within = side == TIME_WITHIN;
  if (within &&
      (real_is_zero(backlog->patience_rate) || question->statistic == STATISTIC_SERVICE_LEVEL))
    return (Fate){time, .started = true, .exit_rate = real_integer(0)};
  return (Fate){time, true, question->metric == METRIC_RESPONSE, backlog->service_rate, within};
}

Real first_come_chance(const Queue *queue, const Process *found, const Question *question,
                       TimeSide side, Real time, Accuracy accuracy, Arena *arena) {
  Workspace space;
  const Backlog *const backlog = open_backlog(&space, queue, found, accuracy, 0, arena);
  const Calculator calculator = space.found.walker.calculator;
  const bool response = question->metric == METRIC_RESPONSE;
  if (real_is_zero(time)) return chance_at_once(backlog, response, side);

  Fate fate = fate_for(backlog, question, side, time);
  const Real chance = backlog_chance(backlog, &fate);
  if (fate.waiting) return side == TIME_BEYOND ? chance : real_complement(calculator, chance);
  if (!response) return chance;
  fate.exit_rate = backlog->service_rate;
  fate.roughly = real_less(real_fraction(1, 2), chance) == TRUTH_TRUE;
  return real_sub(calculator, chance, backlog_chance(backlog, &fate));
}

typedef struct {
  TimeLaw law;
  const Queue *queue;
  const Process *found;
  const Question *question;
} FirstCome;

static Real chance(const TimeLaw *law, TimeSide side, Real time, Accuracy accuracy, Arena *arena) {
  const FirstCome *const of = (const FirstCome *)law;
  return first_come_chance(of->queue, of->found, of->question, side, time, accuracy, arena);
}

static Real typical_time(const Backlog *backlog, const Question *question) {
  const Calculator calculator = backlog->found->walker.calculator;
  Law *const found = backlog->found;
  const int64_t servers = backlog->servers;
  const Real delayed = law_weight(found, servers, UNLIMITED);
  Real time = backlog_peak_wait(backlog);
  if (real_is_zero(backlog->patience_rate) && real_accuracy(delayed) > 1)
    time = real_div(calculator, law_excess(found, servers, UNLIMITED, servers - 1),
                    real_mul(calculator, delayed, backlog_pace(backlog, 0)));
  if (question->metric == METRIC_WAIT) return time;
  return real_add(calculator, time, real_inverse(calculator, backlog->service_rate));
}

/* In overload the square of the mean is up to the peak times the variance. */
static Accuracy variance_accuracy(const Queue *queue, const Process *found, Accuracy accuracy,
                                  Arena *arena) {
  const int64_t peak = process_peak((Calculator){arena, arithmetic_for(accuracy).precision}, found);
  if (queue->impatient)
    accuracy.bits += VARIANCE_GUARD_BITS + (long)log2((double)greater(peak - queue->servers, 1));
  return accuracy;
}

static const Accuracy ROUGH = {.bits = 20};

Answer first_come_answer(const Queue *queue, const Process *found, const Question *question,
                         Accuracy accuracy, Arena *arena) {
  Workspace space;
  if (question->statistic == STATISTIC_VARIANCE) {
    accuracy = variance_accuracy(queue, found, accuracy, arena);
    return answer_given(backlog_variance(open_backlog(&space, queue, found, accuracy, 2, arena),
                                         question->metric == METRIC_RESPONSE));
  }
  FirstCome law = {{.chance = chance}, queue, found, question};
  if (question->statistic == STATISTIC_QUANTILE)
    law.law.scale = typical_time(open_backlog(&space, queue, found, ROUGH, 1, arena), question);
  return answer_given(time_law_value(&law.law, question, accuracy, arena));
}

/* About where a quantile lies. In a very long room the cost depends on how near its end that is. */
static Real quantile_place(const Backlog *backlog, Real level) {
  const int64_t last = backlog->found->process->last;
  if (last == UNLIMITED || last - backlog->servers < LONG_ROOM || !backlog_is_geometric(backlog))
    return backlog_peak_wait(backlog);
  const int64_t found = count_quantile(backlog->found, count_of_state(), level).high;
  return real_div(backlog->found->walker.calculator,
                  real_integer(greater(found - backlog->servers, 0) + 1), backlog_pace(backlog, 0));
}

/* The costliest that the question needs. */
static Fate costliest_fate(const Backlog *backlog, const Question *question) {
  if (question->statistic == STATISTIC_QUANTILE)
    return fate_for(backlog, question, TIME_BEYOND, quantile_place(backlog, question->argument));
  if (question->statistic == STATISTIC_SERVICE_LEVEL)
    return fate_for(backlog, question, TIME_WITHIN, question->argument);
  const TimeRange *const range = &question->times;
  if (range->endless) return fate_for(backlog, question, TIME_BEYOND, range->low);
  return fate_for(backlog, question,
                  real_is_zero(range->low) && range->includes_low ? TIME_WITHIN : TIME_BEYOND,
                  range->high);
}

Cost first_come_cost(const Queue *queue, const Process *found, const Question *question,
                     Accuracy accuracy, Arena *arena) {
  Workspace space;
  const Backlog *backlog = open_backlog(&space, queue, found, accuracy, 0, arena);
  Cost cost = process_cost(found, &space.arithmetic, 0, arena);
  if (isinf(cost.seconds)) return cost;
  if (question->statistic == STATISTIC_VARIANCE) {
    const double terms = (double)backlog_variance_terms(backlog);
    const double bits =
        terms * (2 * log2(terms + 1) + (double)real_size_in_bits(backlog->patience_rate));
    cost.seconds += terms * OPERATIONS_PER_TERM * arithmetic_seconds(&space.arithmetic, bits / 2);
    return cost;
  }
  backlog = open_backlog(&space, queue, found, (Accuracy){accuracy.bits, false, accuracy.deadline},
                         0, arena);
  const Fate fate = costliest_fate(backlog, question);
  const double terms = real_is_zero(fate.time) ? 0 : backlog_terms(backlog, &fate);
  const double once = process_cost(found, &space.arithmetic, 0, arena).seconds +
                      terms * OPERATIONS_PER_TERM * arithmetic_seconds(&space.arithmetic, 0);
  cost.seconds += once * (question->statistic == STATISTIC_QUANTILE ? QUANTILE_EVALUATIONS : 2);
  return cost;
}
