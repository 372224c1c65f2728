/* Questions about a count that follows from a process's state. */
#pragma once

#include "solver/birth_death/law.h"

/* The state, held to at most `cap`; or what one of `sharers` has when it is dealt out evenly. */
typedef struct {
  int64_t cap, sharers;
} Count;

static inline Count count_of_state(void) {
  return (Count){UNLIMITED, 1};
}

Real count_probability(Law *law, Count count, CountRange range);

/* The least and the greatest value that the quantile may have. Either is UNLIMITED if it is out of
 * reach. */
CountRange count_quantile(Law *law, Count count, Real level);

/* Any statistic, but the variance of a shared count. */
Answer count_answer(Law *law, Count count, const Question *question);

/* The order that a law needs for these questions: 2 for a variance, else 1. */
int count_order(const Problem *problem);

/* Of the problem's means, and of each of its other questions about counts. */
Cost count_cost(const Problem *problem, const Process *process, int64_t sharers, Arena *arena);
