#include "solver/birth_death/service_law.h"

#include "solver/birth_death/expansion.h"
#include "solver/birth_death/lowering.h"
#include "solver/birth_death/time_law.h"
#include "solver/numeric/moments.h"

#include <stdlib.h>

enum { MOST_PHASES = 1000000000 }; /* a tail takes the square root of this many terms */

bool service_law_is_known(const Distribution *distribution) {
  if (distribution->kind == DISTRIBUTION_ERLANG)
    return real_compare(distribution->shape, real_integer(MOST_PHASES)) <= 0;
  return distribution->kind != DISTRIBUTION_GAMMA && distribution->kind != DISTRIBUTION_LOGNORMAL;
}

static bool range_holds(const TimeRange *range, Real time) {
  return real_compare(time, range->low) + range->includes_low > 0 &&
         (range->endless || real_compare(range->high, time) + range->includes_high > 0);
}

static int ascending(const void *a, const void *b) {
  return real_compare(*(const Real *)a, *(const Real *)b);
}

/* Of equally likely points. */
static Real discrete_value(Calculator calculator, const Real *points, size_t count,
                           const Question *question) {
  if (question->statistic == STATISTIC_QUANTILE) {
    Real *const sorted = ARENA_COPY(calculator.arena, Real, points, count);
    qsort(sorted, count, sizeof *sorted, ascending);
    const Real negated_rank =
        real_floor(calculator, real_times(calculator, question->argument, -(int64_t)count));
    return sorted[-negated_rank.fraction.numerator - 1];
  }
  int64_t hits = 0;
  for (size_t i = 0; i < count; i++)
    hits += question->statistic == STATISTIC_PROBABILITY
                ? range_holds(&question->times, points[i])
                : real_compare(points[i], question->argument) <= 0;
  return real_fraction(hits, (int64_t)count);
}

/* The functions named after a law give P(X > x) for a mean of 1. */

static Real erlang_beyond(const Arithmetic *arithmetic, Arena *arena, Real phases, Real x) {
  const Calculator calculator = arithmetic_calculator(arithmetic, arena);
  const Expansion ended = expansion_poisson(arithmetic, arena, real_mul(calculator, phases, x));
  return expansion_head(&ended, phases.fraction.numerator, ended.mean);
}

static Real hyperexponential_beyond(Calculator calculator, Real cv, Real x) {
  const Real one = real_integer(1), square = real_square(calculator, cv);
  const Real skew = real_root(
      calculator,
      real_div(calculator, real_sub(calculator, square, one), real_add(calculator, square, one)),
      2);
  Real sum = real_integer(0);
  for (int sign = -1; sign <= 1; sign += 2) {
    const Real rate = real_add_product(calculator, one, skew, real_integer(sign));
    sum = real_add_product(calculator, sum, real_over(calculator, rate, 2),
                           real_decay(calculator, real_mul(calculator, rate, x)));
  }
  return sum;
}

static Real pareto_beyond(Calculator calculator, Real shape, Real x) {
  const Real least = real_complement(calculator, real_inverse(calculator, shape));
  if (real_compare(x, least) <= 0) return real_integer(1);
  return real_decay(calculator, real_mul(calculator, shape,
                                         real_log(calculator, real_div(calculator, x, least))));
}

static Real weibull_beyond(Calculator calculator, Real shape, Real x) {
  const Real stretch = real_log_gamma(
      calculator, real_add(calculator, real_integer(1), real_inverse(calculator, shape)));
  const Real scaled = real_add(calculator, real_log(calculator, x), stretch);
  return real_decay(calculator, real_exp(calculator, real_mul(calculator, shape, scaled)));
}

static Real uniform_beyond(Calculator calculator, const Real ends[2], Real time) {
  const Real share = real_div(calculator, real_sub(calculator, ends[1], time),
                              real_sub(calculator, ends[1], ends[0]));
  return real_min(calculator, real_max(calculator, share, real_integer(0)), real_integer(1));
}

static Real beyond(const Distribution *law, const Arithmetic *arithmetic, Arena *arena, Real time) {
  const Calculator calculator = arithmetic_calculator(arithmetic, arena);
  if (real_is_zero(time)) return real_integer(1);
  const Real x = real_div(calculator, time, law->mean);
  switch (law->kind) {
  case DISTRIBUTION_ERLANG: return erlang_beyond(arithmetic, arena, law->shape, x);
  case DISTRIBUTION_HYPEREXPONENTIAL: return hyperexponential_beyond(calculator, law->shape, x);
  case DISTRIBUTION_PARETO: return pareto_beyond(calculator, law->shape, x);
  case DISTRIBUTION_WEIBULL: return weibull_beyond(calculator, law->shape, x);
  case DISTRIBUTION_UNIFORM: return uniform_beyond(calculator, law->points, time);
  default: return real_decay(calculator, x);
  }
}

typedef struct {
  TimeLaw law;
  const Distribution *distribution;
} ServiceLaw;

static Real chance(const TimeLaw *law, TimeSide side, Real time, Accuracy accuracy, Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  const Real tail = beyond(((const ServiceLaw *)law)->distribution, &arithmetic, arena, time);
  return side == TIME_BEYOND ? tail
                             : real_complement(arithmetic_calculator(&arithmetic, arena), tail);
}

Answer service_law_answer(const Distribution *distribution, const Question *question,
                          Accuracy accuracy, Arena *arena) {
  const Calculator calculator = {arena, arithmetic_for(accuracy).precision};
  const Real *const points = distribution->points;
  if (question->statistic == STATISTIC_VARIANCE)
    return distribution_has_moment(distribution, 2)
               ? answer_given(distribution_variance(calculator, distribution))
               : answer_heavy_tail();
  if (distribution->kind == DISTRIBUTION_DETERMINISTIC)
    return answer_given(discrete_value(calculator, &distribution->mean, 1, question));
  if (distribution->kind == DISTRIBUTION_EMPIRICAL)
    return answer_given(discrete_value(calculator, points, distribution->point_count, question));
  if (distribution->kind == DISTRIBUTION_UNIFORM && question->statistic == STATISTIC_QUANTILE)
    return answer_given(real_add_product(calculator, points[0], question->argument,
                                         real_sub(calculator, points[1], points[0])));
  const ServiceLaw law = {{chance, distribution->mean}, distribution};
  return answer_given(time_law_value(&law.law, question, accuracy, arena));
}
