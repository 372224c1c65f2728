#include "solver/numeric/phase/tails.h"

#include "solver/numeric/special.h"

enum {
  SLACK_BITS = 13, /* by which Chernoff's bound is commonly above a tail */
  MOST_RAISES = 14,
  BUILDING_OPERATIONS = 16,
};
static const double LEAST_LOG2 = -0x1p53; /* no precision helps a probability below this */

typedef enum { METHOD_SERIES, METHOD_INVERSION, METHOD_FRACTIONS } Method;

typedef struct {
  Method method;
  PhaseEffort effort;
} Choice;

static Choice choose(PhaseSize size, const PhaseQuery *query, bool rational) {
  const bool at_zero = real_is_zero(query->point);
  rational = rational && (query->counts || at_zero);
  Choice best = {METHOD_SERIES, phase_series_effort(size, query, rational)};
  if (rational || at_zero) return best;
  const Choice others[] = {{METHOD_INVERSION, phase_inversion_effort(size, query)},
                           {METHOD_FRACTIONS, phase_fractions_effort(size, query)}};
  for (size_t i = 0; i < COUNT_OF(others); i++)
    if (phase_effort_cost(size, others[i].effort).seconds <
        phase_effort_cost(size, best.effort).seconds)
      best = others[i];
  return best;
}

Cost phase_effort_cost(PhaseSize size, PhaseEffort effort) {
  const double building = BUILDING_OPERATIONS * (size.moves + size.states) + size.source_operations;
  /* A builder may hold a second graph, from which it makes this one. */
  const double graphs = 2 * (size.moves + 2 * size.states) + size.source_scalars;
  const double numbering = 2 * (size.moves * sizeof(PhaseMove) + size.states * sizeof(PhaseState));
  /* A builder's rationals are mostly as small as the model's own. */
  const double each = arithmetic_seconds(&effort.arithmetic, sqrt(size.rational_bits));
  return (Cost){effort.seconds + building * each,
                numbering + (graphs + effort.scalars) *
                                arithmetic_bytes(&effort.arithmetic, size.rational_bits)};
}

PhaseEffort phase_tail_effort(PhaseSize size, PhaseQuery query, bool rational) {
  query.bits += SLACK_BITS;
  return choose(size, &query, rational).effort;
}

static bool will_serve(const Arithmetic *held, const Arithmetic *wanted) {
  return held->kind == wanted->kind &&
         (held->kind != ARITHMETIC_MPFR ||
          (held->bits >= wanted->bits && held->precision < 2 * wanted->precision));
}

const PhaseOutline *phase_law_outline(PhaseLaw *law, const Arithmetic *arithmetic) {
  PhaseGraph *const graph = &law->outline.graph;
  if (graph->states && will_serve(&graph->arithmetic, arithmetic)) return &law->outline;
  phase_fractions_free(law->fractions);
  law->fractions = NULL;
  phase_graph_free(graph);
  Arithmetic watched = *arithmetic;
  watched.deadline = law->accuracy.deadline;
  law->outline = phase_outline(law->source, &watched, &law->arena);
  if (arithmetic_is_finer(arithmetic, &law->finest)) law->finest = *arithmetic;
  return &law->outline;
}

Real phase_law_rough_mean(PhaseLaw *law) {
  if (real_is_exact(law->mean)) return law->mean;
  const PhaseGraph *const graph = &law->outline.graph;
  Scalar *const series = phase_graph_series(graph, PHASE_MOMENTS, 2);
  Scalar *const root = &series[2 * (size_t)phase_graph_root(graph)];
  scalar_div(&graph->arithmetic, root, &root[1], root);
  const Real mean = scalar_to_real(&graph->arithmetic, &law->arena, root);
  scalars_free(&graph->arithmetic, series, 2 * graph->state_count);
  law->mean = real_is_bounded(mean) ? real_upper(&law->arena, mean) : real_integer(1);
  return law->mean;
}

static bool is_beyond_precision(Real probability) {
  return real_is_bounded(probability) && real_log2_estimate(probability) < LEAST_LOG2;
}

/* Poles that lie close together cancel. Then it notes the loss, which may favour another method. */
static bool try_fractions(PhaseLaw *law, const PhaseQuery *query, Real *out, Arena *arena) {
  if (!law->fractions) law->fractions = phase_fractions_new(&law->outline);
  *out = phase_fractions_tail(law->fractions, &law->outline, query, arena);
  const double bits = real_accuracy(*out);
  if (bits >= (double)(query->bits - SLACK_BITS) || is_beyond_precision(*out)) return true;
  const double overshoot = real_is_bounded(*out) ? fmax(0, real_log2_estimate(*out)) : 0;
  const long precision = law->outline.graph.arithmetic.precision;
  const long lost = bits > 0 ? precision - (long)bits : precision + (long)overshoot;
  /* It grows each time, so that in the end another method is cheaper. */
  law->cancelled_bits = lost > 2 * law->cancelled_bits ? lost : 2 * law->cancelled_bits + 1;
  return false;
}

