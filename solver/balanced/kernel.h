/* What the subset and interval kernels of balanced fairness are asked, and what they answer.
 * Their input is a stable cluster with exact, positive rates and exact traffics, which may be 0.
 * It need not be connected or reduced, though it is cheaper so. */
#pragma once

#include "solver/problem.h"

typedef struct {
  Accuracy accuracy;
  bool wants_classes, wants_servers;
  int threads;
  /* When doubles prove too narrow for a model and the general recursion would pass this, the
   * results are unknown; at a higher accuracy the cost then says why. Zeroed, there is no limit. */
  Cost limit;
} KernelRequest;

/* Proven enclosures, in the arena. An array that was not wanted is NULL. */
typedef struct {
  Real z;                 /* 1 / P(empty) */
  Real *jobs_per_traffic; /* of each class: the derivative of log Z by its traffic */
  Real *busy;             /* of each server, to full relative accuracy */
} KernelResult;
