/* Balanced fairness where each class uses consecutive servers of a line or a ring, at any rates.
 * A nested family is a line, once its servers are in order. */
#pragma once

#include "solver/balanced/kernel.h"

/* Servers first, first + 1, ..., counted from 0. On a ring they may pass the end and go on at 0. */
typedef struct {
  size_t first, length;
} Arc;

typedef struct {
  bool ring;
  size_t server_count, class_count;
  const Real *rates, *traffics;
  const Arc *arcs; /* of each class: first < server_count, and 1 <= length <= server_count */
} IntervalCluster;

/* It does not read `arcs`. */
Cost intervals_cost(const IntervalCluster *cluster, const KernelRequest *request);
KernelResult intervals_solve(const IntervalCluster *cluster, const KernelRequest *request,
                             Arena *arena);
