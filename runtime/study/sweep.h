/* The points of a study's sweeps, and running them in parallel. */
#pragma once

#include "runtime/study/results.h"

typedef struct {
  size_t count;
  /* An inner sweep may depend on an outer one: then each point's items are listed. */
  size_t lengths[MOST_VARIABLES];
  LIST_OF(uint32_t) items;
} Grid;

/* NULL, or why there is no grid. */
const Failure *grid_build(Grid *grid, Worker *worker, Arena *arena);

/* Begins the point, with the worker's sweeps set to it. */
void grid_enter(const Grid *grid, size_t point, Worker *worker);

/* `first` is one of the workers, and lends its settings to the others. */
Outcome grid_run(const Grid *grid, Worker *first, const RunSettings *settings, PointSink *sink);
