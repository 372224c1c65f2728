/* One point of a study, from its searches to its figures and checks. */
#pragma once

#include "runtime/spec.h"
#include "runtime/study/worker.h"

/* The worker's sweeps must be set. The point lasts until the worker's next. */
Point results_at_point(Worker *worker, const RunSettings *settings);

/* Poses every question that the spec asks, searches included, and solves none. */
void results_survey(Worker *worker);
