#include "solver/simulation/jobs/ledger_plan.h"

#include "solver/simulation/quotient.h"
#include "support/index_map.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOMENT_TOTALS = 2 };

/* The place of each posting. It is large, and needed only while planning. */
typedef struct {
  Arena arena;
  IndexMap places;
} Posted;

typedef struct {
  const JobSimulation *simulation;
  LedgerPlan *plan;
  Calculator calculator;
  Posted *posted;
} Planner;

/* Values from `low` up to but not including `high`. */
typedef struct {
  double low, high;
} Bounds;

static size_t post(const Planner *planner, Posting posting) {
  LedgerPlan *const plan = planner->plan;
  const size_t key_size = offsetof(Posting, place);
  const size_t place = index_map_find(&planner->posted->places, &posting, key_size);
  if (place != NO_INDEX) return place;
  posting.place = plan->sum_count++;
  const Posting *const kept = ARENA_COPY(planner->calculator.arena, Posting, &posting, 1);
  LIST_PUSH(planner->calculator.arena, plan->postings, kept);
  return index_map_add(&planner->posted->places, &planner->posted->arena, kept, key_size,
                       posting.place);
}

static size_t post_fields(const Planner *planner, Accounts accounts, Field first, Field last) {
  return post(planner,
              (Posting){accounts.first * FIELD_COUNT + first, last - first + 1, accounts.count, 1});
}

static size_t post_field(const Planner *planner, Accounts accounts, Field field) {
  return post_fields(planner, accounts, field, field);
}

static size_t post_totals(const Planner *planner, size_t first, size_t count) {
  return post(planner, (Posting){first, count, 1, 1});
}

static size_t post_time(const Planner *planner, double factor) {
  return post(planner, (Posting){MODEL_ACCOUNT * FIELD_COUNT + FIELD_TIME, 1, 1, factor});
}

static size_t post_arrivals(const Planner *planner, const Subject *subject) {
  return post_fields(planner, subject->stays, FIELD_LOST, FIELD_SERVED);
}

static size_t post_admitted(const Planner *planner, const Subject *subject) {
  return post_fields(planner, subject->stays, FIELD_DROPPED, FIELD_SERVED);
}

static Estimator mean_estimator(const Planner *planner, const Subject *subject, Metric metric) {
  const Real one = real_integer(1);
  const Real unit =
      real_mul(planner->calculator, planner->simulation->timescale.unit, subject->stretch);
  const Accounts stays = subject->stays;
  const size_t time = post_time(planner, 1);
  switch (metric) {
  case METRIC_RESPONSE:
  case METRIC_WAIT:
    return estimator_mean(
        post_field(planner, stays, metric == METRIC_WAIT ? FIELD_WAIT : FIELD_RESPONSE),
        post_admitted(planner, subject), unit);
  case METRIC_THROUGHPUT:
    return estimator_mean(post_field(planner, stays, FIELD_SERVED), time,
                          real_div(planner->calculator, one, unit));
  case METRIC_WAITING: return estimator_mean(post_field(planner, stays, FIELD_WAIT), time, one);
  case METRIC_DELAYED:
    return estimator_share(post_field(planner, stays, FIELD_DELAYED),
                           post_admitted(planner, subject));
  case METRIC_SERVICE_RATE:
    return estimator_mean(post_field(planner, stays, FIELD_WORK),
                          post_field(planner, stays, FIELD_RESPONSE),
                          planner->simulation->speed_unit);
  case METRIC_EMPTY:
    return estimator_share(post_field(planner, (Accounts){subject->account, 1}, FIELD_IDLE), time);
  case METRIC_LOSS:
    return estimator_share(post_fields(planner, stays, FIELD_LOST, FIELD_DROPPED),
                           post_arrivals(planner, subject));
  case METRIC_ABANDON:
    return estimator_share(post_field(planner, stays, FIELD_ABANDONED),
                           post_arrivals(planner, subject));
  case METRIC_LOAD:
    return estimator_mean(post_arrivals(planner, subject),
                          post_time(planner, subject->capacity / subject->job_work), one);
  case METRIC_UTILIZATION:
    return estimator_share(post_field(planner, subject->service, FIELD_WORK),
                           post_time(planner, subject->capacity));
  case METRIC_BUSY:
    return estimator_mean(post_field(planner, subject->service, FIELD_BUSY), time, one);
  default:
    return estimator_mean(post_field(planner, subject->presence, FIELD_RESPONSE), time,
                          real_fraction(1, subject->sharers ? (int64_t)subject->sharers : 1));
  }
}

