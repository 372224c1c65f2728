/* The backstop behind the cost estimates. Once a solve is seen to be past its deadline, its
 * rational and MPFR Scalars stop computing: each result is 1, and becomes an unknown Real. So the
 * solve runs on to its end quickly and frees what it holds, and whoever set the deadline must then
 * discard all that it found. Hardware Scalars become unknown too, but go on computing, so a long
 * loop over them must ask here; as must any loop that ends only on the values of Scalars. */
#pragma once

#include "support/clock.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  double seconds; /* allowed */
  double end;     /* on clock_seconds; 0 until it is started */
  atomic_bool missed;
} Deadline;

static inline void deadline_start(Deadline *deadline) {
  deadline->end = clock_seconds() + deadline->seconds;
}

/* Whether anyone has seen it pass. Here and below, NULL stands for no deadline. */
static inline bool deadline_missed(const Deadline *deadline) {
  return deadline && atomic_load_explicit(&deadline->missed, memory_order_relaxed);
}

/* Likewise, after a look at the clock. */
static inline bool deadline_check(Deadline *deadline) {
  if (deadline && deadline->end != 0 && clock_seconds() > deadline->end)
    atomic_store(&deadline->missed, true);
  return deadline_missed(deadline);
}

/* For each turn of a loop: it looks at the clock only now and then. */
static inline bool deadline_stops(Deadline *deadline, size_t turn) {
  return turn % 64 == 63 ? deadline_check(deadline) : deadline_missed(deadline);
}
