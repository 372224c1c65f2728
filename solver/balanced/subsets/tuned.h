/* The subset kernel in plain doubles, with one table that the backward sweep overwrites. */
#pragma once

#include "solver/balanced/subsets/cluster.h"
#include "solver/balanced/subsets/double_sweep.h"

/* Whether doubles are likely to hold the model, and to give the accuracy. */
bool subsets_suit_doubles(const SubsetCluster *cluster, const KernelRequest *request);
Cost subsets_tuned_cost(const SubsetCluster *cluster, const KernelRequest *request);
/* For a model that suits doubles. False if they fell short after all. */
bool subsets_solve_tuned(const SubsetCluster *cluster, const KernelRequest *request,
                         VectorLevel level, Arena *arena, KernelResult *result);

/* What the solvers of the two sides share. */
typedef struct {
  const SubsetCluster *cluster;
  const KernelRequest *request;
  BlockSpace space;
  Divisors gaps;
  double *table;
  Arena *arena, *scratch;
} TunedSubsets;

/* Sweeps forward from the empty set, with as many limbs as the gaps turn out to need. */
bool tuned_subsets_forward(TunedSubsets *tuned, BlockVisitor *visitor);
/* A bound for any one sum that either side gathers. */
double tuned_subsets_roundings(const TunedSubsets *tuned);

bool tuned_over_servers(TunedSubsets *tuned, KernelResult *result);
bool tuned_over_classes(TunedSubsets *tuned, KernelResult *result);
