#include "solver/backend.h"

#include "solver/simulation/heavy_tails.h"
#include "solver/simulation/known.h"
#include "solver/simulation/outlook.h"

#include <math.h>

/* In order of preference. The last that takes a kind of model takes every model of that kind. */
static const Engine *const ENGINES[] = {&UNIFORMIZED_ENGINE, &BIRTH_DEATH_ENGINE, &QUEUE_ENGINE,
                                        &NETWORK_ENGINE, &CLUSTER_ENGINE};

enum { SUMS_PER_QUESTION = 2, GRID_ROWS = 128, EVENTS_AT_UNIT_TOLERANCE = 400 };

typedef struct SimulationPlan {
  const Answer *known;       /* for each question; pending if it has to be sampled */
  const Engine *engine;      /* NULL if there is nothing to run */
  IndexList sampled;         /* the questions that the engine takes */
  const Question *questions; /* those questions */
  Outlook outlook;
} SimulationPlan;

static const Engine *general_engine(const Model *model) {
  if (model->kind == MODEL_CLUSTER) return &CLUSTER_ENGINE;
  return model->kind == MODEL_QUEUE || model->kind == MODEL_NETWORK ? &NETWORK_ENGINE
                                                                    : &BIRTH_DEATH_ENGINE;
}

static const char *refuses_model(const Model *model) {
  return general_engine(model)->refuses_model(model, &(Sampling){0});
}

static const char *refuses_question(const Model *model, const Question *question) {
  return general_engine(model)->refuses_question(model, question);
}

static const char *engine_refusal(const Engine *engine, const Problem *problem,
                                  const Answer *known) {
  const char *refusal = engine->refuses_model(problem->model, &problem->sampling);
  for (size_t q = 0; q < problem->question_count && !refusal; q++)
    if (known[q].status == ANSWER_PENDING && problem->questions[q].need != NEED_INCIDENTAL)
      refusal = engine->refuses_question(problem->model, &problem->questions[q]);
  return refusal;
}

static const Engine *first_willing_engine(const Problem *problem, const Answer *known) {
  for (size_t e = 0; e < COUNT_OF(ENGINES); e++)
    if (!engine_refusal(ENGINES[e], problem, known)) return ENGINES[e];
  return NULL;
}

static Problem sampled_problem(const Problem *problem, const SimulationPlan *chosen) {
  Problem part = *problem;
  part.questions = chosen->questions;
  part.question_count = chosen->sampled.count;
  return part;
}

static double grid_bytes(const Problem *problem) {
  const double buckets = (double)histogram_of_times(1, problem->sampling.tolerance).buckets;
  double sums = 0;
  const Question *last = NULL; /* quantiles of one quantity share a histogram */
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    sums += SUMS_PER_QUESTION;
    if (question->statistic != STATISTIC_QUANTILE) continue;
    if (!last || last->metric != question->metric || last->part.kind != question->part.kind ||
        last->part.index != question->part.index)
      sums += buckets;
    last = question;
  }
  return sums * GRID_ROWS * sizeof(double);
}

static double events_for_slow_parts(const Outlook *outlook, const EnginePlan *engine_plan) {
  const double trajectories = fmax((double)engine_plan->trajectories, 1);
  return fmax(outlook->slowness.least_events,
              trajectories * MEMORIES_TO_SETTLE * outlook->slowness.memory);
}

/* NULL unless the shortest run that could be trusted is past the time limit. */
static const char *length_refusal(const Problem *problem, const Outlook *outlook,
                                  const EnginePlan *engine_plan, Arena *arena) {
  const double most = problem->limit.seconds / engine_plan->seconds_per_event;
  const double slow = events_for_slow_parts(outlook, engine_plan);
  if (problem->sampling.events > 0 || fmax(outlook->least_events, slow) <= most) return NULL;
  const bool rare = outlook->least_events > most;
  return arena_printf(arena,
                      "%s would take about %.0e events to %s, "
                      "so it would not converge within the time limit; --events N runs fewer, "
                      "without that assurance",
                      rare ? "its rare, long jobs" : "its slowest part",
                      rare ? outlook->least_events : fmin(slow, 1e300),
                      rare ? "be seen often enough" : "reach a steady state");
}

