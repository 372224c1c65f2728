/* Solves a problem, or recalls its result from another point of the study. */
#pragma once

#include "runtime/point.h"
#include "solver/planner.h"

#include <omp.h>

#include "support/index_map.h"

/* What the runtime keeps of a verdict. */
typedef struct {
  Answer *answers;
  LIST_OF(Provenance) sources;
  const char *instability, *instability_help; /* NULL unless it is unstable */
  uint64_t events;
  bool out_of_time, futile, unconverged;
} Findings;

/* Shared by a study's threads. */
typedef struct {
  omp_lock_t lock;
  Arena arena;
  IndexMap keys;
  LIST_OF(struct Memory *) memories;
  size_t users;
} Memo;

void memo_init(Memo *memo);
void memo_free(Memo *memo);

Findings find_out(const Problem *problem, Policy policy, Arena *arena);

/* The key must tell apart any two problems whose findings could differ. */
Findings memo_find_out(Memo *memo, const Text *key, const Problem *problem, Policy policy,
                       Arena *arena);
