/* A cluster in the form that its engine runs. `balanced` is run as `parallel`, with exponential
 * sizes of one mean and each class's traffic kept; that keeps the law of the jobs present. */
#pragma once

#include "solver/simulation/alias.h"
#include "solver/simulation/jobs/assignment.h"
#include "solver/simulation/jobs/job_simulation.h"

typedef struct {
  Sampler size;
  Assignment assignment;
  Real stretch; /* its true mean size over the one simulated */
  double typical_time;
} ClassTable;

/* What the questions and the discipline oblige the engine to keep up. */
typedef struct {
  bool service;    /* totals for servers and pools */
  bool copy_times; /* under fcfs, those totals include the waiting jobs that a server may take */
  bool census;     /* the jobs present, event by event */
  bool unit_jobs;  /* and those at each unit */
  bool copies;     /* under fcfs, those too include the waiting jobs */
} Upkeep;

/* The accounts are the model's, then one for each class, then one for each section. */
typedef struct {
  JobSimulation base;
  const Cluster *cluster;
  Units units;
  const ClassTable *classes;
  Alias class_choice;
  Sampler gap;
  Upkeep upkeep;
  size_t most_ranges, widest_range;
  double typical_time;
} ClusterTables;

static inline size_t class_account(size_t job_class) {
  return job_class + 1;
}

static inline size_t section_account(const ClusterTables *tables, size_t section) {
  return class_account(tables->cluster->class_count) + section;
}

const char *cluster_tables_refusal(const Model *model, const Sampling *sampling);
EnginePlan cluster_tables_plan(const Problem *problem);
/* All but `start`. */
ClusterTables *cluster_tables_make(const Problem *problem, Arena *arena);
