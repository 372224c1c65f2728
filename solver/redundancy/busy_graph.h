/* The jobs and the busy servers together, by adding one job after another: the parallelism paper's
 * recurrence (1), for any graph. A state's value is the sum over x of π(x jobs, those servers busy)
 * z^x, in units of the probability of the empty cluster. */
#pragma once

#include "solver/redundancy/subject.h"

typedef struct {
  int64_t busy;
  uint32_t state;
} BusyLevel;
typedef LIST_OF(BusyLevel) BusyLevels;

/* It has room for a root with a move to each level. */
PhaseSize busy_graph_size(const Components *components);

/* Sets a level for each number of busy servers that occurs, in ascending order. */
PhaseGraph busy_graph(const Components *components, const Arithmetic *arithmetic,
                      BusyLevels *levels, Arena *arena);
