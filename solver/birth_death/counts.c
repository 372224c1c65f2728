#include "solver/birth_death/counts.h"

#include "solver/numeric/count_law.h"
#include "solver/numeric/special.h"

#define FARTHEST_STATE (INT64_C(1) << 62)

enum {
  ROUGH_BITS = 36,
  TIE_BITS = 256,                  /* before rationals are tried */
  LONGEST_RATIONAL_TAIL = 1 << 16, /* steps into an endless stretch */
  QUANTILE_PROBES = 40,
};

/* count * sharers, or UNLIMITED if that is out of reach. */
static int64_t state_of(int64_t count, int64_t sharers) {
  int64_t state;
  return __builtin_mul_overflow(count, sharers, &state) ? UNLIMITED : state;
}

/* In state j a sharer has j / sharers, rounded up with a chance equal to the fraction. */
static Real shared_weight(Law *law, int64_t sharers, CountRange range) {
  const Calculator calculator = law->walker.calculator;
  const int64_t low = state_of(range.low, sharers), high = state_of(range.high, sharers);
  const int64_t before = state_of(range.low - 1, sharers);
  const int64_t after = high == UNLIMITED ? high : state_of(range.high + 1, sharers);
  Real ramps = real_integer(0);
  if (range.low > 0 && low != UNLIMITED) ramps = law_excess(law, before + 1, low - 1, before);
  if (after != UNLIMITED)
    ramps = real_add(calculator, ramps, law_shortfall(law, high + 1, after - 1, after));
  const Real weight =
      real_add(calculator, law_weight(law, low, high), real_over(calculator, ramps, sharers));
  if (low != UNLIMITED && (after != UNLIMITED || range.high == UNLIMITED)) return weight;
  /* An end is too far out to name, so what lies that far may or may not count. */
  const Real doubt = law_weight(law, FARTHEST_STATE, UNLIMITED);
  return real_hull(calculator, real_sub(calculator, weight, doubt),
                   real_add(calculator, weight, doubt));
}

Real count_probability(Law *law, Count count, CountRange range) {
  if (range.low > count.cap) return real_integer(0);
  if (range.high >= count.cap) range.high = UNLIMITED;
  if (count.sharers == 1) return law_probability(law, range.low, range.high);
  if (range.low == 0 && state_of(range.high, count.sharers) >= law->process->last &&
      (range.high == UNLIMITED || law->process->last != UNLIMITED))
    return real_integer(1);
  return real_div(law->walker.calculator, shared_weight(law, count.sharers, range), law_total(law));
}

typedef struct {
  CountTail tail;
  Law *law;
  Count count;
  Real level;
} Search;

static Real side(CountTail *tail, Real count, bool above, Arena *arena) {
  (void)arena;
  const Search *const search = (const Search *)tail;
  const int64_t value = count.fraction.numerator;
  return count_probability(search->law, search->count,
                           above ? (CountRange){value + 1, UNLIMITED} : (CountRange){0, value});
}

static CountRange narrowed(Search search, CountRange range) {
  const int64_t far = range.high == UNLIMITED ? FARTHEST_STATE / search.count.sharers : range.high;
  const CountBounds bounds = count_tail_narrow(
      &search.tail, search.level,
      (CountBounds){real_integer(lesser(range.low, far)), real_integer(far)},
      real_integer(search.law->centre / search.count.sharers), search.law->walker.calculator);
  const int64_t low = bounds.low.fraction.numerator, high = bounds.high.fraction.numerator;
  return (CountRange){low < far ? low : range.high, high < far ? high : range.high};
}

static CountRange narrowed_roughly(Search search, CountRange range, long bits) {
  const Law *const fine = search.law;
  const Arithmetic arithmetic =
      arithmetic_for((Accuracy){bits, false, fine->walker.arithmetic->deadline});
  Law rough =
      law_open(fine->process, &arithmetic, search.count.sharers > 1, fine->walker.calculator.arena);
  search.law = &rough;
  return narrowed(search, range);
}

