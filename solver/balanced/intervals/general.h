/* The interval kernel in any arithmetic. */
#pragma once

#include "solver/balanced/intervals/intervals.h"

Cost intervals_general_cost(const IntervalCluster *cluster, const KernelRequest *request);
KernelResult intervals_solve_general(const IntervalCluster *cluster, const KernelRequest *request,
                                     Arena *arena);
