/* Equal servers behind one first-come queue. No later job can affect an earlier one, so a job's
 * whole stay is settled when it arrives, from the times at which the servers come free. */
#pragma once

#include "compiler/ir.h"
#include "solver/simulation/jobs/heap.h"

#include <stdbool.h>

enum { FEW_SERVERS = 32 };

typedef struct {
  Heap free_at; /* of the servers used so far; a few are all there, and in order */
  int64_t servers;
} FirstCome;

/* Release with heap_free. */
static inline FirstCome first_come_start(int64_t servers) {
  FirstCome queue = {.servers = servers};
  for (int64_t i = 0; i < servers && servers <= FEW_SERVERS; i++)
    heap_push(&queue.free_at, (HeapEntry){0});
  return queue;
}

/* A wait within `slack` of 0 is a tie that rounding has parted. */
static inline double first_come_wait(const FirstCome *queue, double now, double slack) {
  if ((int64_t)queue->free_at.count < queue->servers) return 0;
  const double wait = queue->free_at.entries[1].time - now;
  return if_at_most(slack, wait, wait);
}

static inline void first_come_occupy(FirstCome *queue, double now, double until) {
  if (queue->servers == UNLIMITED) return;
  if (queue->servers <= FEW_SERVERS) { /* drops the first and inserts, without a branch */
    HeapEntry *const sorted = queue->free_at.entries;
    sorted[1].time = earlier(until, sorted[2].time);
    for (int64_t i = 2; i <= queue->servers; i++)
      sorted[i].time = earlier(later(sorted[i].time, until), sorted[i + 1].time);
    return;
  }
  if ((int64_t)queue->free_at.count == queue->servers || heap_earliest(&queue->free_at) <= now)
    heap_replace_earliest(&queue->free_at, (HeapEntry){.time = until});
  else
    heap_push(&queue->free_at, (HeapEntry){.time = until});
}
