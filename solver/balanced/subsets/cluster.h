/* Views of a SubsetCluster that its general and tuned solvers share. */
#pragma once

#include "solver/balanced/kernel_common.h"
#include "solver/balanced/subsets/sweeps.h"

static inline KernelNumbers subsets_numbers(const SubsetCluster *cluster) {
  return (KernelNumbers){cluster->server_count, cluster->class_count, cluster->rates,
                         cluster->traffics};
}

static inline size_t subsets_member_count(const SubsetCluster *cluster) {
  return cluster->side == SUBSETS_OF_SERVERS ? cluster->server_count : cluster->class_count;
}

static inline TermRule subsets_gap_rule(const SubsetCluster *cluster) {
  return cluster->side == SUBSETS_OF_SERVERS ? TERMS_WITHIN : TERMS_MEETING;
}

/* One for each server, then one for each class. */
SubsetTerm *subsets_gap_terms(const SubsetCluster *cluster, Arena *arena);

/* Whether a class with some traffic uses the server. */
bool subsets_server_is_used(const SubsetCluster *cluster, size_t server);
