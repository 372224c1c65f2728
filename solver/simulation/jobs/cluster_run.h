/* The state of one trajectory of a cluster. Under every discipline jobs reach a server in order of
 * arrival, so a job's departure is settled when it arrives. A census of the jobs present is kept
 * beside that, only if something needs it. */
#pragma once

#include "solver/simulation/jobs/cluster_tables.h"
#include "solver/simulation/jobs/first_come.h"
#include "solver/simulation/jobs/least_tree.h"
#include "solver/simulation/jobs/wheel.h"

enum { CLASSES_AHEAD = 8 };

typedef struct {
  JobTrajectory base;
  const ClusterTables *tables;
  Arena arena;
  double *free_at; /* of each unit */
  double empty_at;
  size_t coming[CLASSES_AHEAD], turn; /* classes picked early, so that their tables are fetched */
  Drawing drawing;
  LeastTree least;   /* by free_at under fcfs, by jobs under jsq */
  FirstCome central; /* under transfer, which serves all jobs in order of arrival */

  double next_arrival;
  Wheel releases;
  int64_t jobs;
  int64_t *unit_jobs;
  uint32_t *order; /* under transfer: the units, those with one job more first */
} ClusterRun;

/* Adds a job of this account, which will be at every unit of the set until it finishes. */
void census_admit(ClusterRun *run, size_t account, UnitSet set, double finish);
/* Likewise, for a job that is at the whole set until it starts, and then at one unit. */
void census_admit_copies(ClusterRun *run, size_t account, UnitSet set, double start, uint32_t unit,
                         double finish);
/* Applies every release that is due now. */
void census_release(ClusterRun *run);
