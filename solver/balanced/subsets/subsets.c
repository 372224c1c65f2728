#include "solver/balanced/subsets/subsets.h"

#include "solver/balanced/subsets/general.h"
#include "solver/balanced/subsets/tuned.h"

Cost subsets_cost(const SubsetCluster *cluster, const KernelRequest *request) {
  if (subsets_member_count(cluster) > SUBSETS_MOST_MEMBERS) return (Cost){INFINITY, INFINITY};
  return subsets_suit_doubles(cluster, request) ? subsets_tuned_cost(cluster, request)
                                                : subsets_general_cost(cluster, request);
}

KernelResult subsets_solve(const SubsetCluster *cluster, const KernelRequest *request,
                           Arena *arena) {
  if (subsets_suit_doubles(cluster, request)) {
    KernelResult result;
    if (subsets_solve_tuned(cluster, request, vector_level_best(), arena, &result)) return result;
    if (!kernel_may_spend(request, subsets_general_cost(cluster, request))) return result;
  }
  return subsets_solve_general(cluster, request, arena);
}
