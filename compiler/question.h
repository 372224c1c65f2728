/* What can be asked of a model, and what comes back. */
#pragma once

#include "compiler/ir.h"

typedef enum { PART_MODEL, PART_CLASS, PART_POOL, PART_SERVER, PART_QUEUE } PartKind;

/* A queue that stands alone is PART_MODEL; PART_QUEUE is one in a network. */
typedef struct {
  PartKind kind;
  size_t index;
} Part;

/* docs/language.md defines each. Where it matters:
 * - `response` and `wait` are over admitted jobs, those that abandon included, so jobs = admitted
 *   rate * response; `throughput` counts completed services only.
 * - Of a queue in a network they are per visit. A closed network's `response` is one cycle.
 * - With unlimited servers, `load` and `utilization` are 0. With a population, `load` is the work
 *   offered when every source is idle, over the capacity. */
typedef enum {
  METRIC_JOBS,
  METRIC_RESPONSE,
  METRIC_THROUGHPUT,
  METRIC_WAIT,
  METRIC_WAITING,
  METRIC_DELAYED,
  METRIC_SERVICE_RATE,
  METRIC_EMPTY,
  METRIC_LOSS,
  METRIC_ABANDON,
  METRIC_LOAD,
  METRIC_UTILIZATION,
  METRIC_BUSY,
  METRIC_JOBS_PER_SERVER,
  METRIC_SPEEDUP,
  METRIC_EFFICIENCY,
  METRIC_LOCKED,
  METRIC_STABLE, /* answered as 1 or 0 */
  METRIC_COUNT,
} Metric;

/* All but the mean are asked only of jobs, busy, response and wait. */
typedef enum {
  STATISTIC_MEAN,
  STATISTIC_VARIANCE,
  STATISTIC_QUANTILE,      /* the least x with P(X <= x) >= argument, which is in (0, 1) */
  STATISTIC_PROBABILITY,   /* of `counts` or of `times` */
  STATISTIC_SERVICE_LEVEL, /* of METRIC_WAIT: the share of all arrivals, lost ones too, whose
                              service starts within `argument`, which is not negative */
} Statistic;

/* 0 <= low <= high, both included; high may be UNLIMITED. */
typedef struct {
  int64_t low, high;
} CountRange;

/* Not empty, and 0 <= low. P(wait > 0) leaves out the low end; P(wait <= t) takes in both. */
typedef struct {
  Real low, high;
  bool includes_low, includes_high;
  bool endless; /* `high` is not set */
} TimeRange;

typedef enum {
  NEED_INCIDENTAL, /* a standard metric: answered if a back end that runs anyway can */
  NEED_CHECKED,    /* must be answered, but simulation does not wait for its tolerance */
  NEED_REPORTED,   /* must be answered, to the tolerance */
} Need;

/* The compiler makes only questions that mean something for the model. Its Reals are exact. */
typedef struct {
  Part part;
  Metric metric;
  Statistic statistic;
  Need need;
  bool joint; /* a probability of a cluster's jobs in `counts` and its busy servers in `busy` */
  CountRange counts, busy;
  union {
    Real argument;
    TimeRange times;
  };
} Question;

typedef enum {
  ANSWER_PENDING,
  ANSWER_GIVEN,
  ANSWER_UNDEFINED,   /* no finite value: a response time with no arrivals, a heavy tail's mean */
  ANSWER_UNAVAILABLE, /* no method, or past a limit */
  ANSWER_UNSTABLE,
  ANSWER_IMPRECISE, /* needs the model's irrational inputs to more digits */
} AnswerStatus;

typedef struct {
  AnswerStatus status;
  Real value;
  /* Why there is no value, as a clause that can follow a colon. With a value: NULL, or a caveat
   * for the user, such as that an event was never seen. */
  const char *reason;
} Answer;

static inline Answer answer_given(Real value) {
  return (Answer){.status = ANSWER_GIVEN, .value = value};
}
static inline Answer answer_refused(AnswerStatus status, const char *reason) {
  return (Answer){.status = status, .reason = reason};
}

static inline bool answer_is_sampled(const Answer *answer) {
  return answer->status == ANSWER_GIVEN && answer->value.certainty == CERTAINTY_SAMPLED;
}

/* Whether a random quantity is a time rather than a count. */
static inline bool metric_is_time(Metric metric) {
  return metric == METRIC_RESPONSE || metric == METRIC_WAIT;
}
