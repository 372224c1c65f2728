/* What Pareto laws do to each question: no finite run can show that a mean is infinite, or that
 * its largest terms are yet to come. docs/methods/simulation.md gives the indices and their source.
 */
#pragma once

#include "solver/problem.h"

/* Refuses each pending question whose value is surely infinite. Returns, for each question and then
 * for the mean of all jobs, an index no greater than that of the tail of its sums; INFINITY where
 * they are light. */
const double *heavy_tails(const Problem *problem, Answer *answers, Arena *arena);