/* The first value past a time, or the first that reaches it, allowing for rounded atoms. */
static double time_cut(const Planner *planner, Real time, bool past) {
  const Timescale *const timescale = &planner->simulation->timescale;
  const double value =
      fmax(quotient_to_double(time, timescale->unit), real_is_zero(time) ? 0 : DBL_TRUE_MIN);
  const double slack = fmin(timescale->slack, 0x1p-10 * value);
  return past ? nextafter(value + slack, INFINITY) : value - slack;
}

static Bounds bounds_of(const Planner *planner, const Question *question) {
  if (question->statistic == STATISTIC_SERVICE_LEVEL)
    return (Bounds){0, time_cut(planner, question->argument, true)};
  if (!metric_is_time(question->metric))
    return (Bounds){(double)question->counts.low, (double)question->counts.high + 1};
  const TimeRange *const times = &question->times;
  return (Bounds){time_cut(planner, times->low, !times->includes_low),
                  times->endless ? INFINITY : time_cut(planner, times->high, times->includes_high)};
}

static bool is_below_clock(const Planner *planner, Real time) {
  const Timescale *const timescale = &planner->simulation->timescale;
  return !real_is_zero(time) &&
         quotient_to_double(time, timescale->unit) < timescale_resolution(timescale);
}

/* Under most laws, too few times are that short for their rounding to show. */
static bool cuts_too_finely(const Planner *planner, const Question *question) {
  if (!planner->simulation->shapes.crowd_zero) return false;
  if (question->statistic == STATISTIC_SERVICE_LEVEL)
    return is_below_clock(planner, question->argument);
  if (question->statistic != STATISTIC_PROBABILITY || !metric_is_time(question->metric))
    return false;
  const TimeRange *const times = &question->times;
  return is_below_clock(planner, times->low) ||
         (!times->endless && is_below_clock(planner, times->high));
}

static Quantity quantity_of(const Question *question) {
  if (question->statistic == STATISTIC_SERVICE_LEVEL) return QUANTITY_SERVED_WAIT;
  switch (question->metric) {
  case METRIC_BUSY: return QUANTITY_BUSY;
  case METRIC_RESPONSE: return QUANTITY_RESPONSE;
  case METRIC_WAIT: return QUANTITY_WAIT;
  default: return QUANTITY_JOBS;
  }
}

static Watch *watch_of(const Planner *planner, size_t account) {
  Watch **const watch = &planner->plan->watches[account];
  if (!*watch) {
    *watch = ARENA_NEW(planner->calculator.arena, Watch, 1);
    (*watch)->account = account;
    LIST_PUSH(planner->calculator.arena, planner->plan->watch_list, *watch);
  }
  return *watch;
}

/* Makes sure that the probe which the question needs will record enough. */
static void equip(const Planner *planner, const Subject *subject, const Question *question) {
  Arena *const arena = planner->calculator.arena;
  Watch *const watch = watch_of(planner, subject->account);
  const bool counts = question_needs_counts(question);
  *(counts ? &watch->counts : &watch->times) = true;
  if (question->joint) return;
  Probe **const slot = &watch->probes[quantity_of(question)];
  if (!*slot) *slot = ARENA_NEW(arena, Probe, 1);
  Probe *const probe = *slot;
  if (question->statistic == STATISTIC_VARIANCE) {
    probe->has_moments = true;
  } else if (question->statistic != STATISTIC_QUANTILE) {
    const Bounds bounds = bounds_of(planner, question);
    LIST_PUSH(arena, probe->cuts, bounds.low);
    LIST_PUSH(arena, probe->cuts, bounds.high);
  } else if (!probe->has_histogram) {
    const double tolerance = planner->simulation->problem->sampling.tolerance;
    probe->has_histogram = true;
    probe->histogram = counts ? histogram_of_counts(UNLIMITED, tolerance)
                              : histogram_of_times(subject->typical_time, tolerance);
    probe->buckets = planner->plan->sum_count;
    planner->plan->sum_count += probe->histogram.buckets;
  }
}

