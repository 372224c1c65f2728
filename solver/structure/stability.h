/* Whether a model has a steady state, decided exactly and before any solving. */
#pragma once

#include "compiler/ir.h"

typedef enum {
  STABILITY_STABLE,
  STABILITY_UNSTABLE,
  STABILITY_UNKNOWN, /* no exact test is known, so simulation watches for growth */
} StabilityVerdict;

typedef struct {
  StabilityVerdict verdict;
  /* Unless stable: a clause to follow "`m` is unstable: ", naming the parts and their figures. */
  const char *reason;
  const char *help;             /* a likely mend, or NULL */
  LIST_OF(ServerRange) servers; /* of a cluster: an overloaded set */
  IndexList parts;              /* that set's classes, or a network's overloaded queues */
} Stability;

Stability cluster_stability(const Model *model, Arena *arena);
Stability queue_stability(const Model *model, Arena *arena);
Stability network_stability(const Model *model, Arena *arena);
