#include "solver/balanced/subsets/subsets.h"

#include "solver/balanced/subsets/cluster.h"
#include "solver/balanced/subsets/general.h"

Cost subsets_cost(const SubsetCluster *cluster, const KernelRequest *request) {
  if (subsets_member_count(cluster) > SUBSETS_MOST_MEMBERS) return (Cost){INFINITY, INFINITY};
  return subsets_general_cost(cluster, request);
}

KernelResult subsets_solve(const SubsetCluster *cluster, const KernelRequest *request,
                           Arena *arena) {
  return subsets_solve_general(cluster, request, arena);
}
