/* Waiting among the threads of one parallel region. OpenMP's barriers spin for milliseconds, so
 * when two threads must share a core each barrier costs a time slice. These give the core up. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Returns once the counter is at least `least`, and sees all that was written before it rose. */
void wait_for_count(const atomic_size_t *counter, size_t least);

/* Stages of tasks, where each task may need all those of earlier stages. Shared, and zeroed. */
typedef struct {
  atomic_size_t taken, finished;
} Stages;

/* One thread's place. Start with {&stages}. */
typedef struct {
  Stages *stages;
  size_t start, task; /* among all tasks: the first of this stage, and the one in hand */
  bool holding, working;
} StageCursor;

/* Every thread loops on this for each stage in turn. It gives a task below `count`, or false when
 * the stage has no more to give. The task counts as finished at the next call. */
bool stage_next(StageCursor *cursor, size_t count, size_t *task);
/* The same, but it waits for nothing: the caller knows better what the task needs. */
bool stage_next_at_once(StageCursor *cursor, size_t count, size_t *task);
/* Waits for every earlier task. If all tasks end so, what follows is done in their order. */
void stage_await_turn(const StageCursor *cursor);
