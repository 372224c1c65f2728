/* Writes a trajectory, interval by interval, each from the start that its schedule settled on. */
#pragma once

#include "solver/problem.h"
#include "solver/simulation/chain/events.h"

/* The time of the events of a trace. */
typedef struct {
  TraceSink *sink;
  uint64_t seed;
  double now;
} TraceClock;

/* Writes the state after the event at `position`, which comes an exponential time after the last.
 */
void trace_event(TraceClock *clock, uint64_t position, double mean_gap, const int64_t *jobs);

void trace_interval(TraceClock *clock, const Events *events, uint64_t begin, uint64_t end,
                    const int64_t *start);
