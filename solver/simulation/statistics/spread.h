/* How far the mean of correlated batches may be from the truth. */
#pragma once

#include <stddef.h>

/* `length` successive batches of each trajectory. */
typedef struct {
  size_t trajectories, length;
  size_t groups; /* runs of batches in each trajectory, long enough to be nearly independent */
  double confidence, critical_value;
} Design;

Design design_of(size_t trajectories, size_t length, double confidence);

typedef struct {
  double below, above; /* the margins of the confidence interval */
  double correlation;  /* between successive batches */
} Spread;

/* The residuals sum to 0, and come trajectory by trajectory. Their tails fall like x^-tail_index:
 * below 2 their variance is infinite, and at 1 or below so are the margins. */
Spread spread_of(const Design *design, const double *residuals, double tail_index);
