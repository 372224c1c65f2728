/* The queues' series multiply. Those with unlimited servers merge into one Poisson series, which is
 * cut where the rest is negligible; docs/methods/product-form.md proves the two cuts. */
#include "solver/product_form/open_jobs.h"

#include "solver/numeric/count_law.h"
#include "solver/numeric/special.h"
#include "solver/product_form/geometric_sum.h"
#include "solver/product_form/open_flows.h"
#include "solver/product_form/queue_series.h"

#include <math.h>

enum { CUT_GUARD_BITS = 24, FREE_POWER_BITS = 40 };

/* Sizes, as doubles or their logarithms, on which only the choice of a cut rests. */
typedef struct {
  double stations, head_terms, ratio_bits;
  double log2_delay; /* of the demand at unlimited servers; -INFINITY if there is none */
  double log2_ratio; /* the greatest */
  double log2_farthest, poisson_terms;
  long cut_bits; /* the cut's error is 2^-this: relative for a probability, else absolute */
  Arithmetic arithmetic;
} Outline;

typedef struct {
  CountTail tail;
  GeometricSum sum;
  Calculator calculator;
  Real cut_error;
} Quantile;

static double log2_sum(double a, double b) {
  const double larger = fmax(a, b);
  return isinf(larger) ? larger : larger + log2(1 + exp2(fmin(a, b) - larger));
}

/* Returns about log2 of the mean number of jobs, and no less. */
static double survey(const Network *network, const Real *flows, Outline *outline) {
  Arena arena = {0};
  const Calculator exact = {&arena, GMP_NUMB_BITS};
  double log2_jobs = 0;
  for (size_t i = 0; i < network->queue_count; i++, arena_reset(&arena)) {
    const Queue *const queue = &network->queues[i];
    if (real_is_zero(flows[i])) continue;
    if (queue->servers == UNLIMITED) {
      outline->log2_delay = log2_sum(
          outline->log2_delay, real_log2_estimate(real_mul(exact, flows[i], queue->service.mean)));
      continue;
    }
    const Real ratio = open_flow_load(queue, flows[i], exact);
    outline->stations++;
    outline->head_terms += (double)queue->servers - 1;
    outline->ratio_bits += (double)real_size_in_bits(ratio);
    outline->log2_ratio = fmax(outline->log2_ratio, real_log2_estimate(ratio));
    log2_jobs = log2_sum(log2_jobs, -real_log2_estimate(real_sub(exact, real_integer(1), ratio)));
  }
  arena_free(&arena);
  return log2_sum(log2_jobs, log2_sum(outline->log2_delay, log2(outline->head_terms)));
}

static Outline outline_of(const Problem *problem, const Real *flows, const Question *question) {
  Outline outline = {.head_terms = 1, .log2_delay = -INFINITY, .log2_ratio = -INFINITY};
  const double log2_jobs = survey(&problem->model->network, flows, &outline);
  Accuracy accuracy = problem->accuracy;
  outline.cut_bits = accuracy.bits + CUT_GUARD_BITS;
  /* From here on each Poisson term is at most half of the last, with room for the estimates. */
  double halving = exp2(outline.log2_delay + 1.01);
  if (question->statistic == STATISTIC_QUANTILE) {
    const double level_bits = (double)real_size_in_bits(question->argument);
    outline.log2_farthest = log2_jobs + log2(1 + level_bits / fmax(1, sqrt(outline.stations)));
    outline.cut_bits += (long)(level_bits + outline.log2_farthest);
    accuracy.bits = (long)fmax((double)accuracy.bits, outline.log2_farthest + 12);
  } else {
    const CountRange range = question->counts;
    const double farthest = (double)(range.high == UNLIMITED ? range.low : range.high) + 1;
    outline.log2_farthest = log2(farthest);
    halving = fmin(fmax(halving, farthest), halving * exp2(-outline.log2_ratio));
  }
  const bool delays = outline.log2_delay > -INFINITY;
  outline.poisson_terms = delays ? ceil(halving) + (double)outline.cut_bits + 2 : 1;
  accuracy.bits += (long)fmax(0, outline.log2_farthest - FREE_POWER_BITS);
  accuracy.rational &= !delays;
  outline.arithmetic = arithmetic_for(accuracy);
  return outline;
}

