#include "solver/birth_death/time_law.h"

#include "solver/numeric/quantile.h"
#include "solver/numeric/special.h"

#include <math.h>

enum {
  LEAST_BITS = 48, /* from here on Reals are not doubles, whose rounding a power would multiply */
  GUARD_BITS = 8,
  MOST_ATTEMPTS = 6,
};

#define LOG2_UNDERFLOW (-0x1p60)

static Real chance(const TimeLaw *law, TimeSide side, Real time, Accuracy accuracy, Arena *arena) {
  accuracy.rational = accuracy.rational && real_is_zero(time);
  return law->chance(law, side, time, accuracy, arena);
}

static Real range_chance(const TimeLaw *law, const TimeRange *range, Accuracy accuracy,
                         Arena *arena) {
  const bool from_start = range->includes_low && real_is_zero(range->low);
  if (from_start)
    return range->endless ? real_integer(1)
                          : chance(law, TIME_WITHIN, range->high, accuracy, arena);
  if (!range->endless && real_compare(range->low, range->high) == 0) return real_integer(0);
  const Real beyond = chance(law, TIME_BEYOND, range->low, accuracy, arena);
  if (range->endless) return beyond;
  const Calculator calculator = {arena, arithmetic_for(accuracy).precision};
  if (real_less(beyond, real_fraction(1, 2)) == TRUTH_TRUE)
    return real_sub(calculator, beyond, chance(law, TIME_BEYOND, range->high, accuracy, arena));
  return real_sub(calculator, chance(law, TIME_WITHIN, range->high, accuracy, arena),
                  chance(law, TIME_WITHIN, range->low, accuracy, arena));
}

/* Adds the bits that cancellation took. */
static Real refined_chance(const TimeLaw *law, const TimeRange *range, Accuracy accuracy,
                           Arena *arena) {
  const double wanted = (double)accuracy.bits;
  accuracy.bits = accuracy.bits + GUARD_BITS > LEAST_BITS ? accuracy.bits + GUARD_BITS : LEAST_BITS;
  for (int attempt = 1;; attempt++) {
    const Real value = range_chance(law, range, accuracy, arena);
    if (!real_is_bounded(value)) return real_between(0, 1); /* past the range of exponents */
    const double missing = wanted - real_accuracy(value);
    if (missing <= 0 || attempt == MOST_ATTEMPTS || real_log2_estimate(value) < LOG2_UNDERFLOW)
      return value;
    accuracy.bits += isfinite(missing) ? (long)missing + 4L * GUARD_BITS : accuracy.bits;
  }
}

typedef struct {
  Tail tail;
  const TimeLaw *law;
  Accuracy accuracy;
} LawTail;

static Real tail_above(Tail *tail, Real time, long bits, Arena *arena) {
  const LawTail *const of = (const LawTail *)tail;
  const TimeRange beyond = {.low = time, .endless = true};
  Accuracy accuracy = of->accuracy;
  accuracy.bits = bits;
  return refined_chance(of->law, &beyond, accuracy, arena);
}

Real time_law_value(const TimeLaw *law, const Question *question, Accuracy accuracy, Arena *arena) {
  if (question->statistic == STATISTIC_PROBABILITY)
    return refined_chance(law, &question->times, accuracy, arena);
  if (question->statistic == STATISTIC_QUANTILE) {
    LawTail tail = {{tail_above}, law, accuracy};
    return tail_quantile(&tail.tail, question->argument, law->scale, accuracy.bits, arena);
  }
  const TimeRange within = {real_integer(0), question->argument, true, true, false};
  return refined_chance(law, &within, accuracy, arena);
}
