/* Puts questions to the simulation back end directly. */
#pragma once

#include "solver/backend.h"

typedef LIST_OF(Question) QuestionList;

/* Simulation is forced. Seed 1, 1%, 95%, one thread, ten minutes. */
Problem problem_of(const Model *model, const Question *questions, size_t count);
Solution simulate(const Problem *problem, Arena *arena);

/* Every mean of every part, and some probabilities and variances of its times and its counts. Only
 * those of counts make an engine follow events. */
QuestionList every_question(const Model *model, bool time_laws, bool count_laws);

static inline Question question_of(Metric metric, Statistic statistic, Real argument) {
  return (Question){
      .metric = metric, .statistic = statistic, .need = NEED_REPORTED, .argument = argument};
}

double low_of(Real value);
double high_of(Real value);
static inline bool covers(Real value, double truth) {
  return low_of(value) <= truth && truth <= high_of(value);
}
