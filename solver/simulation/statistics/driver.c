#include "solver/simulation/statistics/driver.h"

#include "solver/simulation/statistics/estimate.h"
#include "solver/simulation/statistics/rarity.h"
#include "solver/simulation/statistics/trend.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { LEAST_EVENTS_IF_IT_MAY_GROW = 1 << 21, WIDEST_TRACE_EXPONENT = 200 };

/* Between successive batches. The bound for a question is looser, since there may be thousands. */
static const double MOST_PILOT_CORRELATION = 0.55, MOST_CORRELATION = 0.7;
static const double MOST_PILOT_ERROR = 0.025; /* relative, and one standard error */
static const double LEAST_GROWTH = 1.1, BLIND_GROWTH = 1.5, MOST_GROWTH = 4; /* between looks */
/* A rare event or a heavy tail is given up after this share of the time limit, if it would need
 * more than all of it. */
static const double TRIAL_SHARE = 0.002;
/* An open comparison may need less than the tolerance, so it is given longer. */
static const double FUTILE_SHARE = 0.02;
static const double FAR_TOO_SHORT = 0.01; /* of the events that the slow parts need */

typedef struct {
  const Problem *problem;
  const Simulation *simulation;
  const Outlook *outlook;
  Batches batches;
  Sample sample;
  bool settled;         /* warmed up, with batches long enough to be trusted */
  double memory_events; /* the length of a batch when that was first so; else 0 */
  size_t laggard;       /* the question that held up the last look */
} Driver;

/* A short run that has met no large excursion has both a low mean and a narrow interval. That bias
 * goes with the relative margin, whatever tolerance is asked for. */
static bool is_past_skew(const Driver *driver, Estimate pilot) {
  const double errors = (pilot.high - pilot.value) / driver->sample.design.critical_value;
  return driver->outlook->heavy || pilot.value == 0 || errors <= MOST_PILOT_ERROR * pilot.value;
}

static bool spans(const Driver *driver, double memory) {
  return (double)driver->batches.position >= MEMORIES_TO_SETTLE * memory;
}

static bool has_met_slow_parts(const Driver *driver) {
  const Slowness *const slowness = &driver->outlook->slowness;
  return spans(driver, slowness->memory) &&
         (double)driver->batches.events >= slowness->least_events;
}

static void take_sample(Driver *driver) {
  const Batches *const batches = &driver->batches;
  const size_t trajectories = driver->simulation->trajectories;
  const WarmUp warm_up = trend_warm_up(batches);
  const double batch_events = (double)batches->span / (double)batches->capacity;
  Sample *const sample = &driver->sample;
  const size_t half = batches->count / 2;
  const double slow_batches =
      ceil(MEMORIES_TO_WARM_UP * driver->outlook->slowness.memory / batch_events);
  sample->first = (size_t)fmax((double)warm_up.batches, fmin(slow_batches, (double)half));
  const size_t length = batches->count - sample->first;
  sample->design = design_of(trajectories, length, driver->problem->sampling.confidence);
  sample->independent = (double)(trajectories * length);

  const Estimate pilot = estimate_of(sample, &driver->simulation->pilot, INFINITY);
  const bool mixing = warm_up.over && pilot.correlation <= MOST_PILOT_CORRELATION &&
                      batches->position >= driver->simulation->least_events;
  if (mixing && driver->memory_events == 0) driver->memory_events = batch_events;
  if (mixing) sample->independent *= batch_events / driver->memory_events;
  driver->settled = mixing && is_past_skew(driver, pilot) && has_met_slow_parts(driver) &&
                    (double)batches->events >= driver->outlook->least_events &&
                    (!driver->problem->may_grow || batches->events >= LEAST_EVENTS_IF_IT_MAY_GROW);
}

static Estimate estimate_question(const Driver *driver, size_t question) {
  return estimate_of(&driver->sample, &driver->simulation->estimators[question],
                     driver->outlook->tail_indices[question]);
}

/* The wider margin, as a multiple of what the tolerance allows. */
static double excess(const Driver *driver, Estimate estimate) {
  const double margin = fmax(estimate.high - estimate.value, estimate.value - estimate.low);
  return margin == 0 ? 0 : margin / (driver->problem->sampling.tolerance * estimate.value);
}

static double seconds_spent(const Driver *driver) {
  return (double)driver->batches.events * driver->outlook->seconds_per_event;
}

static bool cannot_narrow(const Driver *driver, size_t question, Estimate estimate) {
  return driver->outlook->tail_indices[question] <= 1 || estimate.evidence == EVIDENCE_COARSE;
}

