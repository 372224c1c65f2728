/* Plans and solves one back end's share of the questions. */
#pragma once

#include "solver/planner.h"

static inline bool is_count_quantile(const Question *question) {
  return question->statistic == STATISTIC_QUANTILE && !metric_is_time(question->metric);
}

/* Gives the stage's problem a deadline, and sets its plan: with a refusal, if it does not fit. */
void stage_plan(Stage *stage, Arena *arena);
/* Sets the solution, for a plan that fits. */
void stage_solve(Stage *stage, Arena *arena);
