/* What is known of each time interval of a trajectory, and which of them a schedule works on next.
 * Workers take their tasks together, a round at a time, so every rank can keep the same board. */
#pragma once

#include "solver/problem.h"
#include "solver/simulation/chain/task.h"

typedef struct {
  uint64_t begin, end;
  uint64_t summed_from; /* the bounds met here, and the events from here to the end are summed */
  /* At `begin`: the lower and upper bound. Under one-bound, the best guess and the one summed. */
  int64_t *states[2];
  uint64_t age; /* events for which those two have been run apart */
  bool stale;   /* it has not been run from them */
  unsigned runs;
  Task task;
  uint64_t task_age;
} Interval;

typedef struct {
  uint64_t events_run; /* two paths side by side count once */
  uint64_t meetings;
  double events_to_meet; /* in all */
} Effort;

typedef struct {
  const Uniformized *chain;
  Schedule schedule; /* not automatic */
  Arena arena;
  LIST_OF(Interval) intervals; /* in order; the last is empty, and receives the final state */
  size_t settled;              /* the first few, whose sums are final */
  Effort *effort;
} Board;

typedef struct {
  size_t worker;
  Interval *interval;
} Assignment;
typedef LIST_OF(Assignment) AssignmentList;

/* Where part `index` starts, when `length` events are cut into `parts`, at most as many. */
uint64_t cut_offset(uint64_t length, size_t parts, size_t index);

/* `cuts` holds the parts + 1 ends of the intervals, and `state` the true one at the first. */
Board board_new(const Uniformized *chain, Schedule schedule, const uint64_t *cuts, size_t parts,
                const int64_t *state, Effort *effort);
void board_free(Board *board);

/* Prepares the tasks of a round. The earliest unsettled interval is always among them, and its
 * start is the true one, so each round settles at least that. */
AssignmentList board_assign(Board *board, size_t workers, Arena *arena);

/* Takes in the round's results. */
void board_update(Board *board, const AssignmentList *round);

/* The next interval whose sums have become final, with its true start in states[0]; or NULL. */
const Interval *board_settle(Board *board);

/* The state after the last interval, once all are settled; else NULL. */
const int64_t *board_final_state(const Board *board);
