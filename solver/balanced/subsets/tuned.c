#include "solver/balanced/subsets/tuned.h"

#include "solver/balanced/kernel_doubles.h"
#include "support/pages.h"

#include <stdlib.h>

enum {
  MOST_SPREAD = 800,   /* bits between the values of a table that the inputs alone account for */
  TYPICAL_DIVISOR = 4, /* roundings */
  INTEGER_GAP_BITS = 52,
};

/* Over classes, the traffics are scaled to at most 1. */
static RateScale scale_for(const SubsetCluster *cluster) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  if (cluster->side == SUBSETS_OF_SERVERS) return rate_scale(&numbers);
  RateScale scale = {lround(ceil(kernel_capacity_log2(&numbers))), 0};
  for (size_t i = 0; i < cluster->class_count; i++)
    if (!real_is_zero(cluster->traffics[i]))
      scale.spread += (double)scale.exponent - kernel_log2(cluster->traffics[i]);
  return scale;
}

/* A term is the product of two sweeps' values at one set, whose paths to it make up one whole sweep
 * and a step. It is summed over the rows and lanes of its block, and then gathered. Over classes it
 * has traffics too, and the rows may be summed one after another. */
static double sum_roundings(SubsetSide side, const BlockSpace *space, int divisor_roundings) {
  const double product = sweep_roundings(space->size, divisor_roundings) + divisor_roundings + 2;
  const double over_classes = 3 * space->size + (double)space->block_length / LANES;
  return product + space->size + LANES + visitor_roundings(space) +
         (side == SUBSETS_OF_CLASSES ? over_classes : 0);
}

double tuned_subsets_roundings(const TunedSubsets *tuned) {
  return sum_roundings(tuned->cluster->side, &tuned->space, tuned->gaps.split.roundings);
}

/* An answer is a ratio of two such sums. */
static bool accurate_enough(double roundings, const KernelRequest *request) {
  return roundings_suffice(2 * roundings + 2, request);
}

bool subsets_suit_doubles(const SubsetCluster *cluster, const KernelRequest *request) {
  const int size = (int)subsets_member_count(cluster);
  if (size < DOUBLE_SWEEP_LEAST_MEMBERS) return false;
  const BlockSpace space = block_space(size, 1, VECTOR_PORTABLE);
  return accurate_enough(sum_roundings(cluster->side, &space, TYPICAL_DIVISOR), request) &&
         scale_for(cluster).spread < MOST_SPREAD;
}

Cost subsets_tuned_cost(const SubsetCluster *cluster, const KernelRequest *request) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  const BlockSpace space = block_space((int)subsets_member_count(cluster), 1, VECTOR_PORTABLE);
  const double sets = ldexp(1, space.size), blocks = sets / (double)space.block_length;
  const double terms = (double)(cluster->server_count + cluster->class_count);
  const double limbs = kernel_gap_bits(&numbers) < INTEGER_GAP_BITS ? 1 : 2;
  const double sweeps = request->wants_classes ? 2 : 1;
  return (Cost){sweeps * (sets * (2.4e-9 + 4e-10 * limbs) + blocks * terms * 1.5e-9 * limbs) +
                    terms * 3e-7,
                sizeof(double) * (sets + 4 * LANES * terms)};
}

bool tuned_subsets_forward(TunedSubsets *tuned, BlockVisitor *visitor) {
  const DoubleSweep sweep = {.divisors = &tuned->gaps, .visitor = visitor};
  SweepOutcome outcome;
  do outcome = double_sweep(&tuned->space, &sweep, tuned->table);
  while (outcome == SWEEP_NEEDS_LIMBS && divisors_refine(&tuned->gaps, tuned->scratch));
  return outcome == SWEEP_DONE && accurate_enough(tuned_subsets_roundings(tuned), tuned->request);
}

bool subsets_solve_tuned(const SubsetCluster *cluster, const KernelRequest *request,
                         VectorLevel level, Arena *arena, KernelResult *result) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  const int size = (int)subsets_member_count(cluster);
  *result = kernel_result_new(&numbers, request, arena);
  double *const table = PAGES_NEW(double, (size_t)1 << size);
  Arena scratch = {0};
  TunedSubsets tuned = {cluster,        request,        block_space(size, request->threads, level),
                        .table = table, .arena = arena, .scratch = &scratch};
  tuned.gaps = divisors_new(subsets_gap_terms(cluster, &scratch),
                            cluster->server_count + cluster->class_count, subsets_gap_rule(cluster),
                            scale_for(cluster).exponent, &scratch);
  const bool solved = cluster->side == SUBSETS_OF_SERVERS ? tuned_over_servers(&tuned, result)
                                                          : tuned_over_classes(&tuned, result);
  arena_free(&scratch);
  free(table);
  return solved;
}
