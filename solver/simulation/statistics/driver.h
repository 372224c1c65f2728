/* Runs a simulation until its answers are good enough, and gives each a confidence interval. */
#pragma once

#include "solver/simulation/engine.h"
#include "solver/simulation/slow/slow_parts.h"

/* Each trajectory leaves out the first so many of the slowest memory, and runs for the second. */
enum { MEMORIES_TO_WARM_UP = 4, MEMORIES_TO_SETTLE = 2 * MEMORIES_TO_WARM_UP };

/* What the model says about a run that its batches could not. */
typedef struct {
  double seconds_per_event;
  double least_events; /* to have met the rare, long jobs that matter */
  Slowness slowness;
  const double *tail_indices; /* of each question's sums, as in spread.h */
  bool heavy;                 /* the sums of the jobs present may have infinite variance */
  double resting_jobs;        /* a stable model might rise steadily to this many */
} Outlook;

/* Fills the solution's answers, facts, events and flags. Returns a pending answer, or one refusal
 * in place of all the answers: ANSWER_UNSTABLE if the model may grow, and does so steadily. */
Answer driver_run(const Problem *problem, const Simulation *simulation, const Outlook *outlook,
                  Arena *arena, Solution *solution);
