/* The subset kernel in any arithmetic. */
#pragma once

#include "solver/balanced/subsets/subsets.h"

Cost subsets_general_cost(const SubsetCluster *cluster, const KernelRequest *request);
KernelResult subsets_solve_general(const SubsetCluster *cluster, const KernelRequest *request,
                                   Arena *arena);
