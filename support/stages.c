#include "support/stages.h"

#include <sched.h>

enum { LOOKS_BEFORE_YIELDING = 50000 }; /* some tens of microseconds */

void wait_for_count(const atomic_size_t *counter, size_t least) {
  for (int looks = 0; atomic_load(counter) < least;)
    if (looks < LOOKS_BEFORE_YIELDING)
      looks++;
    else
      sched_yield();
}

bool stage_next_at_once(StageCursor *cursor, size_t count, size_t *task) {
  if (cursor->working) atomic_fetch_add(&cursor->stages->finished, 1);
  if (cursor->working || !cursor->holding)
    cursor->task = atomic_fetch_add(&cursor->stages->taken, 1);
  cursor->holding = true;
  *task = cursor->task - cursor->start;
  cursor->working = *task < count;
  if (!cursor->working) cursor->start += count;
  return cursor->working;
}

bool stage_next(StageCursor *cursor, size_t count, size_t *task) {
  if (!stage_next_at_once(cursor, count, task)) return false;
  wait_for_count(&cursor->stages->finished, cursor->start);
  return true;
}

void stage_await_turn(const StageCursor *cursor) {
  wait_for_count(&cursor->stages->finished, cursor->task);
}