static bool is_hopeless(const Driver *driver, size_t question, Estimate estimate) {
  const double tail_index = driver->outlook->tail_indices[question];
  if (cannot_narrow(driver, question, estimate)) return true;
  if (tail_index >= 2 && estimate.evidence == EVIDENCE_AMPLE) return false;
  const double spent = seconds_spent(driver);
  const double ratio = estimate.evidence == EVIDENCE_AMPLE
                           ? excess(driver, estimate)
                           : 1 / driver->problem->sampling.tolerance;
  /* A margin falls like events^(1/index - 1). */
  const double needed = spent * pow(ratio, 1 / (1 - 1 / fmin(tail_index, 2)));
  const double limit = driver->problem->limit.seconds;
  return spent >= TRIAL_SHARE * limit && needed > limit;
}

/* By what factor the run should grow for this question's sake; 0 if not at all. */
static double question_shortfall(const Driver *driver, size_t question) {
  const Need need = driver->problem->questions[question].need;
  if (need == NEED_INCIDENTAL || driver->simulation->estimators[question].kind == ESTIMATOR_KNOWN)
    return 0;
  const Estimate estimate = estimate_question(driver, question);
  if (estimate.correlation > MOST_CORRELATION) return BLIND_GROWTH;
  const double ratio = excess(driver, estimate);
  if (need == NEED_CHECKED || ratio <= 1 || is_hopeless(driver, question, estimate)) return 0;
  if (estimate.evidence != EVIDENCE_AMPLE || driver->outlook->tail_indices[question] < 2)
    return BLIND_GROWTH;
  return fmin(fmax(0.8 * ratio * ratio, LEAST_GROWTH), MOST_GROWTH);
}

static double shortfall(Driver *driver) {
  if (!driver->settled) return BLIND_GROWTH;
  const size_t count = driver->problem->question_count;
  for (size_t i = 0; i < count; i++, driver->laggard = (driver->laggard + 1) % count) {
    const double factor = question_shortfall(driver, driver->laggard);
    if (factor > 0) return factor;
  }
  return 0;
}

static const char *growth_evidence(const Driver *driver, Arena *arena) {
  const Growth growth = trend_growth(&driver->batches);
  if (!growth.steady || growth.final < driver->outlook->resting_jobs ||
      (double)driver->batches.events < driver->outlook->least_events)
    return NULL;
  return arena_printf(arena,
                      "in simulation its backlog grew steadily, and by %.0f%% over the second half "
                      "of a run of %llu events",
                      100 * (growth.final / growth.halfway - 1),
                      (unsigned long long)driver->batches.events);
}

static Answer scaled(Estimate estimate, Real scale, const char *reason) {
  if (estimate.high == 0) return answer_given(real_sampled(0, 0, 0));
  const double factor = real_to_double(scale);
  const double value = estimate.value * factor, high = estimate.high * factor;
  if (estimate.value > 0 && estimate.value < DBL_MIN)
    return answer_refused(ANSWER_UNAVAILABLE, TIMES_TOO_FAR_APART);
  if (!isnormal(factor) || (estimate.value > 0 && !isnormal(value)) || high < DBL_MIN)
    return answer_refused(ANSWER_UNAVAILABLE,
                          "a simulated value must lie between 1e-307 and 1e308; "
                          "state the model in other units");
  return (Answer){ANSWER_GIVEN, real_sampled(value, estimate.low * factor, high), reason};
}

/* The batches say nothing of how far off such an estimate is. */
static bool misses_slow_part(const Driver *driver, size_t question) {
  return !has_met_slow_parts(driver) ||
         !spans(driver, driver->outlook->slowness.memories[question]);
}

static bool is_far_too_short(const Driver *driver, size_t question) {
  const Slowness *const slowness = &driver->outlook->slowness;
  return (double)driver->batches.position < fmax(slowness->memory, slowness->memories[question]) ||
         (double)driver->batches.events < FAR_TOO_SHORT * slowness->least_events;
}

static const char *caveat(const Driver *driver, size_t question, Estimate estimate, Arena *arena) {
  const unsigned long long events = driver->batches.events;
  const double tail_index = driver->outlook->tail_indices[question];
  const bool loose = excess(driver, estimate) > 1;
  if (!driver->settled || misses_slow_part(driver, question) ||
      estimate.correlation > MOST_CORRELATION)
    return arena_printf(arena, "%llu events are too few to be sure of the steady state", events);
  if (tail_index <= 1) return "a heavy tail may make it infinite, so it has no upper bound";
  if (estimate.evidence >= EVIDENCE_SCARCE && loose)
    return rarity_caveat(driver->problem->model, &driver->problem->questions[question], estimate,
                         events, arena);
  if (estimate.evidence == EVIDENCE_COARSE && loose)
    return "the law is too flat or too finely graded there for a longer run to narrow it";
  if (tail_index < 2 && loose) return "a heavy tail makes it converge very slowly";
  return NULL;
}

