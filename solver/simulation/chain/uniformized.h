/* An open network of exponential queues as a chain in discrete time. Each event is a move that is
 * drawn whatever the state, and that happens only if its job is there. */
#pragma once

#include "compiler/ir.h"

enum { UNIFORMIZED_PRECISION = 128 };

/* If queue `from` holds `least` jobs or more, one leaves it for `to`, and is lost if that is full.
 * The outside has the index after the last queue, and always holds a job. `from` is never `to`. */
typedef struct {
  uint32_t from, to;
  int64_t least;
} Move;

/* Equally likely moves whose `least` counts up: one for each server, or each waiting place. */
typedef struct {
  Move first;
  int64_t count;
  double chance; /* of each */
} MoveFamily;

/* The chances are those of one event. */
typedef struct {
  int64_t servers, capacity;
  double arrival;
  double service, loop; /* of each busy server: to anywhere, and straight back */
  double abandonment;   /* of each waiting job */
  double exit_share;    /* of the served jobs that move, those that go to the outside */
} Station;

typedef struct {
  Station *stations; /* one more for the outside, which has no room */
  size_t queue_count;
  LIST_OF(MoveFamily) families;
  Real rate; /* of events: exact and positive */
} Uniformized;

/* Every time is exponential, and the servers, and the places of impatient jobs, are finite. */
Uniformized uniformize(const Network *network, Arena *arena);

/* A state has the jobs at each queue, then a 0 for the outside. */
static inline size_t state_bytes(const Uniformized *chain) {
  return (chain->queue_count + 1) * sizeof(int64_t);
}

static inline int64_t jobs_in_all(const int64_t *jobs, size_t queue_count) {
  int64_t total = 0;
  for (size_t queue = 0; queue < queue_count; queue++) total += jobs[queue];
  return total;
}

/* What a move did. */
typedef struct {
  bool left, entered;
} Passage;

/* `jobs` has a last entry for the outside, which must be 0. For two states x <= y under the same
 * move: if only y has the job, then x[from] < least <= y[from], so x <= y still holds after it. */
static inline Passage move_apply(Move move, const Station *stations, size_t outside,
                                 int64_t *jobs) {
  const int64_t source = jobs[move.from], target = jobs[move.to];
  const bool happens = source >= move.least;
  const Passage passage = {.left = happens & (move.from != outside),
                           .entered = happens & (target < stations[move.to].capacity)};
  jobs[move.from] = source - passage.left;
  jobs[move.to] = target + passage.entered;
  return passage;
}
