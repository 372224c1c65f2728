/* A network or a lone queue in the form that its engines run. */
#pragma once

#include "solver/simulation/alias.h"
#include "solver/simulation/jobs/first_come.h"
#include "solver/simulation/jobs/job_simulation.h"

#define WAY_OUT SIZE_MAX

typedef struct {
  Alias choice;
  const size_t *targets; /* queues, or WAY_OUT */
} Routing;

typedef struct {
  Sampler service, patience;
  Sampler gap; /* between arrivals from outside, or from one idle source */
  bool has_source, impatient, shares;
  int64_t servers, capacity, population;
  Routing routing;
} Station;

/* The account of station i is i + 1. */
typedef struct {
  JobSimulation base;
  const Station *stations;
  size_t count;
  int64_t population; /* of a closed network, else UNLIMITED */
  bool has_visits;    /* then each visit counts as a cycle, and `stretch` corrects for it */
  Real stretch;
  double typical_time;
} StationTables;

static inline size_t station_account(size_t station) {
  return station + 1;
}

const char *station_tables_refusal(const Model *model, const Sampling *sampling);
/* Completes an engine's plan with what the size of the state implies. */
EnginePlan station_tables_plan(const Problem *problem, EnginePlan plan);
/* All but `start`. */
StationTables *station_tables_make(const Problem *problem, Arena *arena);

typedef struct {
  double response;
  bool abandons;
} Stay;

/* Settles and records the stay of a job admitted to a first-come station. */
static inline __attribute__((always_inline)) Stay
station_serve(JobTrajectory *trajectory, const Station *station, size_t account, FirstCome *queue) {
  const double now = trajectory->now, slack = trajectory->simulation->timescale.slack;
  const double wait = first_come_wait(queue, now, slack);
  if (station->impatient && wait > 0) {
    const double patience = variates_sample(trajectory->variates, station->patience);
    if (wait > patience + slack) {
      ledger_stay(&trajectory->ledger, account, FIELD_ABANDONED, patience, patience, 0);
      return (Stay){patience, true};
    }
  }
  const double service = variates_sample(trajectory->variates, station->service);
  const double response = wait + service;
  first_come_occupy(queue, now, now + response);
  ledger_stay(&trajectory->ledger, account, FIELD_SERVED, wait, response, service);
  return (Stay){response, false};
}
