#include "solver/numeric/phase/tails.h"

#include <stdlib.h>

enum {
  MOMENT_TERMS = 3,
  MOST_RAISES = 8,
  QUANTILE_TAILS = 8, /* as costly as the last; the earlier ones have fewer bits */
};

PhaseLaw *phase_law_new(const PhaseSource *source, const Problem *problem) {
  PhaseLaw *const law = MEMORY_NEW(PhaseLaw, 1);
  *law = (PhaseLaw){.source = source,
                    .accuracy = problem->accuracy,
                    .limit = problem->limit,
                    .threads = problem->threads,
                    .mean = real_unknown()};
  /* The graph's shape, which chooses the methods, is the same in any arithmetic. */
  const Arithmetic hardware = phase_arithmetic(0);
  phase_law_outline(law, &hardware);
  return law;
}

void phase_law_free(PhaseLaw *law) {
  if (!law) return;
  phase_fractions_free(law->fractions);
  phase_graph_free(&law->outline.graph);
  arena_free(&law->arena);
  free(law);
}

Arithmetic phase_law_arithmetic(const PhaseLaw *law) {
  return law->finest;
}

static PhaseEffort moments_effort(PhaseSize size, Accuracy accuracy) {
  const Arithmetic arithmetic =
      accuracy.rational ? arithmetic_for(accuracy) : phase_arithmetic(accuracy.bits);
  const double operations = MOMENT_TERMS * (size.moves + 2 * size.states + 2 * size.forks);
  return (PhaseEffort){arithmetic,
                       operations * arithmetic_seconds(&arithmetic, 2 * size.rational_bits),
                       MOMENT_TERMS * size.states};
}

/* The series gives E X, and half of E X² for a time or of E X(X - 1) for a count. */
static Real moment(const PhaseOutline *outline, Statistic statistic, Arena *arena) {
  const PhaseGraph *const graph = &outline->graph;
  const Arithmetic *const arithmetic = &graph->arithmetic;
  Scalar *const series = phase_graph_series(graph, PHASE_MOMENTS, MOMENT_TERMS);
  Scalar *const square = &series[MOMENT_TERMS * (size_t)phase_graph_root(graph)];
  Scalar *const mean = square + 1, *const variance = square + 2;
  scalar_add(arithmetic, variance, variance, variance);
  if (outline->counts) scalar_add(arithmetic, variance, variance, mean);
  scalar_mul(arithmetic, square, mean, mean);
  scalar_sub(arithmetic, variance, variance, square);
  const Real value =
      scalar_to_real(arithmetic, arena, statistic == STATISTIC_MEAN ? mean : variance);
  scalars_free(arithmetic, series, MOMENT_TERMS * graph->state_count);
  return value;
}

static Real accurate_moment(PhaseLaw *law, Statistic statistic, Arena *arena) {
  Accuracy effort = law->accuracy;
  Real value = real_unknown();
  for (int raise = 0; raise <= MOST_RAISES; raise++) {
    const PhaseEffort needed = moments_effort(law->outline.size, effort);
    if (raise > 0 && !cost_fits(phase_effort_cost(law->outline.size, needed), law->limit)) break;
    value = moment(phase_law_outline(law, &needed.arithmetic), statistic, arena);
    if (real_accuracy(value) >= (double)law->accuracy.bits || deadline_missed(effort.deadline))
      break;
    effort.bits = 2 * needed.arithmetic.precision;
  }
  return value;
}

static PhaseRange range_of(const Question *question, bool counts) {
  const Real none = real_unknown();
  if (counts) {
    const CountRange range = question->counts;
    return (PhaseRange){range.low > 0 ? real_integer(range.low - 1) : none,
                        range.high != UNLIMITED ? real_integer(range.high) : none};
  }
  const TimeRange *const range = &question->times;
  return (PhaseRange){real_is_zero(range->low) && range->includes_low ? none : range->low,
                      range->endless ? none : range->high};
}

Real phase_law_value(PhaseLaw *law, const Question *question, Arena *arena) {
  if (question->statistic == STATISTIC_QUANTILE)
    return phase_law_quantile(law, question->argument, arena);
  if (question->statistic != STATISTIC_PROBABILITY)
    return accurate_moment(law, question->statistic, arena);
  const PhaseRange range = range_of(question, law->source->counts);
  if (real_is_exact(range.low) && real_is_exact(range.high) &&
      real_compare(range.low, range.high) >= 0)
    return real_integer(0);
  return phase_law_probability(law, range, law->accuracy, arena);
}

Answer phase_law_answer(PhaseLaw *law, const Question *question, Arena *arena) {
  law->refused = (Cost){0};
  const Real value = phase_law_value(law, question, arena);
  if (real_is_bounded(value) || cost_fits(law->refused, law->limit)) return answer_given(value);
  return answer_refused(
      ANSWER_UNAVAILABLE,
      arena_printf(arena, "the precision that it needs would pass the %s limit",
                   law->refused.seconds > law->limit.seconds ? "time" : "memory"));
}

Cost phase_law_cost(PhaseSize size, bool counts, const Question *question, Accuracy accuracy) {
  PhaseQuery query = {.bits = accuracy.bits, .counts = counts, .adds = question->joint};
  if (question->statistic == STATISTIC_QUANTILE) {
    query.point = real_integer(INT64_C(1) << 40); /* it is not yet known, so take a large one */
    PhaseEffort effort = phase_tail_effort(size, query, false);
    effort.seconds *= QUANTILE_TAILS;
    const Cost search = phase_effort_cost(size, effort);
    query.point = real_integer(0); /* where the search starts, maybe in another arithmetic */
    const Cost start = phase_effort_cost(size, phase_tail_effort(size, query, false));
    return (Cost){fmax(search.seconds, start.seconds), fmax(search.bytes, start.bytes)};
  }
  Cost total = phase_effort_cost(size, moments_effort(size, accuracy));
  if (question->statistic != STATISTIC_PROBABILITY) return total;
  const PhaseRange range = range_of(question, counts);
  const Real ends[] = {range.low, range.high};
  if (real_is_exact(range.low) || real_is_exact(range.high)) total = (Cost){0};
  for (size_t i = 0; i < COUNT_OF(ends); i++) {
    if (!real_is_exact(ends[i])) continue;
    query.point = ends[i];
    total = cost_then(total,
                      phase_effort_cost(size, phase_tail_effort(size, query, accuracy.rational)));
  }
  return total;
}
