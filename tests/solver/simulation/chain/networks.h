/* Small networks with whole rates, and their exact metrics from a sum over states. */
#pragma once

#include "compiler/question.h"
#include "tests/support/random.h"

enum { SKETCH_QUEUES = 8 };

typedef struct {
  int arrivals, rate, servers;
  int64_t capacity;
  int impatience;             /* the rate at which a waiting job leaves */
  int percent[SKETCH_QUEUES]; /* routed to each queue */
} QueueSketch;

typedef struct {
  int count;
  QueueSketch queues[SKETCH_QUEUES];
} Sketch;

/* With feedback, routes to the same queue, several servers and impatience. */
Sketch sketch_random(Random *random, int most_queues, int most_capacity);

/* The paper's queues in series. */
Sketch sketch_tandem(int queues, int64_t capacity);

Network sketch_network(const Sketch *sketch, Arena *arena);

/* A network named `n`, of queues `q1`, `q2`, ... */
const char *sketch_text(const Sketch *sketch, Arena *arena);

typedef struct {
  double metrics[METRIC_COUNT];
  double variance, chance_of_two_or_more;
} Exact;

/* Fills one for each queue, then one for the network. Flows are counted move by move. */
void sketch_solve(const Sketch *sketch, Exact *exact);
