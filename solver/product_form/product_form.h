/* The two halves of the product-form back end. */
#pragma once

#include "solver/product_form/lone.h"
#include "solver/structure/traffic.h"

/* How a question about a closed network is answered. */
typedef enum {
  CLOSED_WHOLE,
  CLOSED_MEAN, /* of a queue that jobs visit, as are the next two */
  CLOSED_JOBS_LAW,
  CLOSED_VISIT_LAW,
  CLOSED_ALONE, /* by the birth-death back end */
  CLOSED_ZERO,
} ClosedWay;

typedef struct ProductFormPlan {
  TrafficPlan traffic;
  Lones lones;
  /* Of an open network, for each queue. */
  const Real *flows; /* exact, if any question is not a mean; NULL if left to the solve */
  Inflow *inflows;
  /* Of a closed one. */
  ClosedWay *ways; /* for each question */
  bool *wanted;    /* for each queue: whether its means need the constants without it */
  bool needs_constants;
} ProductFormPlan;

Plan open_network_plan(const Problem *problem, Arena *arena);
void open_network_solve(const Problem *problem, const ProductFormPlan *plan, Arena *arena,
                        Solution *solution);

Plan closed_network_plan(const Problem *problem, Arena *arena);
void closed_network_solve(const Problem *problem, const ProductFormPlan *plan, Arena *arena,
                          Solution *solution);
