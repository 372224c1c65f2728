/* What the questions need, part by part, so that nothing else is computed. */
#pragma once

#include "solver/balanced/method.h"

typedef struct {
  bool jobs, utilization;
} PartDemand;

typedef struct {
  bool empty, jobs, busy;
} ModelDemand;

typedef struct {
  bool any; /* false if the conservation of work answers them all */
  ModelDemand *model;
  bool *classes;
  PartDemand *pools;
  IndexList server_numbers; /* ascending */
  PartDemand *servers;      /* for each of those */
} Demand;

/* With or without the incidental questions. */
Demand demand_of(const Problem *problem, bool incidental, Arena *arena);

/* False for an incidental question that would need more than the demand has. */
bool demand_answers(const Demand *demand, const Question *question);

/* The place in `server_numbers` of the first that is not below `server`. */
size_t demand_place(const Demand *demand, size_t server);

/* A component with all but its method and cost. */
Component component_of(const Cluster *cluster, const Demand *demand, const Graph *graph,
                       Arena *arena);
