/* The tuned kernel over sets of servers. With gaps divided by 2^e, the table holds W(S) 2^(e |S|),
 * where W(S) is Z(S) over the product of the rates in S. */
#include "solver/balanced/kernel_doubles.h"
#include "solver/balanced/subsets/tuned.h"

#include <string.h>

/* The sums of B(S) W(S - server) over the S that hold each class of one server. */
typedef struct {
  size_t server;
  size_t first_sum; /* among the visitor's */
  IndexList classes;
  LIST_OF(Subset) members;
} Quiet;

typedef struct {
  BlockVisitor visitor;
  const TunedSubsets *tuned;
  size_t class_count;    /* the first sums are of B(S) W(S), for so many classes */
  LIST_OF(Quiet) quiets; /* the servers so seldom busy that 1 - P(idle) lacks the accuracy */
} Gathering;

static void visit_quiet(const TunedSubsets *tuned, const Quiet *quiet, const BlockVisit *block) {
  const size_t length = tuned->space.block_length, bit = (size_t)1 << quiet->server;
  const double *without = block->spare;
  if (bit < length) {
    /* The sets that lack the server get values that no class of it reads. */
    memcpy(block->spare, block->before, bit * sizeof(double));
    memcpy(block->spare + bit, block->before, (length - bit) * sizeof(double));
  } else if (block->first & bit) {
    without = block->before - bit; /* the sweep has yet to overwrite it */
  } else {
    return;
  }
  tuned->space.steps->multiply(length, block->spare, block->after, without);
  tuned->space.steps->sum_holding(length, block->sums + quiet->first_sum, block->spare,
                                  quiet->members.items, quiet->members.count, block->first);
}

static void visit(const BlockVisitor *visitor, const BlockVisit *block) {
  const Gathering *const gathering = (const Gathering *)visitor;
  const BlockSpace *const space = &gathering->tuned->space;
  if (gathering->class_count) {
    space->steps->multiply(space->block_length, block->spare, block->after, block->before);
    space->steps->sum_holding(space->block_length, block->sums, block->spare,
                              gathering->tuned->cluster->neighbours, gathering->class_count,
                              block->first);
  }
  for (size_t q = 0; q < gathering->quiets.count; q++)
    visit_quiet(gathering->tuned, &gathering->quiets.items[q], block);
}

static void add_quiet(Gathering *gathering, size_t server) {
  const SubsetCluster *const cluster = gathering->tuned->cluster;
  Arena *const scratch = gathering->tuned->scratch;
  Quiet quiet = {server, gathering->visitor.count};
  for (size_t i = 0; i < cluster->class_count; i++) {
    if (!(cluster->neighbours[i] >> server & 1)) continue;
    LIST_PUSH(scratch, quiet.classes, i);
    LIST_PUSH(scratch, quiet.members, cluster->neighbours[i]);
  }
  gathering->visitor.count += LANES * quiet.classes.count;
  LIST_PUSH(scratch, gathering->quiets, quiet);
}

/* W(all) or W(all - k), unscaled. */
static Scalar forward_value(const TunedSubsets *tuned, size_t missing) {
  const int size = tuned->space.size;
  return rounded_scalar(tuned->table[(((size_t)1 << size) - 1) ^ missing],
                        -tuned->gaps.exponent * (size - (missing != 0)),
                        sweep_roundings(size, tuned->gaps.split.roundings));
}

static void read_forward(Gathering *gathering, KernelResult *result) {
  const TunedSubsets *const tuned = gathering->tuned;
  const Arithmetic arithmetic = arithmetic_for(tuned->request->accuracy);
  const Scalar total = forward_value(tuned, 0);
  Scalar z = total, rate;
  for (size_t k = 0; k < tuned->cluster->server_count; k++) {
    scalar_set_real(&arithmetic, &rate, tuned->cluster->rates[k]);
    scalar_mul(&arithmetic, &z, &z, &rate);
    if (!result->busy) continue;
    result->busy[k] = real_integer(0);
    if (!subsets_server_is_used(tuned->cluster, k)) continue;
    Scalar idle = forward_value(tuned, (size_t)1 << k);
    scalar_div(&arithmetic, &idle, &idle, &rate);
    result->busy[k] = kernel_busy(&arithmetic, tuned->arena, &idle, &total);
    if (real_accuracy(result->busy[k]) < (double)arithmetic.bits) add_quiet(gathering, k);
  }
  result->z = scalar_to_real(&arithmetic, tuned->arena, &z);
}

/* P(k is busy) = the sum over its classes of traffic * (their sum) / (rate * W(all)) */
static Real quiet_busy(const Gathering *gathering, const Quiet *quiet, double total) {
  const TunedSubsets *const tuned = gathering->tuned;
  const Arithmetic arithmetic = arithmetic_for(tuned->request->accuracy);
  const double roundings = tuned_subsets_roundings(tuned);
  const double *const sums = gathering->visitor.totals + quiet->first_sum;
  Scalar busy = {0}, factor;
  for (size_t c = 0; c < quiet->classes.count; c++) {
    const Scalar sum =
        rounded_scalar(lanes_holding(sums + c * LANES, quiet->members.items[c]), 0, roundings);
    scalar_set_real(&arithmetic, &factor, tuned->cluster->traffics[quiet->classes.items[c]]);
    scalar_add_product(&arithmetic, &busy, &factor, &sum);
  }
  scalar_set_real(&arithmetic, &factor, tuned->cluster->rates[quiet->server]);
  scalar_div(&arithmetic, &busy, &busy, &factor);
  factor = rounded_scalar(total, 0, roundings);
  scalar_div(&arithmetic, &busy, &busy, &factor);
  return scalar_to_real(&arithmetic, tuned->arena, &busy);
}

bool tuned_over_servers(TunedSubsets *tuned, KernelResult *result) {
  if (!tuned_subsets_forward(tuned, NULL)) return false;
  const size_t classes = result->jobs_per_traffic ? tuned->cluster->class_count : 0;
  Gathering gathering = {{visit, LANES * classes}, tuned, classes};
  read_forward(&gathering, result);
  if (gathering.visitor.count == 0) return true;

  const double total = tuned->table[((size_t)1 << tuned->space.size) - 1];
  double *const sums = ARENA_NEW(tuned->scratch, double, gathering.visitor.count);
  gathering.visitor.totals = sums;
  const DoubleSweep sweep = {true, .divisors = &tuned->gaps, .visitor = &gathering.visitor};
  if (double_sweep(&tuned->space, &sweep, tuned->table) != SWEEP_DONE) return false;
  for (size_t i = 0; i < classes; i++)
    result->jobs_per_traffic[i] =
        rounded_ratio(tuned->arena, lanes_holding(sums + i * LANES, tuned->cluster->neighbours[i]),
                      total, -tuned->gaps.exponent, 2 * tuned_subsets_roundings(tuned));
  for (size_t q = 0; q < gathering.quiets.count; q++) {
    const Quiet *const quiet = &gathering.quiets.items[q];
    result->busy[quiet->server] = quiet_busy(&gathering, quiet, total);
  }
  return true;
}
