/* How each question on a network follows from the tallies.
 *
 * A share of jobs is a ratio of mean rates, which are less noisy than counts of events. Throughput,
 * and response by Little's law, do count services: from rates they would be constant in a run that
 * never saw a queue idle, or never saw a job wait, and so claim digits that the run cannot know. */
#pragma once

#include "solver/simulation/chain/tally.h"
#include "solver/simulation/engine.h"

typedef struct {
  size_t sum, tally; /* places in a row of the simulation's sums, and in one of the tally's */
  double weight;
  bool complement; /* takes the events that the tally leaves out */
} MeasureTerm;

typedef struct {
  Tally tally;
  LIST_OF(MeasureTerm) terms;
  LIST_OF(LawSums) laws; /* with their places among the simulation's sums */
} Measures;

/* Sets the simulation's estimators, pilot and number of sums. */
Measures measures_new(const Problem *problem, const Uniformized *chain, Simulation *simulation,
                      Arena *arena);

/* Fills a row of zeros. */
void measures_convert(const Measures *measures, const uint64_t *tallies, double *sums);