static void give_answers(const Driver *driver, Arena *arena, Solution *solution) {
  bool any_narrows = false, any_hopeless = false;
  for (size_t q = 0; q < driver->problem->question_count; q++) {
    const Estimator *const estimator = &driver->simulation->estimators[q];
    if (estimator->kind == ESTIMATOR_KNOWN) {
      solution->answers[q] = estimator->answer;
      continue;
    }
    Estimate estimate = estimate_question(driver, q);
    const char *const reason = caveat(driver, q, estimate, arena);
    if (driver->problem->questions[q].need != NEED_INCIDENTAL) {
      any_narrows |= !cannot_narrow(driver, q, estimate);
      any_hopeless |= is_hopeless(driver, q, estimate);
    }
    const bool unsettled = !driver->settled || estimate.correlation > MOST_CORRELATION;
    /* A run of set length keeps its interval, with the caveat, unless it is hopelessly short. */
    const bool blind = driver->problem->sampling.events > 0 ? is_far_too_short(driver, q)
                                                            : misses_slow_part(driver, q);
    if (blind || (solution->out_of_time && unsettled)) {
      estimate.low = 0;
      estimate.high = estimator->kind == ESTIMATOR_SHARE ? 1 : INFINITY;
    }
    const bool cut_short = solution->out_of_time || driver->problem->sampling.events == 0;
    solution->unconverged |= cut_short && driver->problem->questions[q].need == NEED_REPORTED &&
                             excess(driver, estimate) > 1;
    solution->answers[q] = scaled(estimate, estimator->scale, reason);
  }
  solution->futile =
      !any_narrows ||
      (any_hopeless && seconds_spent(driver) >= FUTILE_SHARE * driver->problem->limit.seconds);
  const double left_out = (double)driver->sample.first / (double)driver->batches.count;
  LIST_PUSH(arena, solution->facts,
            (Fact){"warm_up_events", round(left_out * (double)driver->batches.events)});
  LIST_PUSH(arena, solution->facts,
            (Fact){"trajectories", (double)driver->simulation->trajectories});
}

static bool has_overflowed(const Batches *batches) {
  for (size_t t = 0; t < batches->simulation->trajectories; t++)
    for (size_t b = 0; b < batches->count; b++)
      if (isinf(batches_row(batches, t, b)[batches->simulation->pilot.weight])) return true;
  return false;
}

/* Runs to the end; the answer is pending unless one refusal stands for all questions. */
static Answer run(Driver *driver, Arena *arena, Solution *solution) {
  const Sampling *const sampling = &driver->problem->sampling;
  Batches *const batches = &driver->batches;
  const bool may_grow = driver->problem->may_grow;
  const uint64_t least = sampling->least_events / driver->simulation->trajectories + 1;
  uint64_t target = sampling->events > 0 ? batches->span : batches->span / 2;
  for (;;) {
    const Progress progress = batches_extend(batches, target);
    if (has_overflowed(batches)) return answer_refused(ANSWER_UNAVAILABLE, TIMES_TOO_FAR_APART);
    const char *const evidence = may_grow ? growth_evidence(driver, arena) : NULL;
    if (evidence) return answer_refused(ANSWER_UNSTABLE, evidence);
    if (progress == PROGRESS_OUT_OF_MEMORY)
      return answer_refused(ANSWER_UNAVAILABLE,
                            "in simulation the jobs present outgrew the memory limit");
    take_sample(driver);
    solution->out_of_time = progress == PROGRESS_OUT_OF_TIME;
    if (solution->out_of_time || batches->events == sampling->events) return (Answer){0};
    if (sampling->events > 0) {
      target = 2 * batches->position;
      continue;
    }
    const double position = (double)batches->position;
    double factor = shortfall(driver);
    if (batches->position < least)
      factor = fmax(factor, fmin((double)least / position, MOST_GROWTH));
    if (factor == 0) return (Answer){0};
    target = (uint64_t)(factor * position) + 1;
  }
}

Answer driver_run(const Problem *problem, const Simulation *simulation, const Outlook *outlook,
                  Arena *arena, Solution *solution) {
  if (problem->sampling.trace && !(fabs(log10(simulation->time_unit)) <= WIDEST_TRACE_EXPONENT))
    return answer_refused(ANSWER_UNAVAILABLE, "a trace needs mean times between 1e-200 and 1e200; "
                                              "state the model in other units");
  Driver driver = {problem, simulation, outlook, batches_start(problem, simulation)};
  driver.sample.batches = &driver.batches;
  driver.sample.residuals = MEMORY_NEW(double, simulation->trajectories *driver.batches.capacity);
  const Answer refusal = run(&driver, arena, solution);
  solution->events = driver.batches.events;
  if (refusal.status == ANSWER_PENDING) give_answers(&driver, arena, solution);
  free(driver.sample.residuals);
  batches_finish(&driver.batches, &solution->facts, arena);
  return refusal;
}
