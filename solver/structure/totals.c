#include "solver/structure/totals.h"

Real cluster_arrivals(const Cluster *cluster, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, cluster->class_count);
  for (size_t i = 0; i < cluster->class_count; i++) terms[i] = cluster->classes[i].arrivals;
  return real_sum(exact_calculator(arena), terms, cluster->class_count);
}

Real cluster_traffic(const Cluster *cluster, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, cluster->class_count);
  for (size_t i = 0; i < cluster->class_count; i++)
    terms[i] = class_traffic(arena, &cluster->classes[i]);
  return real_sum(exact_calculator(arena), terms, cluster->class_count);
}

Real cluster_load(const Cluster *cluster, Arena *arena) {
  const Calculator calculator = exact_calculator(arena);
  Real *const rates = ARENA_NEW(arena, Real, cluster->pool_count);
  for (size_t i = 0; i < cluster->pool_count; i++)
    rates[i] = pool_total_rate(calculator, &cluster->pools[i]);
  return real_div(calculator, cluster_traffic(cluster, arena),
                  real_sum(calculator, rates, cluster->pool_count));
}

Real network_arrivals(const Network *network, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, network->queue_count);
  for (size_t i = 0; i < network->queue_count; i++) terms[i] = network->queues[i].arrivals;
  return real_sum(exact_calculator(arena), terms, network->queue_count);
}

ServerRange servers_of_part(const Cluster *cluster, Part part) {
  if (part.kind == PART_POOL) return cluster->pools[part.index].servers;
  return part.kind == PART_SERVER ? (ServerRange){part.index, 1}
                                  : (ServerRange){0, cluster->server_count};
}
