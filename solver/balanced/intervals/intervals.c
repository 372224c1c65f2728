#include "solver/balanced/intervals/intervals.h"

#include "solver/balanced/intervals/general.h"
#include "solver/balanced/intervals/tuned.h"
#include "solver/balanced/kernel_common.h"

Cost intervals_cost(const IntervalCluster *cluster, const KernelRequest *request) {
  return intervals_suit_doubles(cluster, request) ? intervals_tuned_cost(cluster, request)
                                                  : intervals_general_cost(cluster, request);
}

KernelResult intervals_solve(const IntervalCluster *cluster, const KernelRequest *request,
                             Arena *arena) {
  if (intervals_suit_doubles(cluster, request)) {
    KernelResult result;
    if (intervals_solve_tuned(cluster, request, vector_level_best(), arena, &result)) return result;
    if (!kernel_may_spend(request, intervals_general_cost(cluster, request))) return result;
  }
  return intervals_solve_general(cluster, request, arena);
}
