/* The number of jobs at a queue, as a process. */
#pragma once

#include "solver/birth_death/process.h"

/* The most jobs that it can hold. */
static inline int64_t queue_limit(const Queue *queue) {
  return lesser(queue->capacity, queue->population);
}

/* Whether a job can find every server busy, and still be let in. */
static inline bool queue_can_crowd(const Queue *queue) {
  return queue_limit(queue) > queue->servers && !real_is_zero(queue->arrivals);
}

/* The rate at which one waiting job abandons. */
Real queue_patience_rate(Calculator calculator, const Queue *queue);

/* Uses only the means of the service and the patience. */
Process queue_process(Calculator calculator, const Queue *queue);

/* The number of jobs that an admitted job finds. */
Process queue_found_process(Calculator calculator, const Queue *queue);
