/* How each question on a network follows from the tallies.
 *
 * A rate of events is taken as the mean of its rate in each state, not from a count of them, which
 * would only add noise; mean times then come from Little's law. */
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
  LIST_OF(CountLaw) laws; /* with their places among the simulation's sums */
} Measures;

/* Sets the simulation's estimators, pilot and number of sums. */
Measures measures_new(const Problem *problem, const Uniformized *chain, Simulation *simulation,
                      Arena *arena);

/* Fills a row of zeros. */
void measures_convert(const Measures *measures, const uint64_t *tallies, double *sums);
