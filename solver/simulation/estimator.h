/* How an answer is formed from a row of sums. Sums are never negative, and add from batch to
 * batch. An engine picks its own unit of time, so that rates far from 1 stay within doubles, and
 * undoes it with `scale`. */
#pragma once

#include "compiler/question.h"
#include "solver/simulation/histogram.h"

#include <float.h>
#include <math.h>

typedef enum {
  ESTIMATOR_KNOWN,    /* `answer`, with no sampling */
  ESTIMATOR_MEAN,     /* scale * sums[total] / sums[weight] */
  ESTIMATOR_SHARE,    /* sums[total] / sums[weight], which lies in [0, 1] */
  ESTIMATOR_VARIANCE, /* scale * (sums[squares] / sums[weight] - (sums[total] / sums[weight])^2) */
  ESTIMATOR_QUANTILE, /* scale * the quantile at `level` of the buckets from sums[total] on */
} EstimatorKind;

typedef struct {
  EstimatorKind kind;
  size_t total, weight, squares; /* places in the row; estimators may share them */
  Real scale;                    /* exact and positive */
  Histogram histogram;
  double level;
  Answer answer;
} Estimator;

static inline Estimator estimator_known(Answer answer) {
  return (Estimator){.kind = ESTIMATOR_KNOWN, .answer = answer};
}

static inline Estimator estimator_mean(size_t total, size_t weight, Real scale) {
  return (Estimator){.kind = ESTIMATOR_MEAN, .total = total, .weight = weight, .scale = scale};
}

static inline Estimator estimator_share(size_t total, size_t weight) {
  return (Estimator){
      .kind = ESTIMATOR_SHARE, .total = total, .weight = weight, .scale = real_integer(1)};
}

static inline Estimator estimator_variance(size_t total, size_t squares, size_t weight,
                                           Real scale) {
  return (Estimator){.kind = ESTIMATOR_VARIANCE,
                     .total = total,
                     .weight = weight,
                     .squares = squares,
                     .scale = scale};
}

/* `weight` is the sum of the buckets. `level` may have been rounded to 0 or 1. */
static inline Estimator estimator_quantile(size_t first_bucket, Histogram histogram, size_t weight,
                                           double level, Real scale) {
  return (Estimator){.kind = ESTIMATOR_QUANTILE,
                     .total = first_bucket,
                     .weight = weight,
                     .scale = scale,
                     .histogram = histogram,
                     .level = fmin(fmax(level, DBL_MIN), 1 - DBL_EPSILON / 2)};
}
