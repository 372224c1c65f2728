/* A simulation engine: one row in the simulation back end's table. An engine only makes
 * trajectories and adds up what it sees; statistics/driver.h removes the warm-up, forms the
 * intervals and decides when to stop. */
#pragma once

#include "solver/problem.h"
#include "solver/simulation/estimator.h"

/* Past this, sums of times and of their squares could leave the range of a double. */
#define WIDEST_TIME_RATIO 1e100
#define TIMES_TOO_FAR_APART "its mean times differ by more than a factor of 1e100"

/* The next events of one trajectory, cut into consecutive pieces. */
typedef struct {
  size_t count;
  const uint64_t *events; /* of each piece; at least 1 */
  double *sums;           /* `count` rows of Simulation.sum_count zeros, for the engine to fill */
} Stretch;

/* One trajectory, paused. An engine embeds this as the first member of its own state. */
typedef struct Trajectory Trajectory;
struct Trajectory {
  /* The sums must not depend on threads, ranks or timing. False if the jobs present have
   * outgrown the memory allowed, which ends the run. */
  bool (*advance)(Trajectory *trajectory, const Stretch *stretch);
  /* Frees it, after adding any facts about the run to the list. */
  void (*finish)(Trajectory *trajectory, FactList *facts, Arena *arena);
};

/* A problem made ready to run. An engine embeds this as the first member of its own tables. */
typedef struct Simulation Simulation;
struct Simulation {
  size_t sum_count;
  Estimator *estimators; /* one for each question */
  Estimator pilot;       /* a ratio that moves with the whole state, such as the mean of all jobs:
                            it is watched for warm-up, correlation and growth. An infinite
                            weight ends the run, as a stay too long to add up */
  /* Independent trajectories, which the driver spreads over threads and ranks. If there is just
   * one, every rank advances it, outside any parallel region, and the engine may use the problem's
   * threads and team itself. Must be 1 with a trace, whose `begin` and `row` the engine calls. */
  size_t trajectories;
  uint64_t least_events;    /* of a trajectory, before it is worth a first look; may be 0 */
  uint64_t longest_stretch; /* events between looks at the clock: some tenths of a second */
  double time_unit;         /* of its clock, in the model's time; it may be 0 or infinite */
  Trajectory *(*start)(const Simulation *simulation, size_t index);
};

typedef struct {
  const char *method;              /* for `qm explain` and the output */
  const char *why;                 /* a clause: what in the model chose it */
  double seconds_per_event, bytes; /* a fixed formula for one core; the driver adds its batches */
  double least_events;             /* of all trajectories, for a large state to settle; may be 0 */
  size_t trajectories;             /* about how many it will run; 0 is as 1 */
} EnginePlan;

/* The back end takes the first engine that accepts the model and every question that must be
 * answered. It keeps from the engine the questions that known.h settles. */
typedef struct {
  /* NULL if it can run the model with this schedule and trace; else why not. */
  const char *(*refuses_model)(const Model *model, const Sampling *sampling);
  /* Likewise, in O(1). An incidental question that it refuses is left out of its problem. */
  const char *(*refuses_question)(const Model *model, const Question *question);
  EnginePlan (*plan)(const Problem *problem);
  /* The problem and the arena outlast the simulation. */
  Simulation *(*prepare)(const Problem *problem, Arena *arena);
} Engine;

extern const Engine UNIFORMIZED_ENGINE, BIRTH_DEATH_ENGINE, QUEUE_ENGINE, NETWORK_ENGINE,
    CLUSTER_ENGINE;
