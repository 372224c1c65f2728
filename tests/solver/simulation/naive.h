/* A slow simulator written straight from the language's definitions, which shares no code with the
 * engines: it keeps a list of jobs with their remaining work, and scans it at every event. */
#pragma once

#include "compiler/question.h"
#include "tests/support/random.h"

enum { NAIVE_MOST_PLACES = 48, NAIVE_MOST_JOBS = 400, NAIVE_BATCHES = 40 };

typedef struct {
  double value, error; /* the standard error */
} Measured;

/* Means, variances, probabilities and service levels; any cluster but a `balanced` one. */
const Measured *naive_simulate(const Model *model, const Question *questions, size_t count,
                               int events, uint64_t seed);

/* The rest is between the files of this simulator. */

typedef enum { FATE_SERVED, FATE_ABANDONED, FATE_LOST } Fate;

/* What one part holds at an instant. */
typedef struct {
  double jobs, waiting, busy, utilization;
} Snapshot;

typedef struct Naive Naive;
struct Naive {
  const Model *model;
  const Question *questions;
  size_t question_count;
  Random random;
  double now;
  struct {
    double total, squares, weight;
  } * sums;
  Snapshot (*snapshot)(const Naive *naive, Part part);
  void (*step)(Naive *naive);
};

Naive *naive_cluster(const Model *model, Random random);
Naive *naive_network(const Model *model, Random random);

double naive_sample(Naive *naive, const Distribution *law);
double naive_exponential(Naive *naive, double rate);
void naive_elapse(Naive *naive, double time);
/* A job of a part meets its fate. A lost one that was never admitted has a negative response. */
void naive_outcome(Naive *naive, Part part, Fate fate, double wait, double response, double work);
