/* The engine for counts and means of an open network of exponential queues, or of one such. */
#include "solver/simulation/chain/lanes.h"
#include "solver/simulation/chain/measures.h"
#include "solver/simulation/chain/timeline.h"
#include "solver/simulation/stations.h"

#include <math.h>
#include <stdlib.h>

enum {
  MOST_EVENTS_PER_VISIT = 100, /* beyond it nearly all events are empty, and jobs are quicker */
  SERVICES_BEFORE_A_LOOK = 256,
  FEW_QUEUES = 64,
};

/* Below it no sum of a stretch can pass 64 bits. */
static const int64_t MOST_JOBS = INT64_C(1) << 34;

typedef struct {
  Simulation base;
  const Problem *problem;
  Uniformized chain;
  Measures measures;
  const char **names;
} UniformizedSimulation;

typedef struct {
  Trajectory base;
  const UniformizedSimulation *simulation;
  Timeline timeline;
} UniformizedTrajectory;

static bool advance(Trajectory *base, const Stretch *stretch) {
  UniformizedTrajectory *const trajectory = (UniformizedTrajectory *)base;
  const UniformizedSimulation *const simulation = trajectory->simulation;
  Timeline *const timeline = &trajectory->timeline;
  const size_t size = simulation->measures.tally.size;
  uint64_t *const ends = MEMORY_NEW(uint64_t, stretch->count);
  for (size_t piece = 0; piece < stretch->count; piece++)
    ends[piece] = (piece > 0 ? ends[piece - 1] : timeline->position) + stretch->events[piece];
  const Pieces pieces = {stretch->count, ends, MEMORY_NEW(uint64_t, stretch->count * size)};
  timeline_advance(timeline, &pieces);
  for (size_t piece = 0; piece < stretch->count; piece++)
    measures_convert(&simulation->measures, pieces.sums + piece * size,
                     stretch->sums + piece * simulation->base.sum_count);
  free(pieces.sums);
  free(ends);
  return jobs_in_all(timeline->state, simulation->chain.queue_count) < MOST_JOBS;
}

static void finish(Trajectory *base, FactList *facts, Arena *arena) {
  UniformizedTrajectory *const trajectory = (UniformizedTrajectory *)base;
  timeline_add_facts(&trajectory->timeline, facts, arena);
  timeline_free(&trajectory->timeline);
  free(trajectory);
}

static Trajectory *start(const Simulation *base, size_t index) {
  (void)index;
  const UniformizedSimulation *const simulation = (const UniformizedSimulation *)base;
  const Problem *const problem = simulation->problem;
  TraceSink *const sink = problem->sampling.trace;
  if (sink)
    sink->begin(sink, problem->model->name, simulation->names, simulation->chain.queue_count);
  UniformizedTrajectory *const trajectory = MEMORY_NEW(UniformizedTrajectory, 1);
  *trajectory =
      (UniformizedTrajectory){{advance, finish},
                              simulation,
                              timeline_new(&simulation->measures.tally, &problem->sampling,
                                           problem->threads, problem->team)};
  return &trajectory->base;
}

/* Enough for the slowest server to serve many jobs. */
static uint64_t least_events(const Uniformized *chain, uint64_t most) {
  double events = 1 << 16;
  for (size_t queue = 0; queue < chain->queue_count; queue++)
    events = fmax(events, SERVICES_BEFORE_A_LOOK / chain->stations[queue].service);
  return (uint64_t)fmin(events, (double)most);
}

/* The lengths of stretches shape the batches, so they depend on neither schedule nor threads. */
static Simulation *prepare(const Problem *problem, Arena *arena) {
  const Network network = stations_network(problem->model);
  UniformizedSimulation *const simulation = ARENA_NEW(arena, UniformizedSimulation, 1);
  Simulation *const base = &simulation->base;
  simulation->problem = problem;
  simulation->chain = uniformize(&network, arena);
  simulation->measures = measures_new(problem, &simulation->chain, base, arena);
  simulation->names = ARENA_NEW(arena, const char *, network.queue_count);
  for (size_t queue = 0; queue < network.queue_count; queue++)
    simulation->names[queue] = network.queues[queue].name;
  const bool quick = lanes_least_paths(&simulation->measures.tally) <= LANES;
  base->trajectories = 1;
  base->longest_stretch = UINT64_C(1) << (quick ? 28 : 25);
  base->least_events = least_events(&simulation->chain, base->longest_stretch);
  base->time_unit = 1 / real_to_double(simulation->chain.rate);
  base->start = start;
  return base;
}

static EnginePlan plan(const Problem *problem) {
  const Network network = stations_network(problem->model);
  const double size = (double)(network.queue_count + network.route_count);
  return (EnginePlan){
      .method = "uniformized chain",
      .why = "every time is exponential, and only counts and means are asked for",
      .seconds_per_event = network.queue_count <= FEW_QUEUES ? 2e-9 : 2e-8,
      .bytes = 2e5 + 1e3 * size,
  };
}

static const char *refuses_queue(const Queue *queue, Schedule schedule) {
  if (queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL ||
      queue->service.kind != DISTRIBUTION_EXPONENTIAL ||
      (queue->impatient && queue->patience.kind != DISTRIBUTION_EXPONENTIAL))
    return "a time-parallel schedule needs every time to be exponential";
  if (queue->population != UNLIMITED)
    return "a time-parallel schedule needs an open queue, with no `population`";
  const bool has_bounds = schedule == SCHEDULE_SMALLEST || schedule == SCHEDULE_BALANCED ||
                          schedule == SCHEDULE_ADAPTIVE;
  if (queue->capacity != UNLIMITED) return NULL;
  if (queue->servers == UNLIMITED || queue->impatient)
    return "a time-parallel schedule needs a `capacity` at each queue that has unlimited servers "
           "or a `patience`";
  if (has_bounds)
    return "this schedule starts from \"all full\", so each queue needs a `capacity`; "
           "`one-bound` needs none";
  return NULL;
}

static bool has_mostly_empty_events(const Network *network) {
  Arena arena = {0};
  const Uniformized chain = uniformize(network, &arena);
  double arrivals = 0;
  for (size_t queue = 0; queue < chain.queue_count; queue++)
    arrivals += chain.stations[queue].arrival;
  arena_free(&arena);
  return arrivals * (double)chain.queue_count * MOST_EVENTS_PER_VISIT < 1;
}

static const char *refuses_model(const Model *model, const Sampling *sampling) {
  if (model->kind != MODEL_NETWORK && model->kind != MODEL_QUEUE)
    return "a time-parallel schedule needs an open network of exponential queues";
  const Network network = stations_network(model);
  if (network.population != UNLIMITED)
    return "a time-parallel schedule needs an open network, with no `population`";
  for (size_t queue = 0; queue < network.queue_count; queue++) {
    const char *const refusal = refuses_queue(&network.queues[queue], sampling->schedule);
    if (refusal) return refusal;
  }
  if (sampling->schedule == SCHEDULE_AUTO && has_mostly_empty_events(&network))
    return "nearly all events of its uniformized chain would change nothing";
  return NULL;
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  if (question->statistic == STATISTIC_MEAN || question->metric == METRIC_JOBS) return NULL;
  return "a time-parallel schedule follows counts and not jobs, so it gives only the mean of a "
         "time";
}

const Engine UNIFORMIZED_ENGINE = {refuses_model, refuses_question, plan, prepare};
