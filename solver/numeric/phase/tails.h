/* A law's probabilities: the choice of a method, and the loop that raises its precision. */
#pragma once

#include "solver/numeric/phase/methods.h"
#include "solver/numeric/phase_law.h"

struct PhaseLaw {
  const PhaseSource *source;
  Accuracy accuracy;
  Cost limit;
  int threads;
  Arena arena; /* of the outline's and the mean's Reals */
  PhaseOutline outline;
  PhaseFractions *fractions; /* of that outline, or NULL */
  long cancelled_bits;
  Real mean; /* exact and rough, or unknown until it is needed */
  Arithmetic finest;
  Cost refused; /* of the latest step for this question that would have passed the limit, or 0 */
};

/* P(low < X <= high), where an end that is not bounded is left out. It is not empty. */
typedef struct {
  Real low, high;
} PhaseRange;

/* Builds the graph again unless it is in about that arithmetic. */
const PhaseOutline *phase_law_outline(PhaseLaw *law, const Arithmetic *arithmetic);

/* Within the law's event, if it is partial. */
Real phase_law_rough_mean(PhaseLaw *law);

/* If rationals are asked for and the answer is one, it is exact, or unknown if that would pass the
 * limit. */
Real phase_law_probability(PhaseLaw *law, PhaseRange range, Accuracy accuracy, Arena *arena);

/* Of the first try at one end of such a range. */
PhaseEffort phase_tail_effort(PhaseSize size, PhaseQuery query, bool rational);
/* Of building the graph, and of the effort. */
Cost phase_effort_cost(PhaseSize size, PhaseEffort effort);

Real phase_law_quantile(PhaseLaw *law, Real level, Arena *arena);