/* False if it would pass the limit, or has. */
static bool tail(PhaseLaw *law, PhaseSide side, Real point, Accuracy accuracy, bool may_refuse,
                 Real *out, Arena *arena) {
  PhaseQuery query = {side, point, accuracy.bits, law->outline.counts, law->outline.adds};
  for (;; may_refuse = true) {
    if (deadline_check(law->accuracy.deadline)) return false;
    query.cancelled_bits = law->cancelled_bits;
    const Choice choice = choose(law->outline.size, &query, accuracy.rational);
    /* The plan foresaw a first try, but not that a search would need a finer graph for it. */
    may_refuse |= arithmetic_is_finer(&choice.effort.arithmetic, &law->finest);
    const Cost cost = phase_effort_cost(law->outline.size, choice.effort);
    if (may_refuse && !cost_fits(cost, law->limit)) {
      law->refused = cost;
      return false;
    }
    const PhaseOutline *const outline = phase_law_outline(law, &choice.effort.arithmetic);
    if (deadline_missed(law->accuracy.deadline)) return false;
    if (choice.method == METHOD_FRACTIONS) {
      if (try_fractions(law, &query, out, arena)) return true;
      continue;
    }
    *out = choice.method == METHOD_SERIES ? phase_sum_series(outline, &query, arena)
                                          : phase_invert(outline, &query, law->threads, arena);
    return true;
  }
}

/* A range with two ends is a difference of the tails on its side of the mean. */
static bool attempt(PhaseLaw *law, PhaseRange range, Accuracy accuracy, bool may_refuse, Real *out,
                    Arena *arena) {
  if (!real_is_bounded(range.high))
    return tail(law, PHASE_ABOVE, range.low, accuracy, may_refuse, out, arena);
  if (!real_is_bounded(range.low))
    return tail(law, PHASE_AT_MOST, range.high, accuracy, may_refuse, out, arena);
  const bool above = real_compare(range.low, phase_law_rough_mean(law)) >= 0;
  const PhaseSide side = above ? PHASE_ABOVE : PHASE_AT_MOST;
  Real larger, smaller;
  if (!tail(law, side, above ? range.low : range.high, accuracy, may_refuse, &larger, arena) ||
      !tail(law, side, above ? range.high : range.low, accuracy, may_refuse, &smaller, arena))
    return false;
  *out = real_sub(arithmetic_calculator(&law->outline.graph.arithmetic, arena), larger, smaller);
  return true;
}

static Real whole_mass(PhaseLaw *law, Accuracy accuracy, Arena *arena) {
  if (!law->source->partial) return real_integer(1);
  const Arithmetic arithmetic =
      accuracy.rational ? arithmetic_for(accuracy) : phase_arithmetic(accuracy.bits);
  return real_copy(arena, phase_law_outline(law, &arithmetic)->mass);
}

static bool is_below_least(const PhaseOutline *outline, Real point) {
  return real_is_bounded(point) && real_compare(point, real_integer(outline->least)) < 0;
}

Real phase_law_probability(PhaseLaw *law, PhaseRange range, Accuracy accuracy, Arena *arena) {
  const PhaseOutline *const outline = &law->outline;
  if (outline->least == INT64_MAX || is_below_least(outline, range.high)) return real_integer(0);
  if (is_below_least(outline, range.low)) range.low = real_unknown();
  if (outline->size.depth == 0 && real_is_bounded(range.low)) return real_integer(0);
  if (!real_is_bounded(range.low) && (outline->size.depth == 0 || !real_is_bounded(range.high)))
    return whole_mass(law, accuracy, arena);
  Real best = real_unknown(), value;
  Accuracy effort = {accuracy.bits + SLACK_BITS, accuracy.rational};
  for (int raise = 0; raise <= MOST_RAISES; raise++) {
    if (!attempt(law, range, effort, raise > 0 || accuracy.rational, &value, arena)) break;
    const double bits = real_accuracy(value);
    if (bits >= real_accuracy(best)) best = value;
    if (bits >= (double)accuracy.bits) break;
    if (is_beyond_precision(value)) break;
    effort.bits += bits > 0 ? accuracy.bits - (long)bits + (2L << raise) : effort.bits;
  }
  return best;
}
