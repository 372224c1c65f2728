/* A confidence interval for one estimator, from the batches after the warm-up. */
#pragma once

#include "solver/simulation/statistics/batches.h"
#include "solver/simulation/statistics/spread.h"

typedef struct {
  const Batches *batches;
  size_t first; /* batch of each trajectory */
  Design design;
  double independent; /* about how many independent observations it holds, at the least */
  double *residuals;  /* scratch, for every batch of every trajectory */
} Sample;

typedef enum {
  EVIDENCE_AMPLE,
  EVIDENCE_COARSE, /* a quantile at a step of the law, or off the histogram: more would not help */
  EVIDENCE_SCARCE, /* only a few batches saw what decides it */
  EVIDENCE_NONE,
} Evidence;

/* Before the estimator's scale. */
typedef struct {
  double value, low, high;
  double correlation;
  Evidence evidence;
} Estimate;

Estimate estimate_of(const Sample *sample, const Estimator *estimator, double tail_index);
