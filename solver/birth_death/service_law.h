/* The law of a time that is one draw from a distribution, as a response is where no job waits. */
#pragma once

#include "compiler/question.h"
#include "solver/numeric/arithmetic.h"

/* Whether it can give probabilities and quantiles, beyond the variance. */
bool service_law_is_known(const Distribution *distribution);

/* Any statistic but the mean; a service level is taken as P(X <= argument). */
Answer service_law_answer(const Distribution *distribution, const Question *question,
                          Accuracy accuracy, Arena *arena);
