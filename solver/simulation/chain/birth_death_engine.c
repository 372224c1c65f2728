/* The engine for a `chain` or a `multiprocessor`. Every event is a jump, and a visit weighs its
 * mean length in place of a random one, which leaves the means as they are and lowers the noise. */
#include "solver/simulation/chain/jumps.h"
#include "solver/simulation/chain/law_sums.h"
#include "solver/simulation/chain/trace.h"
#include "solver/simulation/engine.h"
#include "solver/simulation/random.h"

#include <stdlib.h>

enum {
  EVENTS_PER_RANDOM_BLOCK = RANDOM_BLOCK_WORDS / 2,
  BLOCK = 256,         /* events */
  MOST_KEPT = 1 << 16, /* states */
};

typedef enum { TIME, JOBS, DEATHS, EMPTY, LOCKED, WAITING, FIXED_SUMS } Sum;

typedef struct {
  Simulation base;
  const Problem *problem;
  JumpChain chain;
  LIST_OF(LawSums) laws;
} JumpSimulation;

/* The states from `low` to `high` are kept, each at its number modulo a power of two. */
typedef struct {
  Trajectory base;
  const JumpSimulation *simulation;
  uint64_t position;
  int64_t state, low, high, mask;
  Jump *jumps;
  uint64_t *visits;
  Arena scratch;
  TraceClock clock;
} JumpTrajectory;

/* It has the state's variance, and smaller squares to cancel. */
static int64_t from_nearer_end(const JumpChain *chain, int64_t state) {
  const bool first_is_nearer = chain->start - chain->first <= chain->last - chain->start;
  return first_is_nearer ? state - chain->first : chain->last - state;
}

static void weigh_visits(JumpTrajectory *path, int64_t state, double *sums) {
  const double visits = (double)path->visits[state & path->mask];
  if (visits == 0) return;
  path->visits[state & path->mask] = 0;
  const JumpSimulation *const simulation = path->simulation;
  const double time = visits * path->jumps[state & path->mask].stay;
  const int64_t contenders = simulation->chain.last - state;
  sums[TIME] += time;
  sums[JOBS] += time * (double)state;
  sums[DEATHS] += visits / 2; /* as many jumps go down as go up */
  sums[EMPTY] += state == 0 ? time : 0;
  sums[LOCKED] += contenders > 0 ? time : 0;
  sums[WAITING] += contenders > 0 ? time * (double)(contenders - 1) : 0;
  for (size_t index = 0; index < simulation->laws.count; index++) {
    const LawSums *const law = &simulation->laws.items[index];
    LawTerm terms[LAW_TERMS];
    const size_t count = law_sums_terms(
        law,
        law->statistic == STATISTIC_VARIANCE ? from_nearer_end(&simulation->chain, state) : state,
        terms);
    for (size_t term = 0; term < count; term++)
      sums[law->first + terms[term].place] += time * (double)terms[term].amount;
  }
}

static void keep(JumpTrajectory *path, int64_t state) {
  path->jumps[state & path->mask] = jump_from(&path->simulation->chain, state, &path->scratch);
  arena_reset(&path->scratch);
}

/* Keeps every state that a block can reach. */
static void keep_surroundings(JumpTrajectory *path, double *sums) {
  const JumpChain *const chain = &path->simulation->chain;
  while (path->high < chain->last && path->high - path->state < BLOCK) {
    if (path->high - path->low == path->mask) weigh_visits(path, path->low++, sums);
    keep(path, ++path->high);
  }
  while (path->low > chain->first && path->state - path->low < BLOCK) {
    if (path->high - path->low == path->mask) weigh_visits(path, path->high--, sums);
    keep(path, --path->low);
  }
}

static void trace_block(JumpTrajectory *path, const int64_t *states, size_t count) {
  const JumpChain *const chain = &path->simulation->chain;
  const double unit = real_to_double(chain->unit);
  for (size_t index = 0; index < count; index++) {
    const int64_t jobs[] = {states[index + 1], chain->last - states[index + 1]};
    trace_event(&path->clock, path->position + index,
                path->jumps[states[index] & path->mask].stay / unit, jobs);
  }
}

