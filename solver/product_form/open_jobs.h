/* The law of all the jobs in an open network: a probability or a quantile, in a time that grows
 * only with the logarithm of the count. `flows` are exact. */
#pragma once

#include "solver/problem.h"

Cost open_jobs_cost(const Problem *problem, const Real *flows, const Question *question);
Real open_jobs_answer(const Problem *problem, const Real *flows, const Question *question,
                      Arithmetic *used, Arena *arena);
