/* The normalising constants of a closed network, and those with one queue left out. */
#pragma once

#include "solver/product_form/queue_series.h"
#include "solver/structure/traffic.h"

/* A queue with at least as many servers as there are jobs is a delay: nobody waits there. */
static inline bool queue_is_delay(const Network *network, size_t queue) {
  return network->queues[queue].servers >= network->population;
}

typedef struct {
  const Network *network;
  Arithmetic arithmetic;
  int threads;
  size_t population;
  Scalar *visits, *demands, *ratios; /* of each queue; a ratio is demand / servers */
  size_t *stations;                  /* the queues that jobs visit, and that are not delays */
  size_t station_count;
} Convolution;

Convolution convolution_new(const TrafficPlan *traffic, const Arithmetic *arithmetic, int threads);
void convolution_free(const Convolution *convolution);

/* The series of some queues together, as heads(z) * rest(z). Keeping the two apart makes a queue
 * cost one pass over the population, however many servers it has. */
typedef struct {
  Series heads; /* the product of the stations' heads */
  Series rest;  /* exp(z * the delays' demand) / the product of (1 - z * ratio) */
} Factors;

void factors_free(const Arithmetic *arithmetic, Factors factors);

/* Of all queues but one, which may be NO_INDEX. */
Factors convolution_without(const Convolution *convolution, size_t queue);

/* Gets the factors of all queues but one, and may change their terms. Embed it first. */
typedef struct StationVisitor StationVisitor;
struct StationVisitor {
  void (*visit)(StationVisitor *visitor, size_t queue, Factors others);
};

/* Visits each station that is `wanted` (a flag for each queue), sharing the work by halves. */
void convolution_each_station(const Convolution *convolution, const bool *wanted,
                              StationVisitor *visitor);

/* Term n is proportional to the probability of n jobs at the queue, with `jobs` in the network:
 * the population, or one fewer for what an arrival finds. */
Series convolution_marginal(const Convolution *convolution, size_t queue, size_t jobs);