static int compare_cuts(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

static void place_cells(LedgerPlan *plan, Probe *probe) {
  double *const cuts = probe->cuts.items;
  size_t distinct = 0;
  if (cuts) qsort(cuts, probe->cuts.count, sizeof *cuts, compare_cuts);
  for (size_t i = 0; cuts && i < probe->cuts.count; i++)
    if (cuts[i] > (distinct ? cuts[distinct - 1] : 0) && isfinite(cuts[i]))
      cuts[distinct++] = cuts[i];
  probe->cuts.count = distinct;
  probe->cells = plan->total_count;
  plan->total_count += distinct + 1 + MOMENT_TOTALS;
}

/* The first cell whose values are all at least the cut. */
static size_t cell_from(const Probe *probe, double cut) {
  if (cut <= 0) return 0;
  if (isinf(cut)) return probe->cuts.count + 1;
  const double *const found =
      bsearch(&cut, probe->cuts.items, probe->cuts.count, sizeof cut, compare_cuts);
  return (size_t)(found - probe->cuts.items) + 1;
}

static Estimator law_estimator(const Planner *planner, const Subject *subject,
                               const Question *question) {
  if (cuts_too_finely(planner, question))
    return estimator_known(answer_refused(
        ANSWER_UNAVAILABLE, "that time is too short for the simulator's clock, and a distribution "
                            "of the model often gives times as short"));
  Watch *const watch = planner->plan->watches[subject->account];
  if (question->joint) {
    const JointRange joint = {question->counts, question->busy, planner->plan->sum_count++};
    LIST_PUSH(planner->calculator.arena, watch->joints, joint);
    return estimator_share(joint.place, post_time(planner, 1));
  }
  const Probe *const probe = watch->probes[quantity_of(question)];
  const size_t cells = probe->cuts.count + 1;
  const size_t weight = question->statistic == STATISTIC_SERVICE_LEVEL
                            ? post_arrivals(planner, subject)
                            : post_totals(planner, probe->cells, cells);
  const Real unit =
      metric_is_time(question->metric) ? planner->simulation->timescale.unit : real_integer(1);
  if (question->statistic == STATISTIC_VARIANCE) {
    const size_t total = post_totals(planner, probe->cells + cells, 1);
    return estimator_variance(total, post_totals(planner, probe->cells + cells + 1, 1), weight,
                              real_mul(planner->calculator, unit, unit));
  }
  if (question->statistic == STATISTIC_QUANTILE)
    return estimator_quantile(probe->buckets, probe->histogram, weight,
                              real_to_double(question->argument), unit);
  const Bounds bounds = bounds_of(planner, question);
  const size_t first = cell_from(probe, bounds.low), end = cell_from(probe, bounds.high);
  return estimator_share(post_totals(planner, probe->cells + first, end > first ? end - first : 0),
                         weight);
}

void ledger_plan(JobSimulation *simulation, Accounts pilot, Field pilot_field, Arena *arena) {
  const Problem *const problem = simulation->problem;
  LedgerPlan *const plan = &simulation->ledger;
  *plan = (LedgerPlan){.total_count = simulation->account_count * FIELD_COUNT,
                       .watches = ARENA_NEW(arena, Watch *, simulation->account_count)};
  Posted posted = {0};
  const Planner planner = {simulation, plan, {arena, GMP_NUMB_BITS}, &posted};
  for (size_t q = 0; q < problem->question_count; q++) {
    if (problem->questions[q].statistic == STATISTIC_MEAN) continue;
    const Subject subject = simulation->subject(simulation, problem->questions[q].part);
    equip(&planner, &subject, &problem->questions[q]);
  }
  for (size_t w = 0; w < plan->watch_list.count; w++)
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
      if (plan->watch_list.items[w]->probes[quantity])
        place_cells(plan, plan->watch_list.items[w]->probes[quantity]);

  Estimator *const estimators = ARENA_NEW(arena, Estimator, problem->question_count);
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    const Subject subject = simulation->subject(simulation, question->part);
    estimators[q] = question->statistic == STATISTIC_MEAN
                        ? mean_estimator(&planner, &subject, question->metric)
                        : law_estimator(&planner, &subject, question);
  }
  const size_t time = post_time(&planner, 1);
  simulation->base.estimators = estimators;
  simulation->base.pilot =
      estimator_mean(post_field(&planner, pilot, pilot_field), time, real_integer(1));
  simulation->base.sum_count = plan->sum_count;
  arena_free(&posted.arena);
}
