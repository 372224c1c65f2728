/* The means of one component under fcfs, from which every metric follows. */
#pragma once

#include "solver/skills/tables.h"

typedef enum {
  EDGE_DELAYED, /* the probability that a job waits */
  EDGE_WAIT,    /* its mean wait, per unit of mean size */
  EDGE_SERVICE, /* its mean time in service, likewise */
  EDGE_MEAN_COUNT,
} EdgeMean;

typedef struct {
  Real empty;
  Real *edges[EDGE_MEAN_COUNT];
  Real *utilization; /* of one copy of each node */
  Real *drawn;       /* the waiting jobs that hold that copy through a draw, and not as fixed */
} SkillMeans;

/* All unknown, but `drawn`, which is 0. */
SkillMeans skill_means_new(const Graph *graph, Arena *arena);
SkillMeans skill_means_from_tables(const SkillTables *tables, Arena *arena);
