/* The work of one thread on time intervals. */
#pragma once

#include "solver/simulation/chain/tally.h"
#include "solver/simulation/chain/trade.h"

/* The sums of consecutive pieces of a trajectory. Any thread may add to them. */
typedef struct {
  size_t count;
  const uint64_t *ends; /* the position after each piece */
  uint64_t *sums;       /* a row for each */
} Pieces;

typedef enum {
  TASK_PATH,       /* sums the first path */
  TASK_BOUNDS,     /* runs a lower and an upper bound, and sums from where they meet */
  TASK_CORRECTION, /* sums the first path in place of the second, and stops where they meet */
  TASK_PROBE,      /* sums nothing, and stops where the two meet */
} TaskKind;

typedef struct {
  bool met;
  /* Two paths were last seen apart, and first seen together or left, at these positions. The
   * second is at most 1/32 further from the task's start, or a few events. */
  uint64_t apart, together;
} Meeting;

typedef struct {
  TaskKind kind;
  uint64_t begin, end;
  int64_t *states[2]; /* at `begin`, and afterwards where it stopped; as in Path */
  Meeting meeting;    /* a result, of two paths */
} Task;

static inline uint64_t task_events_run(const Task *task) {
  const bool stops = task->kind == TASK_CORRECTION || task->kind == TASK_PROBE;
  return (stops ? task->meeting.together : task->end) - task->begin;
}

/* In the lanes of a vector, if there are enough tasks for that to pay. Long tasks may be finished
 * by the other thread of the trade, and its tasks here. */
void tasks_run(const Tally *tally, const Pieces *pieces, Task *const *tasks, size_t count,
               Trade *trade);
