/* The tuned kernel over sets of classes. With gaps and traffics divided by 2^e, the table holds
 * W(A), which is pi(A) over the product of the traffics in A, and is defined when some are 0. */
#include "solver/balanced/kernel_doubles.h"
#include "solver/balanced/subsets/tuned.h"
#include "support/pages.h"

#include <stdlib.h>
#include <string.h>

/* The forward sums are: one block, W times the high classes' traffics; eight for each of
 * `server_count` servers, of pi where it is busy; and one for each class, the derivative of the
 * sum of pi by its traffic with W held fixed, which is gathered only for the high classes. */
typedef struct {
  BlockVisitor visitor;
  const TunedSubsets *tuned;
  double traffics[SUBSETS_MOST_MEMBERS];
  Subset singles[SUBSETS_MOST_MEMBERS];
  double *low_products;
  size_t server_count;
} Gathering;

static size_t first_class_sum(const Gathering *gathering) {
  return gathering->tuned->space.block_length + LANES * gathering->server_count;
}

static void visit_forward(const BlockVisitor *visitor, const BlockVisit *block) {
  const Gathering *const gathering = (const Gathering *)visitor;
  const BlockSteps *const steps = gathering->tuned->space.steps;
  const size_t length = gathering->tuned->space.block_length;
  const double high_product = product_of_members(gathering->traffics, block->first);
  steps->add_multiple(length, block->sums, high_product, block->after);

  const double low_sum = steps->dot(length, block->after, gathering->low_products);
  for (Subset rest = block->first; rest; rest &= rest - 1)
    block->sums[first_class_sum(gathering) + (size_t)__builtin_ctz(rest)] +=
        low_sum * product_of_members(gathering->traffics, block->first ^ (rest & -rest));

  if (gathering->server_count == 0) return;
  memset(block->spare, 0, length * sizeof(double));
  steps->add_multiple(length, block->spare, high_product, gathering->low_products);
  steps->multiply(length, block->spare, block->spare, block->after);
  steps->sum_meeting(length, block->sums + length, block->spare,
                     gathering->tuned->cluster->neighbours, gathering->server_count, block->first);
}

/* Sums B(A) W(A) over the A that hold each class. */
static void visit_backward(const BlockVisitor *visitor, const BlockVisit *block) {
  const Gathering *const gathering = (const Gathering *)visitor;
  const BlockSpace *const space = &gathering->tuned->space;
  space->steps->multiply(space->block_length, block->spare, block->after, block->before);
  space->steps->sum_holding(space->block_length, block->sums, block->spare, gathering->singles,
                            (size_t)space->size, block->first);
}

/* The sum over the low sets that hold `members` of their gathered W and their other traffics.
 * Each fold costs three roundings. Scaled traffics and gaps are at most 1, so the result is at
 * least 1 and an underflow here is far below a rounding. */
static double fold_low(const Gathering *gathering, const double *sums, size_t length,
                       Subset members, double *spare) {
  memcpy(spare, sums, length * sizeof *sums);
  for (size_t half = length / 2; half > 0; half /= 2) {
    const double traffic = gathering->traffics[__builtin_ctzll(half)];
    for (size_t low = 0; low < half; low++)
      spare[low] = members & half ? spare[half + low] : spare[low] + traffic * spare[half + low];
  }
  return spare[0];
}

static bool find_jobs(Gathering *gathering, const double *forward, double z, double *spare,
                      Real *jobs_per_traffic) {
  const TunedSubsets *const tuned = gathering->tuned;
  const size_t classes = tuned->cluster->class_count, length = tuned->space.block_length;
  double sums[LANES * SUBSETS_MOST_MEMBERS];
  gathering->visitor = (BlockVisitor){visit_backward, LANES * classes, sums};
  const DoubleSweep sweep = {
      true,         START_FROM_PRODUCTS, gathering->traffics, gathering->low_products,
      &tuned->gaps, &gathering->visitor};
  if (double_sweep(&tuned->space, &sweep, tuned->table) != SWEEP_DONE) return false;
  for (size_t i = 0; i < classes; i++) {
    const Subset single = gathering->singles[i];
    const double direct = single < length ? fold_low(gathering, forward, length, single, spare)
                                          : forward[first_class_sum(gathering) + i];
    jobs_per_traffic[i] =
        rounded_ratio(tuned->arena, direct + lanes_holding(sums + i * LANES, single), z,
                      -tuned->gaps.exponent, 2 * tuned_subsets_roundings(tuned));
  }
  return true;
}

static bool solve(TunedSubsets *tuned, Gathering *gathering, double *spare, KernelResult *result) {
  const size_t length = tuned->space.block_length;
  const size_t count = first_class_sum(gathering) + tuned->cluster->class_count;
  double *const sums = ARENA_NEW(tuned->scratch, double, count);
  gathering->visitor = (BlockVisitor){visit_forward, count, sums};
  if (!tuned_subsets_forward(tuned, &gathering->visitor)) return false;
  const double z = fold_low(gathering, sums, length, 0, spare);
  const double roundings = tuned_subsets_roundings(tuned);
  result->z = rounded_real(tuned->arena, z, 0, roundings);
  for (size_t k = 0; k < gathering->server_count; k++)
    result->busy[k] = rounded_ratio(tuned->arena, lanes_holding(sums + length + k * LANES, 0), z, 0,
                                    2 * roundings);
  return !result->jobs_per_traffic ||
         find_jobs(gathering, sums, z, spare, result->jobs_per_traffic);
}

bool tuned_over_classes(TunedSubsets *tuned, KernelResult *result) {
  const SubsetCluster *const cluster = tuned->cluster;
  const size_t length = tuned->space.block_length;
  double *const blocks = PAGES_NEW(double, 2 * length);
  Gathering gathering = {.tuned = tuned,
                         .low_products = blocks,
                         .server_count = result->busy ? cluster->server_count : 0};
  for (size_t i = 0; i < cluster->class_count; i++) {
    gathering.traffics[i] = scaled_double(cluster->traffics[i], tuned->gaps.exponent);
    gathering.singles[i] = (Subset)1 << i;
  }
  for (Subset low = 0; low < length; low++)
    gathering.low_products[low] = product_of_members(gathering.traffics, low);
  const bool solved = solve(tuned, &gathering, blocks + length, result);
  free(blocks);
  return solved;
}