/* Returns the events run: at least one, and at most `limit`. */
static size_t run_block(JumpTrajectory *path, uint64_t limit) {
  uint32_t words[2 * BLOCK];
  random_fill((RandomKey){path->clock.seed, 0}, path->position / EVENTS_PER_RANDOM_BLOCK,
              BLOCK / EVENTS_PER_RANDOM_BLOCK, words);
  const size_t skipped = path->position % EVENTS_PER_RANDOM_BLOCK;
  const size_t count = limit < BLOCK - skipped ? limit : BLOCK - skipped;
  const Jump *const jumps = path->jumps;
  uint64_t *const visits = path->visits;
  const int64_t mask = path->mask, step = path->low < path->high;
  int64_t states[BLOCK + 1], state = states[0] = path->state;
  for (size_t index = 0; index < count; index++) {
    const uint32_t *const pair = words + 2 * (skipped + index);
    const uint64_t bits = (pair[0] | (uint64_t)pair[1] << 32) >> 1;
    visits[state & mask]++;
    state += bits < jumps[state & mask].up_below ? step : -step;
    states[index + 1] = state;
  }
  if (path->clock.sink) trace_block(path, states, count);
  path->state = state;
  path->position += count;
  return count;
}

static bool advance(Trajectory *base, const Stretch *stretch) {
  JumpTrajectory *const path = (JumpTrajectory *)base;
  const JumpSimulation *const simulation = path->simulation;
  for (size_t piece = 0; piece < stretch->count; piece++) {
    double *const sums = stretch->sums + piece * simulation->base.sum_count;
    for (uint64_t left = stretch->events[piece]; left > 0; left -= run_block(path, left))
      keep_surroundings(path, sums);
    for (int64_t state = path->low; state <= path->high; state++) weigh_visits(path, state, sums);
    for (size_t index = 0; index < simulation->laws.count; index++)
      law_sums_finish(&simulation->laws.items[index], sums);
  }
  return true;
}

static void finish(Trajectory *base, FactList *facts, Arena *arena) {
  (void)facts;
  (void)arena;
  JumpTrajectory *const path = (JumpTrajectory *)base;
  arena_free(&path->scratch);
  free(path->visits);
  free(path->jumps);
  free(path);
}

static Trajectory *start(const Simulation *base, size_t index) {
  (void)index;
  const JumpSimulation *const simulation = (const JumpSimulation *)base;
  const JumpChain *const chain = &simulation->chain;
  const Sampling *const sampling = &simulation->problem->sampling;
  if (sampling->trace) {
    static const char *const NAMES[] = {"jobs", "parallel", "critical"};
    const bool machine = chain->model->kind == MODEL_MULTIPROCESSOR;
    sampling->trace->begin(sampling->trace, chain->model->name, NAMES + machine, machine ? 2 : 1);
  }
  size_t kept = 2;
  while (kept < MOST_KEPT && (int64_t)kept <= chain->last - chain->first) kept *= 2;
  JumpTrajectory *const path = MEMORY_NEW(JumpTrajectory, 1);
  *path = (JumpTrajectory){{advance, finish},
                           simulation,
                           .state = chain->start,
                           .low = chain->start,
                           .high = chain->start,
                           .mask = (int64_t)kept - 1,
                           .jumps = MEMORY_NEW(Jump, kept),
                           .visits = MEMORY_NEW(uint64_t, kept),
                           .clock = {sampling->trace, sampling->seed}};
  keep(path, chain->start);
  return &path->base;
}

static Estimator known(int64_t value) {
  return estimator_known(answer_given(real_integer(value)));
}

/* For a number of jobs that never changes. */
static Estimator estimate_constant(const Question *question, int64_t jobs) {
  if (question->statistic == STATISTIC_PROBABILITY)
    return known(jobs >= question->counts.low && jobs <= question->counts.high);
  if (question->metric == METRIC_EMPTY) return known(jobs == 0);
  return known(question->statistic == STATISTIC_VARIANCE ? 0 : jobs);
}

static Estimator estimate_multiprocessor(const JumpChain *chain, const Question *question,
                                         Calculator calculator) {
  const Multiprocessor *const machine = &chain->model->multiprocessor;
  /* One processor is always busy, so it completes a cycle in the time of both sections. */
  const Real speedup =
      real_mul(calculator, chain->unit, real_add(calculator, machine->parallel, machine->critical));
  switch (question->metric) {
  case METRIC_THROUGHPUT: return estimator_mean(DEATHS, TIME, chain->unit);
  case METRIC_RESPONSE:
    return estimator_mean(TIME, DEATHS,
                          real_div(calculator, real_integer(machine->processes), chain->unit));
  case METRIC_SPEEDUP: return estimator_mean(DEATHS, TIME, speedup);
  case METRIC_EFFICIENCY:
    return estimator_mean(DEATHS, TIME,
                          real_div(calculator, speedup, real_integer(machine->processors)));
  case METRIC_LOCKED: return estimator_share(LOCKED, TIME);
  case METRIC_WAITING:
    return machine->processes == 1 ? known(0) : estimator_mean(WAITING, TIME, real_integer(1));
  case METRIC_LOSS: return known(0);
  default: return estimate_constant(question, machine->processes);
  }
}

