/* A network's traffic equations, solved by sparse elimination with positive terms only. */
#pragma once

#include "solver/numeric/scalar.h"
#include "solver/problem.h"
#include "support/index_map.h"

/* A queue at its turn. A link is a route, or one made by cutting out a queue between two others. */
typedef struct {
  size_t queue;
  IndexList out;     /* the queues, still to be cut out, that it has links to */
  IndexList earlier; /* ascending: the pivots before the core that it had links to */
} Pivot;

typedef struct {
  const Network *network;
  Cost cost;             /* if this is past the limit, the rest is unfinished */
  double bits;           /* about the size of the largest flow, as a rational */
  LIST_OF(Pivot) pivots; /* the queues that jobs can reach, in order of elimination */
  size_t core;           /* the pivots from this one on are taken to be all linked to each other */
  size_t link_count;
} TrafficPlan;

/* Chooses the order, in under a second beyond reading the routes. It gives up as soon as the cost
 * is seen to pass the limit. */
TrafficPlan traffic_plan(const Network *network, const Arithmetic *arithmetic, Cost limit,
                         Arena *arena);

/* For each queue: in an open network the rate of arrivals, were no job lost; in a closed one the
 * visits in a cycle. Exactly 0 where no job comes. Release with scalars_free. */
Scalar *traffic_solve(const TrafficPlan *plan, const Arithmetic *arithmetic);

/* The same as Reals, which are exact in rational arithmetic. */
const Real *traffic_flows(const TrafficPlan *plan, const Arithmetic *arithmetic, Arena *arena);

/* A cycle of a closed network starts at its first queue and ends on the way back there. So it is
 * solved as an open one, which these two describe. */
static inline Real traffic_source(const Network *network, size_t queue) {
  if (network->has_visits) return network->queues[queue].visits;
  if (network->population != UNLIMITED) return real_integer(queue == 0);
  return network->queues[queue].arrivals;
}
static inline bool traffic_route_leaves(const Network *network, const Route *route) {
  return network->population != UNLIMITED && route->to == 0;
}

/* The routes out of a queue run from its entry up to the next one. */
const size_t *network_first_routes(const Network *network, Arena *arena);

/* One queue of the network as a model of its own, with Poisson arrivals at an exact rate. */
Model network_lone_queue(const Model *model, size_t queue, Real arrivals, Arena *arena);
