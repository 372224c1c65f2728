/* What the job engines share: turning questions into a ledger, and running pieces of a stretch. */
#pragma once

#include "solver/simulation/jobs/ledger.h"
#include "solver/simulation/jobs/variates.h"

/* Where a part's figures are kept. */
typedef struct {
  size_t account;    /* has its watch and its idle time */
  Accounts stays;    /* hold the fates of its jobs */
  Accounts presence; /* hold the integral of its jobs */
  Accounts service;  /* hold the work done, and the time busy */
  double capacity;   /* the work that its servers could do in a unit of time */
  size_t sharers;    /* among whom `presence` is divided; 0 is as 1 */
  double job_work;   /* the mean, for a queue's load */
  Real stretch;      /* true response over simulated response; throughput goes the other way */
  double typical_time;
} Subject;

/* An engine embeds this as the first member of its tables. */
typedef struct JobSimulation JobSimulation;
struct JobSimulation {
  Simulation base;
  const Problem *problem;
  Timescale timescale;
  Real speed_unit; /* the work that a server of speed 1 does in one of the model's times */
  Shapes shapes;
  size_t account_count;
  LedgerPlan ledger;
  int64_t most_jobs; /* that one trajectory may hold */
  Subject (*subject)(const JobSimulation *simulation, Part part);
};

/* Plans the ledger and the trajectories, from the fields above `ledger` and `subject`. The pilot is
 * the rate at which one field of some accounts grows. `size` is about the number of servers, queues
 * and jobs that make up the state. */
void job_simulation_plan(JobSimulation *simulation, Accounts pilot, Field pilot_field, double size,
                         Arena *arena);

/* The trajectories that a problem of this size is given, if its rows are narrow. */
size_t job_trajectories(const Sampling *sampling, double size);

/* Of all those trajectories, before their intervals are likely to be trusted. */
double job_least_events(const Sampling *sampling, double size);

const char *job_schedule_refusal(const Sampling *sampling);

/* Whether it needs the jobs present to be counted as time passes. */
static inline bool question_needs_counts(const Question *question) {
  return question->statistic != STATISTIC_MEAN && !metric_is_time(question->metric);
}

/* An engine embeds this as the first member of its state. */
typedef struct JobTrajectory JobTrajectory;
struct JobTrajectory {
  Trajectory base;
  const JobSimulation *simulation;
  Ledger ledger;
  Variates *variates;
  double now, origin; /* the time is their sum */
  uint64_t events;    /* before the piece in hand */
  bool (*run)(JobTrajectory *trajectory, uint64_t events);
  void (*release)(JobTrajectory *trajectory); /* what the engine itself allocated */
};

/* Allocates `size` zeroed bytes that start with a JobTrajectory, whose `run` and `release` are yet
 * to be set. */
JobTrajectory *job_trajectory_start(const JobSimulation *simulation, size_t index, size_t size);
/* Makes the present the origin, and returns what the engine must take from each of its times. */
double job_trajectory_rebase(JobTrajectory *trajectory);
/* After event `done` of the piece, counted from 1. */
void job_trajectory_trace(const JobTrajectory *trajectory, uint64_t done, const int64_t *jobs);

/* A job settled on arrival stands for two events, and is made at the first. */
static inline uint64_t job_trajectory_arrivals(const JobTrajectory *trajectory, uint64_t events) {
  return (trajectory->events + events + 1) / 2 - (trajectory->events + 1) / 2;
}
