/* Equal servers behind one first-come queue. No later job can affect an earlier one, so a job's
 * whole stay is settled when it arrives, from the times at which the servers come free. */
#pragma once

#include "compiler/ir.h"
#include "solver/simulation/jobs/heap.h"

#include <stdbool.h>

typedef struct {
  Heap free_at; /* of the servers used so far */
  int64_t servers;
} FirstCome;

/* A wait within `slack` of 0 is a tie that rounding has parted. */
static inline double first_come_wait(const FirstCome *queue, double now, double slack) {
  if ((int64_t)queue->free_at.count < queue->servers) return 0;
  const double wait = queue->free_at.entries[1].time - now;
  return later(wait, 0) * (wait > slack);
}

static inline void first_come_occupy(FirstCome *queue, double now, double until) {
  if (queue->servers == UNLIMITED) return;
  if ((int64_t)queue->free_at.count == queue->servers || heap_earliest(&queue->free_at) <= now)
    heap_replace_earliest(&queue->free_at, (HeapEntry){.time = until});
  else
    heap_push(&queue->free_at, (HeapEntry){.time = until});
}