/* A quantile is a whole number, so few bits nearly always settle it. */
CountRange count_quantile(Law *law, Count count, Real level) {
  const Process *const process = law->process;
  const Search search = {{side}, law, count, level};
  const int64_t most =
      process->last == UNLIMITED ? UNLIMITED : (process->last - 1) / count.sharers + 1;
  CountRange range = {lesser(process->first / count.sharers, count.cap),
                      lesser(lesser(most, process->last), count.cap)};
  const Arithmetic *const arithmetic = law->walker.arithmetic;
  if (arithmetic->kind != ARITHMETIC_HARDWARE) range = narrowed_roughly(search, range, ROUGH_BITS);
  if (arithmetic->kind == ARITHMETIC_RATIONAL && range.low < range.high) {
    range = narrowed_roughly(search, range, TIE_BITS + arithmetic->bits);
    const int64_t tail = process_stretch_of(process, process->last)->first;
    if (process->last == UNLIMITED &&
        state_of(range.high, count.sharers) - tail > LONGEST_RATIONAL_TAIL)
      return range;
  }
  return narrowed(search, range);
}

/* Far along an endless geometric stretch, P(state > x) = P(state >= first) * ratio^(x + 1 - first).
 */
static Real distant_quantile(Law *law, const Stretch *tail, Real level) {
  Calculator calculator = law->walker.calculator;
  const Real ratio = tail->growth.factor;
  calculator.precision += 2 * real_bits_below_one(real_complement(calculator, ratio));
  const Real fall = real_div(calculator, law_probability(law, tail->first, UNLIMITED),
                             real_complement(calculator, level));
  const Real steps = real_div(calculator, real_log(calculator, fall), real_log(calculator, ratio));
  return real_sub(calculator, real_integer(tail->first - 1), real_floor(calculator, steps));
}

static Answer quantile_answer(Law *law, Count count, Real level) {
  const CountRange range = count_quantile(law, count, level);
  if (range.high != UNLIMITED)
    return answer_given(
        real_hull(law->walker.calculator, real_integer(range.low), real_integer(range.high)));
  const Stretch *const tail = process_stretch_of(law->process, UNLIMITED);
  if (count.sharers == 1 && growth_is_geometric(&tail->growth) && range.low > tail->first)
    return answer_given(distant_quantile(law, tail, level));
  return answer_refused(ANSWER_UNAVAILABLE, "the quantile lies beyond 2^62 jobs");
}

Answer count_answer(Law *law, Count count, const Question *question) {
  switch (question->statistic) {
  case STATISTIC_VARIANCE: return answer_given(law_variance(law, 0, count.cap));
  case STATISTIC_QUANTILE: return quantile_answer(law, count, question->argument);
  case STATISTIC_PROBABILITY: return answer_given(count_probability(law, count, question->counts));
  default:
    return answer_given(
        real_over(law->walker.calculator, law_mean(law, 0, count.cap), count.sharers));
  }
}

int count_order(const Problem *problem) {
  for (size_t i = 0; i < problem->question_count; i++)
    if (problem->questions[i].statistic == STATISTIC_VARIANCE) return 2;
  return 1;
}

Cost count_cost(const Problem *problem, const Process *process, int64_t sharers, Arena *arena) {
  const bool chain = process->stretches[0].growth.kind == GROWTH_RATES;
  const Arithmetic arithmetic = process_arithmetic(process, problem->accuracy);
  double passes = 1, rough_passes = 0;
  int64_t farthest = 0;
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    if (question->statistic == STATISTIC_MEAN || metric_is_time(question->metric)) continue;
    passes += chain && question->statistic != STATISTIC_VARIANCE ? 0.05 : 1;
    if (question->statistic == STATISTIC_QUANTILE) rough_passes += chain ? 1 : QUANTILE_PROBES;
    if (question->statistic != STATISTIC_PROBABILITY) continue;
    const CountRange counts = question->counts;
    farthest = greater(farthest, state_of(counts.high == UNLIMITED ? counts.low : counts.high,
                                          question->part.kind == PART_SERVER ? sharers : 1));
  }
  Cost cost = cost_times(process_cost(process, &arithmetic, farthest, arena), passes);
  if (rough_passes > 0) {
    const Arithmetic rough = arithmetic_for((Accuracy){ROUGH_BITS, false});
    cost.seconds += rough_passes * process_cost(process, &rough, 0, arena).seconds;
  }
  return cost;
}
