/* One trajectory of a network from the empty state, advanced under any schedule. Its states and
 * sums depend on the seed alone. */
#pragma once

#include "solver/simulation/chain/crew.h"
#include "solver/simulation/chain/trace.h"

typedef struct {
  const Tally *tally;
  Schedule schedule;
  size_t intervals; /* to cut the events of each call into; 0 for automatic */
  Crew crew;
  TraceClock clock;
  uint64_t position;
  int64_t *state;
  Effort effort;
  Timesheet timesheet;
  size_t most_intervals, most_threads;
  double seconds;
} Timeline;

/* Only `sequential` and `one-bound` can run a queue of unlimited capacity. With a team, every rank
 * makes the same calls. */
Timeline timeline_new(const Tally *tally, const Sampling *sampling, int threads, const Team *team);
void timeline_free(Timeline *timeline);

/* To the end of the pieces, whose sums must be zero. */
void timeline_advance(Timeline *timeline, const Pieces *pieces);

void timeline_add_facts(const Timeline *timeline, FactList *facts, Arena *arena);
