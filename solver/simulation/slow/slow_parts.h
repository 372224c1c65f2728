/* A run that is short beside the slowest part of a model looks settled and is wrong, and no test on
 * its batches can tell. So the time scales of the parts are worked out from the model itself. */
#pragma once

#include "solver/problem.h"
#include "solver/simulation/stations.h"

enum { EVENTS_PER_JOB = 2 };

/* In events of the engine that will run. */
typedef struct {
  double memory;       /* of the slowest part that matters to the model as a whole */
  double *memories;    /* of the part that each question is about */
  double least_events; /* to have seen enough jobs enter the parts that matter */
} Slowness;

/* Some servers, some queues, or the jobs of a class. */
typedef struct {
  double jobs;   /* about how many it holds */
  double served; /* how many of those are in service */
  double memory; /* the events in which it forgets its state */
  double stay;   /* the events for which it serves one job */
  double gap;    /* the events from one job that it admits to the next */
} SlowPart;

typedef LIST_OF(SlowPart) SlowParts;

/* Raises the slowness to what these parts need. They do not overlap, and make up the model. */
void slowness_weigh(Slowness *slowness, SlowParts parts, const Problem *problem);

/* A share of an answer below this cannot move it. */
double negligible_share(const Problem *problem);

/* How long a run must be to meet rare things, which are added from the rarest on. Each group of the
 * rarest must be seen often enough, unless it is too slight to move an answer. */
typedef struct {
  double negligible;
  double weight, variance; /* of those so far */
  double least;            /* the run, in the unit of the gaps */
} Sightings;

/* A thing that comes once in `gap`, and makes up this share of an answer. */
void sightings_add(Sightings *sightings, double share, double gap);

/* A line of waiting jobs, as a diffusion. */
typedef struct {
  double jobs;
  double services; /* the completions in which it forgets its length */
} Backlog;

/* `room` may be INFINITY; there is then no backlog to speak of at a load of 1 or more. */
Backlog backlog_of(double load, double room);

/* Each fills in a zeroed slowness, whose `memories` are allocated. */
void slowness_of_cluster(Slowness *slowness, const Problem *problem, const JobClass *commonest);
void slowness_of_stations(Slowness *slowness, const Problem *problem, const Flow *flows,
                          bool uniformized, Arena *arena);
void slowness_of_chain(Slowness *slowness, const Problem *problem, Arena *arena);
