/* A birth-death process on its closed class of states: what each model is lowered to. */
#pragma once

#include "solver/birth_death/growth.h"
#include "solver/problem.h"

enum { MOST_STRETCHES = 3 };

/* States in a row, and the steps up from each of them. */
typedef struct {
  int64_t first, last;
  Growth growth;
} Stretch;

/* Either formulas whose steps never rise from one state to the next, or one stretch of another
 * kind. A law keeps the sums of whole stretches, so cut them where the metrics do. */
typedef struct {
  int64_t first, last; /* `last` may be UNLIMITED */
  Stretch stretches[MOST_STRETCHES];
  size_t stretch_count;
} Process;

/* Adds the states up to `last`, if there are any. A zeroed Process begins at state 0. */
void process_extend(Process *process, int64_t last, Growth growth);
Process process_of(int64_t first, int64_t last, Growth growth);
/* The weights are positive, indexed by state, and need not sum to 1. */
Process process_of_weights(const Real *weights, int64_t first, int64_t last);

const Stretch *process_stretch_of(const Process *process, int64_t state);

/* The heaviest state, or UNLIMITED if that is out of reach. Of a chain, the first state. */
int64_t process_peak(Calculator calculator, const Process *process);

/* As arithmetic_for, but not rational where the sum of the weights cannot be. */
Arithmetic process_arithmetic(const Process *process, Accuracy accuracy);

/* Of summing every weight once, and of finding that of any one state up to `farthest`. */
Cost process_cost(const Process *process, const Arithmetic *arithmetic, int64_t farthest,
                  Arena *arena);

static inline Cost cost_times(Cost cost, double times) {
  return (Cost){cost.seconds * times, cost.bytes};
}
