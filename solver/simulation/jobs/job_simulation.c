#include "solver/simulation/jobs/job_simulation.h"

#include "solver/simulation/jobs/heap.h"
#include "solver/simulation/jobs/ledger_plan.h"
#include "solver/simulation/statistics/batches.h"

enum {
  USUAL_TRAJECTORIES = 16,
  MANY_TRAJECTORIES = 64, /* for a tolerance that makes the run long enough for many cores */
  FEW_TRAJECTORIES = 4,
  EVENTS_TO_FILL = 40, /* for each server, queue or job of the state */
  FILLS_TO_SETTLE = 8,
  LONGEST_STRETCH = 1 << 22,
  HEAP_ENTRIES_PER_JOB = 6, /* allowing for heaps that double */
};

static const double TIGHT_TOLERANCE = 0.0025, CHEAP_WARM_UP = 0x1p22, DEAR_WARM_UP = 0x1p26;
static const double SHORTEST_WORTH_SPLITTING = 0x1p17, MOST_GRID_BYTES = 0x1p24;

/* Each trajectory pays for its own warm-up, so a large model gets few. */
size_t job_trajectories(const Sampling *sampling, double size) {
  if (sampling->trace || sampling->schedule == SCHEDULE_SEQUENTIAL) return 1;
  const double warm_up = EVENTS_TO_FILL * size;
  size_t count = sampling->tolerance < TIGHT_TOLERANCE ? MANY_TRAJECTORIES : USUAL_TRAJECTORIES;
  while (count > FEW_TRAJECTORIES && (double)count * warm_up > CHEAP_WARM_UP) count /= 2;
  if (warm_up > DEAR_WARM_UP) count /= 2;
  const double shortest = fmax(SHORTEST_WORTH_SPLITTING, USUAL_TRAJECTORIES * warm_up);
  while (sampling->events > 0 && count > 1 && (double)sampling->events < (double)count * shortest)
    count /= 2;
  return count;
}

double job_least_events(const Sampling *sampling, double size) {
  return (double)job_trajectories(sampling, size) * FILLS_TO_SETTLE * EVENTS_TO_FILL * size;
}

const char *job_schedule_refusal(const Sampling *sampling) {
  if (sampling->schedule == SCHEDULE_AUTO || sampling->schedule == SCHEDULE_SEQUENTIAL) return NULL;
  return "a time-parallel schedule needs an open network of finite exponential queues";
}

void job_simulation_plan(JobSimulation *simulation, Accounts pilot, Field pilot_field, double size,
                         Arena *arena) {
  ledger_plan(simulation, pilot, pilot_field, arena);
  Simulation *const base = &simulation->base;
  size_t count = job_trajectories(&simulation->problem->sampling, size);
  while (count > FEW_TRAJECTORIES && (double)(count * batches_capacity(count) * base->sum_count *
                                              sizeof(double)) > MOST_GRID_BYTES)
    count /= 2;
  base->trajectories = count;
  base->least_events = (uint64_t)fmin(EVENTS_TO_FILL * size, 0x1p56);
  base->longest_stretch = LONGEST_STRETCH;
  base->time_unit = real_to_double(simulation->timescale.unit);
  const double job_bytes = (double)(count * HEAP_ENTRIES_PER_JOB * sizeof(HeapEntry));
  simulation->most_jobs = (int64_t)fmin(simulation->problem->limit.bytes / job_bytes, 0x1p56);
}

static bool advance(Trajectory *base, const Stretch *stretch) {
  JobTrajectory *const trajectory = (JobTrajectory *)base;
  for (size_t piece = 0; piece < stretch->count; piece++) {
    trajectory->ledger.row = stretch->sums + piece * trajectory->simulation->base.sum_count;
    if (!trajectory->run(trajectory, stretch->events[piece])) return false;
    trajectory->events += stretch->events[piece];
    ledger_close(&trajectory->ledger, trajectory->now);
  }
  return true;
}

static void finish(Trajectory *base, FactList *facts, Arena *arena) {
  (void)facts;
  (void)arena;
  JobTrajectory *const trajectory = (JobTrajectory *)base;
  trajectory->release(trajectory);
  ledger_free(&trajectory->ledger);
  free(trajectory->variates);
  free(trajectory);
}

JobTrajectory *job_trajectory_start(const JobSimulation *simulation, size_t index, size_t size) {
  JobTrajectory *const trajectory = memory_new(1, size);
  *trajectory = (JobTrajectory){
      .base = {advance, finish},
      .simulation = simulation,
      .ledger = ledger_start(&simulation->ledger, simulation->account_count),
      .variates = variates_start(&simulation->shapes, simulation->problem->sampling.seed, index)};
  return trajectory;
}

double job_trajectory_rebase(JobTrajectory *trajectory) {
  const double now = trajectory->now;
  ledger_rebase(&trajectory->ledger, now);
  trajectory->origin += now;
  trajectory->now = 0;
  return now;
}

void job_trajectory_trace(const JobTrajectory *trajectory, uint64_t done, const int64_t *jobs) {
  TraceSink *const sink = trajectory->simulation->problem->sampling.trace;
  const double unit = trajectory->simulation->base.time_unit;
  sink->row(sink, trajectory->events + done, (trajectory->origin + trajectory->now) * unit, jobs);
}
