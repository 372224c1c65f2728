#include "solver/balanced/subsets/cluster.h"

SubsetTerm *subsets_gap_terms(const SubsetCluster *cluster, Arena *arena) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  const Real *const values = kernel_gap_terms(&numbers, arena);
  const bool of_servers = cluster->side == SUBSETS_OF_SERVERS;
  const size_t servers = cluster->server_count;
  SubsetTerm *const terms = ARENA_NEW(arena, SubsetTerm, servers + cluster->class_count);
  for (size_t k = 0; k < servers; k++)
    terms[k] = (SubsetTerm){of_servers ? (Subset)1 << k : cluster->neighbours[k], values[k]};
  for (size_t i = 0; i < cluster->class_count; i++)
    terms[servers + i] =
        (SubsetTerm){of_servers ? cluster->neighbours[i] : (Subset)1 << i, values[servers + i]};
  return terms;
}

bool subsets_server_is_used(const SubsetCluster *cluster, size_t server) {
  for (size_t i = 0; i < cluster->class_count; i++) {
    const Subset uses = cluster->side == SUBSETS_OF_SERVERS ? cluster->neighbours[i] >> server
                                                            : cluster->neighbours[server] >> i;
    if ((uses & 1) && !real_is_zero(cluster->traffics[i])) return true;
  }
  return false;
}

void subsets_gaps(const SubsetSpace *space, const SubsetCluster *cluster, Scalar *gaps) {
  Arena arena = {0};
  subsets_exact_sums(space, subsets_gap_terms(cluster, &arena),
                     cluster->server_count + cluster->class_count, subsets_gap_rule(cluster), gaps);
  arena_free(&arena);
}

/* The denominator of a set's value is a multiple of the gaps of its subsets. */
double subsets_rational_bits(const SubsetCluster *cluster) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  const double members = (double)subsets_member_count(cluster);
  return kernel_value_bits(kernel_gap_bits(&numbers), members * log2(1.6), members);
}
