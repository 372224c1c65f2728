#include "runtime/study/worker.h"

#include "compiler/real_text.h"
#include "support/clock.h"
#include "support/team_vote.h"

#include <math.h>
#include <stdlib.h>

enum {
  /* Irrational inputs lose 80 bits or more to the planner's bound on their effect. */
  EVALUATION_GUARD_BITS = 128,
  LIMB_BITS = 64,
  SMALL_STEP_BITS = 8,
  MOST_INFORMED_STEPS = 8,
  MOST_BLIND_BITS = 40000,
  RATIONAL_STEP = 1, /* among the blind steps */
  STEPS_ON_AN_EQUALITY = 2,
};

/* Of the time limit: what a solve may cost when nothing says that it will help. */
static const double EARLY_BUDGET = 1.0 / 20, LATE_BUDGET = 1.0 / 300;

void worker_init(Worker *worker, const Program *program, const Options *options) {
  *worker = (Worker){program, options};
  docket_init(&worker->docket, &worker->evaluator, options);
  evaluator_init(&worker->evaluator, program,
                 worker->docket.pattern.accuracy.bits + EVALUATION_GUARD_BITS);
  worker->evaluator.oracle = &worker->docket.oracle;
  worker->shortfall.digits_of = MEMORY_NEW(bool, 2 * program->declarations.count);
  worker->shortfall.sampling_of = worker->shortfall.digits_of + program->declarations.count;
  worker->records = MEMORY_NEW(SearchRecord, program->variables.count);
}

void worker_free(Worker *worker) {
  evaluator_free(&worker->evaluator);
  docket_free(&worker->docket);
  arena_free(&worker->arena);
  free(worker->shortfall.digits_of);
  for (size_t i = 0; worker->records && i < worker->program->variables.count; i++)
    text_free(&worker->records[i].sources);
  free(worker->records);
}

static void reset_effort(Worker *worker) {
  worker->effort = (Effort){worker->docket.pattern.accuracy};
  evaluator_refresh(&worker->evaluator, worker->effort.accuracy.bits + EVALUATION_GUARD_BITS);
  docket_clear(&worker->docket);
}

void worker_begin_point(Worker *worker) {
  real_prepare_thread();
  for (size_t i = worker->program->sweep_count; i < worker->program->variables.count; i++)
    evaluator_set(&worker->evaluator, i, (Setting){SETTING_DECLARED});
  reset_effort(worker);
  arena_reset(&worker->arena);
  worker->roots = worker->open_searches = 0;
  worker->evaluator.deadline = clock_seconds() + worker->options->limit.seconds;
  worker->docket.pattern.sampling.deadline = worker->evaluator.deadline;
}

bool worker_out_of_time(const Worker *worker) {
  return team_any(worker->docket.pattern.team, clock_seconds() > worker->evaluator.deadline);
}

void want_more(Worker *worker, size_t declaration, Doubt doubt) {
  Shortfall *const shortfall = &worker->shortfall;
  if (doubt == DOUBT_LASTING && worker->effort.sampling_steps >= STEPS_ON_AN_EQUALITY) return;
  if (doubt == DOUBT_DIGITS) shortfall->digits = shortfall->blind = true;
  shortfall->sampling |= doubt != DOUBT_DIGITS;
  program_mark_needs(worker->program, declaration,
                     doubt == DOUBT_DIGITS ? shortfall->digits_of : shortfall->sampling_of);
}

void want_decided(Worker *worker, size_t declaration, Value value) {
  if (value_is_failed(value) && value.failure->kind == FAILURE_OPEN)
    want_more(worker, declaration, value.failure->doubt);
  if (value.kind == VALUE_TRUTH && value.truth == TRUTH_OPEN)
    want_more(worker, declaration, value.doubt);
}

void want_digits(Worker *worker, size_t declaration, Real number) {
  if (real_is_exact(number) || number.certainty == CERTAINTY_SAMPLED) return;
  const double missing = real_bits_for_digits(worker->options->digits) - real_accuracy(number);
  if (missing <= 0) return;
  Shortfall *const shortfall = &worker->shortfall;
  shortfall->digits = true;
  shortfall->blind |= missing > MOST_BLIND_BITS;
  if (missing <= MOST_BLIND_BITS) shortfall->missing_bits = fmax(shortfall->missing_bits, missing);
  program_mark_needs(worker->program, declaration, shortfall->digits_of);
}

