/* Each kind of model has a row of its own, to which the back end passes every call. */
#pragma once

#include "solver/backend.h"
#include "solver/numeric/special.h"

extern const Backend QUEUE_LOWERING, TRANSFER_LOWERING, RANDOM_LOWERING, MULTIPROCESSOR_LOWERING,
    CHAIN_LOWERING;

/* A mean over the jobs that come at this rate. */
static inline Answer answer_per_job(Calculator calculator, Real amount, Real rate) {
  if (real_is_zero(rate)) return answer_refused(ANSWER_UNDEFINED, "no job arrives");
  return answer_given(real_div(calculator, amount, rate));
}

/* A share of the jobs that come at this rate, which tends to 0 with the rate. */
static inline Answer answer_share(Calculator calculator, Real amount, Real rate) {
  return answer_given(real_is_zero(rate) ? rate : real_div(calculator, amount, rate));
}

static inline Answer answer_heavy_tail(void) {
  return answer_refused(ANSWER_UNDEFINED,
                        "it is infinite, as the tail of the service time is too heavy");
}

static inline Answer answer_no_such_metric(void) {
  return answer_refused(ANSWER_UNAVAILABLE, "the birth-death back end has no such metric");
}

static inline bool question_is_about_law(const Question *question) {
  return question->statistic != STATISTIC_MEAN && question->statistic != STATISTIC_VARIANCE;
}

/* The size that every arriving job has, if it is one exponential law; else NULL. */
const Distribution *cluster_exponential_size(const Cluster *cluster);
/* Whether the part is the whole cluster, or a class beside which none has arrivals. */
bool cluster_part_is_whole(const Cluster *cluster, Part part);
