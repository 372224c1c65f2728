/* The sums of a run, as a grid: a row for each trajectory and each of its successive batches. When
 * the grid is full, neighbours merge, so its size does not depend on the length of the run. Every
 * rank holds all of it. */
#pragma once

#include "solver/simulation/engine.h"

typedef enum { PROGRESS_MADE, PROGRESS_OUT_OF_TIME, PROGRESS_OUT_OF_MEMORY } Progress;

typedef struct {
  const Problem *problem;
  const Simulation *simulation;
  Trajectory **trajectories; /* NULL where it is another rank's, or has not started */
  size_t count, capacity;    /* of finished batches in one trajectory */
  uint64_t span;             /* events of one trajectory when the grid is full */
  uint64_t position;         /* events of one trajectory so far */
  uint64_t events;           /* of all */
  double *sums;
} Batches;

size_t batches_capacity(size_t trajectories);

Batches batches_start(const Problem *problem, const Simulation *simulation);
/* Runs until each trajectory has at least this many events, or as many as Sampling.events allows.
 * Stops early only between stretches, and then on every rank at once. */
Progress batches_extend(Batches *batches, uint64_t position);
void batches_finish(Batches *batches, FactList *facts, Arena *arena);

static inline const double *batches_row(const Batches *batches, size_t trajectory, size_t batch) {
  return batches->sums + (trajectory * batches->capacity + batch) * batches->simulation->sum_count;
}
