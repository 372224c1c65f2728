/* Two solutions that share nothing with the kernels. */
#pragma once

#include "tests/solver/balanced/kernels/cases.h"

/* The published recursion in rationals, with a derivative carried forward for each class. */
KernelResult reference_exact(const Case *given, Arena *arena);

enum { STATE_CLASSES = 3, STATE_MOST_SERVERS = 8 };

typedef struct {
  double z, jobs[STATE_CLASSES], busy[STATE_MOST_SERVERS];
} StateSums;

/* The balance function, summed over the states with fewer than `limit` jobs in each class. */
StateSums reference_states(const Case *given, size_t limit);