/* At a moderate load. The true number depends on a variance that only the run finds out. */
static double likely_events(const Sampling *sampling, const Outlook *outlook,
                            const EnginePlan *engine_plan) {
  if (sampling->events > 0) return (double)sampling->events;
  return fmax(EVENTS_AT_UNIT_TOLERANCE / (sampling->tolerance * sampling->tolerance),
              fmax(fmax(outlook->least_events, engine_plan->least_events),
                   events_for_slow_parts(outlook, engine_plan)));
}

static void choose_questions(SimulationPlan *chosen, const Problem *problem,
                             const double *tail_indices, Arena *arena) {
  double *const kept = ARENA_NEW(arena, double, problem->question_count);
  LIST_RESERVE(arena, chosen->sampled, problem->question_count);
  for (size_t q = 0; q < problem->question_count; q++) {
    if (chosen->known[q].status != ANSWER_PENDING ||
        chosen->engine->refuses_question(problem->model, &problem->questions[q]))
      continue;
    kept[chosen->sampled.count] = tail_indices[q];
    LIST_PUSH(arena, chosen->sampled, q);
  }
  Question *const questions = ARENA_NEW(arena, Question, chosen->sampled.count);
  for (size_t i = 0; i < chosen->sampled.count; i++)
    questions[i] = problem->questions[chosen->sampled.items[i]];
  chosen->questions = questions;
  const Problem sampled = sampled_problem(problem, chosen);
  chosen->outlook = outlook_of(&sampled, chosen->engine, arena);
  chosen->outlook.tail_indices = kept;
  chosen->outlook.heavy = tail_indices[problem->question_count] < 2;
}

static Plan plan(const Problem *problem, Arena *arena) {
  Answer *const known = ARENA_NEW(arena, Answer, problem->question_count);
  SimulationPlan *const chosen = ARENA_NEW(arena, SimulationPlan, 1);
  const bool active = known_answers(problem, known, arena);
  const double *const tail_indices = heavy_tails(problem, known, arena);
  chosen->known = known;
  chosen->engine = first_willing_engine(problem, known);
  /* Only a time-parallel schedule makes the general engine refuse here. */
  if (!chosen->engine)
    return (Plan){.refusal = engine_refusal(&UNIFORMIZED_ENGINE, problem, known)};

  choose_questions(chosen, problem, tail_indices, arena);
  if (!active || (chosen->sampled.count == 0 && !problem->may_grow && !problem->sampling.trace)) {
    chosen->engine = NULL;
    return (Plan){.method = "structure",
                  .why = "the model's structure settles every question",
                  .simulation = chosen};
  }
  const Problem sampled = sampled_problem(problem, chosen);
  const EnginePlan engine_plan = chosen->engine->plan(&sampled);
  chosen->outlook.seconds_per_event = engine_plan.seconds_per_event;
  const char *const refusal = length_refusal(problem, &chosen->outlook, &engine_plan, arena);
  if (refusal) return (Plan){.refusal = refusal};
  const double events = likely_events(&problem->sampling, &chosen->outlook, &engine_plan);
  /* It is tried in any case, and stops at the deadline: threads and ranks may make it fit. */
  const double seconds = fmin(events * engine_plan.seconds_per_event, problem->limit.seconds);
  return (Plan){.method = engine_plan.method,
                .why = engine_plan.why,
                .cost = {seconds, engine_plan.bytes + grid_bytes(&sampled)},
                .simulation = chosen};
}

static void solve(const Problem *problem, const Plan *plan_made, Arena *arena, Solution *solution) {
  const SimulationPlan *const chosen = plan_made->simulation;
  Answer *const answers = solution->answers;
  for (size_t q = 0; q < problem->question_count; q++) answers[q] = chosen->known[q];
  solution->arithmetic = "double";
  if (!chosen->engine) return;

  const Problem sampled = sampled_problem(problem, chosen);
  solution->answers = ARENA_NEW(arena, Answer, sampled.question_count);
  const Answer refusal = driver_run(&sampled, chosen->engine->prepare(&sampled, arena),
                                    &chosen->outlook, arena, solution);
  for (size_t i = 0; i < sampled.question_count; i++)
    answers[chosen->sampled.items[i]] = solution->answers[i];
  solution->answers = answers;
  for (size_t q = 0; q < problem->question_count && refusal.status != ANSWER_PENDING; q++)
    answers[q] = refusal;
}

const Backend SIMULATION_BACKEND = {BACKEND_SIMULATION, refuses_question, refuses_model, plan,
                                    solve};
