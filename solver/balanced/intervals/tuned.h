/* The interval kernel in plain doubles: vectorised and threaded, and the same to the bit at every
 * width and thread count. */
#pragma once

#include "solver/balanced/intervals/intervals.h"
#include "solver/numeric/vector_level.h"

/* Whether doubles are likely to hold the model, and to give the accuracy. */
bool intervals_suit_doubles(const IntervalCluster *cluster, const KernelRequest *request);
Cost intervals_tuned_cost(const IntervalCluster *cluster, const KernelRequest *request);
/* For a model that suits doubles. False if they fell short after all. */
bool intervals_solve_tuned(const IntervalCluster *cluster, const KernelRequest *request,
                           VectorLevel level, Arena *arena, KernelResult *result);