static void look(Worker *worker, Goal *goal) {
  Shortfall *const shortfall = &worker->shortfall;
  *shortfall = (Shortfall){shortfall->digits_of, shortfall->sampling_of};
  memset(shortfall->digits_of, 0, 2 * worker->program->declarations.count);
  evaluator_refresh(&worker->evaluator, worker->effort.accuracy.bits + EVALUATION_GUARD_BITS);
  worker->docket.round++;
  goal->look(goal, worker);
}

/* Knowing what is missing, it adds that. Else it doubles the bits, tries rationals, and goes on
 * quadrupling: the value may be exactly 0, or the two sides equal, and then no bits will do. */
static bool raise_accuracy(Worker *worker) {
  Effort *const effort = &worker->effort;
  const Shortfall *const shortfall = &worker->shortfall;
  const long asked = worker->docket.pattern.accuracy.bits, bits = effort->accuracy.bits;
  const long ceiling = worker->roots ? 2 * worker->root_bits : MOST_BLIND_BITS + 4 * asked;
  const bool informed = shortfall->missing_bits > 0 && effort->informed_steps < MOST_INFORMED_STEPS;
  double budget = worker->options->limit.seconds;
  effort->accuracy.rational = worker->options->exact;
  if (informed && (!worker->roots || bits < ceiling)) {
    /* Less than a limb more might leave MPFR's precision as it was. */
    const bool small = bits + (long)shortfall->missing_bits < LIMB_BITS && !effort->informed_steps;
    effort->accuracy.bits += (long)shortfall->missing_bits +
                             (small ? SMALL_STEP_BITS : (long)LIMB_BITS << effort->informed_steps);
    effort->informed_steps++;
  } else if (shortfall->blind && effort->blind_steps == RATIONAL_STEP) {
    effort->accuracy.rational = true;
    budget *= EARLY_BUDGET;
    effort->blind_steps++;
  } else if (shortfall->blind && (!effort->blind_steps || 4 * bits <= ceiling)) {
    effort->accuracy.bits = effort->blind_steps ? 4 * bits : 2 * bits + LIMB_BITS;
    budget *= effort->blind_steps++ ? LATE_BUDGET : EARLY_BUDGET;
  } else {
    return false;
  }
  docket_sharpen(&worker->docket, shortfall->digits_of, effort->accuracy, budget);
  return true;
}

static void answer_all(Worker *worker, Goal *goal) {
  while (docket_solve(&worker->docket)) look(worker, goal);
}

void worker_survey(Worker *worker, Goal *goal) {
  reset_effort(worker);
  look(worker, goal);
}

void worker_settle(Worker *worker, Goal *goal) {
  worker_survey(worker, goal);
  for (;;) {
    answer_all(worker, goal);
    const bool sharper = worker->shortfall.digits && raise_accuracy(worker);
    const bool longer = worker->shortfall.sampling &&
                        docket_resample(&worker->docket, worker->shortfall.sampling_of);
    if (!sharper && !longer) return;
    worker->effort.sampling_steps += longer;
    look(worker, goal);
  }
}

void worker_sharpen(Worker *worker, Goal *goal, size_t declaration, Accuracy accuracy) {
  if (accuracy.bits <= worker->effort.accuracy.bits && !accuracy.rational) return;
  if (accuracy.bits < worker->effort.accuracy.bits) accuracy.bits = worker->effort.accuracy.bits;
  worker->effort.accuracy = accuracy;
  program_mark_needs(worker->program, declaration, worker->shortfall.digits_of);
  docket_sharpen(&worker->docket, worker->shortfall.digits_of, accuracy,
                 worker->options->limit.seconds * EARLY_BUDGET);
  look(worker, goal);
  answer_all(worker, goal);
}

const Failure *worker_failure(Worker *worker, FailureKind kind, Span span, const char *help,
                              const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const Failure failure = {kind, DOUBT_DIGITS, span,
                           arena_vprintf(&worker->arena, format, arguments), help};
  va_end(arguments);
  return ARENA_COPY(&worker->arena, Failure, &failure, 1);
}