static Estimator estimate_stopped_chain(const JumpChain *chain, const Question *question) {
  if (question->metric == METRIC_THROUGHPUT) return known(0);
  if (question->metric != METRIC_RESPONSE) return estimate_constant(question, chain->first);
  return estimator_known(answer_refused(ANSWER_UNDEFINED, "no job ever leaves"));
}

static Estimator estimate_chain(JumpSimulation *simulation, const Question *question,
                                Calculator calculator) {
  const JumpChain *const chain = &simulation->chain;
  if (chain->first == chain->last) return estimate_stopped_chain(chain, question);
  if (question->metric == METRIC_THROUGHPUT) return estimator_mean(DEATHS, TIME, chain->unit);
  if (question->metric == METRIC_RESPONSE)
    return estimator_mean(JOBS, DEATHS, real_div(calculator, real_integer(1), chain->unit));
  if (question->metric == METRIC_EMPTY)
    return chain->first > 0 ? known(0) : estimator_share(EMPTY, TIME);
  if (question->statistic == STATISTIC_MEAN) return simulation->base.pilot;
  if (question->statistic == STATISTIC_PROBABILITY) {
    const CountRange range = question->counts;
    if (range.low > chain->last || range.high < chain->first) return known(0);
    if (range.low <= chain->first && range.high >= chain->last) return known(1);
  }
  const LawSums law = law_sums_new(question, chain->last, simulation->problem->sampling.tolerance,
                                   simulation->base.sum_count);
  simulation->base.sum_count += law.size;
  LIST_PUSH(calculator.arena, simulation->laws, law);
  return law_sums_estimator(&law, TIME);
}

static Simulation *prepare(const Problem *problem, Arena *arena) {
  JumpSimulation *const simulation = ARENA_NEW(arena, JumpSimulation, 1);
  simulation->problem = problem;
  simulation->chain = jump_chain_of(problem->model, arena);
  simulation->base = (Simulation){
      .sum_count = FIXED_SUMS,
      .estimators = ARENA_NEW(arena, Estimator, problem->question_count),
      .pilot = estimator_mean(JOBS, TIME, real_integer(1)),
      .trajectories = 1, /* a chain's rates serve one thread at a time */
      .least_events = 1 << 16,
      .longest_stretch = 1 << 26,
      .time_unit = 1 / real_to_double(simulation->chain.unit),
      .start = start,
  };
  const Calculator calculator = {arena, JUMP_PRECISION};
  for (size_t index = 0; index < problem->question_count; index++)
    simulation->base.estimators[index] =
        problem->model->kind == MODEL_CHAIN
            ? estimate_chain(simulation, &problem->questions[index], calculator)
            : estimate_multiprocessor(&simulation->chain, &problem->questions[index], calculator);
  return &simulation->base;
}

static EnginePlan plan(const Problem *problem) {
  (void)problem;
  return (EnginePlan){.method = "jump chain",
                      .why = "its state is one count, which steps up or down",
                      .seconds_per_event = 4e-9,
                      .bytes = MOST_KEPT * (sizeof(Jump) + sizeof(uint64_t))};
}

static const char *refuses_model(const Model *model, const Sampling *sampling) {
  if (model->kind != MODEL_CHAIN && model->kind != MODEL_MULTIPROCESSOR)
    return "it is neither a chain nor a multiprocessor";
  if (sampling->schedule != SCHEDULE_AUTO && sampling->schedule != SCHEDULE_SEQUENTIAL)
    return "a time-parallel schedule needs an open network of exponential queues";
  return NULL;
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  if (question->statistic == STATISTIC_MEAN || question->metric == METRIC_JOBS) return NULL;
  return "the model counts jobs without telling them apart, so it gives only the mean of a time";
}

const Engine BIRTH_DEATH_ENGINE = {refuses_model, refuses_question, plan, prepare};
