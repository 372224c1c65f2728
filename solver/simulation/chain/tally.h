/* The integers that a path adds up, over the states after its events. Integer sums are the same
 * however a trajectory is cut, and can be taken back. */
#pragma once

#include "solver/simulation/chain/events.h"
#include "solver/simulation/chain/law_sums.h"

/* Of the whole network. */
typedef enum { TALLY_EVENTS, TALLY_JOBS, TALLY_EMPTY, NETWORK_TALLIES } NetworkTally;

typedef enum {
  QUEUE_BUSY,
  QUEUE_WAITING,
  QUEUE_EMPTY,
  QUEUE_CROWDED, /* some job waits */
  QUEUE_FULL,
  QUEUE_TURNED_AWAY, /* jobs lost on coming from another queue */
  QUEUE_SERVED,      /* jobs that left after service */
  QUEUE_TALLIES,
} QueueTally;

typedef struct {
  LawSums law;
  size_t queue; /* the outside stands for the whole network */
} TalliedLaw;

/* A row of sums holds the network's, then each queue's if it is detailed, then the laws'. */
typedef struct {
  Events events;
  bool detailed; /* otherwise only the events, the network's jobs and the laws are summed */
  LIST_OF(TalliedLaw) laws; /* those of one queue are together */
  size_t size;
} Tally;

static inline size_t queue_tally(size_t queue, QueueTally tally) {
  return NETWORK_TALLIES + queue * QUEUE_TALLIES + tally;
}

/* A state at a position of the trajectory: true, guessed, or a bound. */
typedef struct {
  uint64_t position; /* of its next event */
  int64_t *jobs;     /* at each queue, then a 0 for the outside */
  uint64_t *sums;    /* a row to add to, or NULL */
} Path;
