#include "solver/balanced/intervals/intervals.h"

#include "solver/balanced/intervals/general.h"

Cost intervals_cost(const IntervalCluster *cluster, const KernelRequest *request) {
  return intervals_general_cost(cluster, request);
}

KernelResult intervals_solve(const IntervalCluster *cluster, const KernelRequest *request,
                             Arena *arena) {
  return intervals_solve_general(cluster, request, arena);
}