Cost open_jobs_cost(const Problem *problem, const Real *flows, const Question *question) {
  const Outline outline = outline_of(problem, flows, question);
  const double start = outline.poisson_terms + outline.head_terms;
  const GeometricWork work = geometric_sum_work(start, outline.stations, outline.log2_farthest);
  const double bits = (exp2(outline.log2_farthest) + outline.head_terms) * outline.ratio_bits / 2;
  const double products = outline.poisson_terms * outline.head_terms +
                          (outline.stations > 1 ? outline.head_terms * outline.head_terms / 2 : 0);
  return (Cost){(work.operations + products) * arithmetic_seconds(&outline.arithmetic, bits),
                (work.scalars + 2 * start) * arithmetic_bytes(&outline.arithmetic, bits)};
}

/* `scalars` has room for the ratios and their rests. */
static GeometricSum sum_of_queues(const Problem *problem, const Real *flows, const Outline *outline,
                                  Scalar *scalars) {
  const Network *const network = &problem->model->network;
  const Arithmetic *const arithmetic = &outline->arithmetic;
  Scalar *const ratios = scalars, *const rests = scalars + (size_t)outline->stations;
  Scalar *const demand = scalars_new(arithmetic, 2), *const delay = demand + 1;
  GeometricSum sum = {.arithmetic = arithmetic, .ratios = ratios, .rests = rests};
  Series heads = series_one(arithmetic);
  Arena arena = {0};
  const Calculator exact = {&arena, GMP_NUMB_BITS};
  for (size_t i = 0; i < network->queue_count; i++, arena_reset(&arena)) {
    const Queue *const queue = &network->queues[i];
    if (real_is_zero(flows[i])) continue;
    scalar_set_real(arithmetic, demand, real_mul(exact, flows[i], queue->service.mean));
    if (queue->servers == UNLIMITED) {
      scalar_add(arithmetic, delay, delay, demand);
      continue;
    }
    const Real ratio = open_flow_load(queue, flows[i], exact);
    scalar_set_real(arithmetic, &ratios[sum.count], ratio);
    scalar_set_real(arithmetic, &rests[sum.count++], real_sub(exact, real_integer(1), ratio));
    series_apply_head(arithmetic, &heads, demand, queue->servers, SIZE_MAX, problem->threads);
  }
  const Series poisson =
      series_of_queue(arithmetic, delay, UNLIMITED, (size_t)outline->poisson_terms);
  sum.start = series_product(arithmetic, heads, poisson, SIZE_MAX, problem->threads);
  series_free(arithmetic, poisson);
  series_free(arithmetic, heads);
  scalars_free(arithmetic, demand, 2);
  arena_free(&arena);
  return sum;
}

static Real quantile_side(CountTail *tail, Real count, bool above, Arena *arena) {
  Quantile *const quantile = (Quantile *)tail;
  const Calculator calculator = quantile->calculator;
  const Real low = above ? real_add(calculator, count, real_integer(1)) : real_integer(0);
  return real_add(calculator, quantile->cut_error,
                  geometric_sum_probability(&quantile->sum, low, count, above, arena));
}

Real open_jobs_answer(const Problem *problem, const Real *flows, const Question *question,
                      Arithmetic *used, Arena *arena) {
  const CountRange range = question->counts;
  if (question->statistic == STATISTIC_PROBABILITY && range.low == 0 && range.high == UNLIMITED)
    return real_integer(1);
  const Outline outline = outline_of(problem, flows, question);
  const Calculator calculator = arithmetic_calculator(&outline.arithmetic, arena);
  *used = outline.arithmetic;
  const bool cut = outline.poisson_terms > 1;
  Scalar *const scalars = scalars_new(&outline.arithmetic, 2 * (size_t)outline.stations);
  Quantile law = {{quantile_side},
                  sum_of_queues(problem, flows, &outline, scalars),
                  calculator,
                  real_integer(0)};
  Real result;
  if (question->statistic == STATISTIC_QUANTILE) {
    const Real error = real_power(calculator, real_fraction(1, 2), outline.cut_bits);
    if (cut) law.cut_error = real_hull(calculator, real_negate(calculator, error), error);
    result = count_tail_quantile(&law.tail, question->argument, real_unknown(), calculator);
  } else {
    result = geometric_sum_probability(&law.sum, real_integer(range.low), real_integer(range.high),
                                       range.high == UNLIMITED, arena);
    if (cut) result = real_widen(calculator, result, outline.cut_bits);
  }
  geometric_sum_clear(&law.sum);
  series_free(&outline.arithmetic, law.sum.start);
  scalars_free(&outline.arithmetic, scalars, 2 * (size_t)outline.stations);
  return result;
}
