#include "solver/balanced/subsets/double_sweep.h"

#include "solver/balanced/kernel_common.h"
#include "support/pages.h"
#include "support/stages.h"

#include <fenv.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum {
  MOST_BLOCK_BITS = 12,
  MOST_TASK_BITS = 8,
  LEAST_BITS_IN_A_TASK = 14,
  WORK_BLOCKS = 3, /* the one being solved, and two that hold its divisors and then are spare */
  RANGE_FLAGS = FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO | FE_INVALID,
};

static const double SECONDS_PER_SET = 1e-9;
static const double LARGEST_TOTAL = 0x1p1000; /* leaves room to add a few together */

static int clamped(int value, int least, int most) {
  if (value < least) return least;
  return value > most ? most : value;
}

BlockSpace block_space(int size, int threads, VectorLevel level) {
  static const BlockSteps *const STEPS[] = {[VECTOR_PORTABLE] = &BLOCK_STEPS_PORTABLE,
                                            [VECTOR_AVX2] = &BLOCK_STEPS_AVX2,
                                            [VECTOR_AVX512] = &BLOCK_STEPS_AVX512};
  const int block_bits = clamped(size - size % 3, 0, MOST_BLOCK_BITS);
  return (BlockSpace){size, kernel_threads(threads, ldexp(SECONDS_PER_SET, size)), STEPS[level],
                      (size_t)1 << block_bits,
                      clamped(size - LEAST_BITS_IN_A_TASK, 0, MOST_TASK_BITS)};
}

Divisors divisors_new(const SubsetTerm *terms, size_t count, TermRule rule, long exponent,
                      Arena *arena) {
  Subset *const members = ARENA_NEW(arena, Subset, count);
  Real *const values = ARENA_NEW(arena, Real, count);
  for (size_t t = 0; t < count; t++) {
    members[t] = terms[t].members;
    values[t] = terms[t].value;
  }
  return (Divisors){members, values, rule, exponent,
                    split_terms(values, count, exponent, 1, arena)};
}

bool divisors_refine(Divisors *divisors, Arena *arena) {
  const int limbs = divisors->split.limbs + (divisors->split.limbs + 1) / 2;
  divisors->split =
      split_terms(divisors->values, divisors->split.count, divisors->exponent, limbs, arena);
  return divisors->split.limbs > 0;
}

/* A set that differs from the start in n members adds n + 1 values, and multiplies by an inverse.
 */
double sweep_roundings(int size, int divisor_roundings) {
  return size * (size + 1) / 2.0 + (size + 1) * (divisor_roundings + 1);
}

double visitor_roundings(const BlockSpace *space) {
  return ldexp(1, space->size - space->task_bits) / (double)space->block_length +
         ldexp(1, space->task_bits);
}

typedef struct {
  const BlockSpace *space;
  const DoubleSweep *sweep;
  double *table;
  const BlockTerms *limbs;
  Levels rows;
} Run;

/* Uses the block after `divisors`. False if one of them is too small for the limbs. */
static bool find_divisors(const Run *run, Subset first, double *divisors) {
  const BlockSteps *const steps = run->space->steps;
  const SplitTerms *const split = &run->sweep->divisors->split;
  const size_t length = run->space->block_length;
  steps->sum_terms(length, divisors, &run->limbs[0], first);
  for (int limb = 1; limb < split->limbs; limb++) {
    steps->sum_terms(length, divisors + length, &run->limbs[limb], first);
    steps->add_multiple(length, divisors, 1, divisors + length);
  }
  if (first == 0) divisors[0] = INFINITY;
  const bool enough = split->limbs == 1 || steps->all_reach(length, divisors, split->least);
  if (first == 0) divisors[0] = split->numerator; /* the empty set is not divided */
  return enough;
}

/* The starting weights, and the values of the neighbours in other blocks. */
static void gather(const Run *run, Subset first, Subset changed, double *block) {
  const DoubleSweep *const sweep = run->sweep;
  const size_t length = run->space->block_length;
  const double *sources[SUBSETS_MOST_MEMBERS];
  int count = 0;
  if (sweep->start == START_FROM_TABLE) sources[count++] = run->table + first;
  for (Subset rest = changed; rest; rest &= rest - 1)
    sources[count++] = run->table + (first ^ (rest & -rest));
  run->space->steps->add(length, block, sources, count);
  if (sweep->start == START_AT_ONE_SET && changed == 0) block[sweep->backward ? length - 1 : 0] = 1;
  if (sweep->start == START_FROM_PRODUCTS)
    run->space->steps->add_multiple(length, block, product_of_members(sweep->factors, first),
                                    sweep->low_products);
}

/* Blocks and tasks are named by the members in which they differ from the start. */
static SweepOutcome do_task(const Run *run, size_t task, double *work) {
  const BlockSpace *const space = run->space;
  const DoubleSweep *const sweep = run->sweep;
  const size_t length = space->block_length, sets = (size_t)1 << space->size;
  const size_t span = sets >> space->task_bits;
  double *const block = work, *const divisors = work + length;
  double *const sums = work + WORK_BLOCKS * length;
  if (sweep->visitor) memset(sums, 0, sweep->visitor->count * sizeof *sums);
  feclearexcept(RANGE_FLAGS);
  for (size_t changed = task * span; changed < (task + 1) * span; changed += length) {
    const Subset first = (Subset)(sweep->backward ? sets - length - changed : changed);
    gather(run, first, (Subset)changed, block);
    if (!find_divisors(run, first, divisors)) return SWEEP_NEEDS_LIMBS;
    space->steps->solve(length, block, divisors, sweep->divisors->split.numerator, &run->rows,
                        sweep->backward);
    if (sweep->visitor)
      sweep->visitor->visit(sweep->visitor,
                            &(BlockVisit){first, run->table + first, block, divisors, sums});
    memcpy(run->table + first, block, length * sizeof *block);
  }
  return fetestexcept(RANGE_FLAGS) ? SWEEP_OUT_OF_RANGE : SWEEP_DONE;
}

/* Tasks hand in their sums and outcomes in order, so that neither depends on timing. */
static SweepOutcome do_tasks(const Run *run, double *all_work, size_t work_length) {
  const BlockSpace *const space = run->space;
  BlockVisitor *const visitor = run->sweep->visitor;
  _Atomic SweepOutcome first_failure = SWEEP_DONE;
  Levels tasks;
  levels_fill(&tasks, space->task_bits);
  Stages stages = {0};
#pragma omp parallel num_threads(space->threads)
  {
    double *const work = all_work + work_length * (size_t)omp_get_thread_num();
    const double *const sums = work + WORK_BLOCKS * space->block_length;
    StageCursor cursor = {&stages};
    for (int level = 0; level <= space->task_bits; level++)
      for (size_t task; stage_next(&cursor, levels_width(&tasks, level), &task);) {
        SweepOutcome outcome = first_failure;
        if (outcome == SWEEP_DONE) outcome = do_task(run, levels_set(&tasks, level, task), work);
        stage_await_turn(&cursor);
        if (first_failure != SWEEP_DONE) continue;
        first_failure = outcome;
        for (size_t s = 0; visitor && s < visitor->count; s++) visitor->totals[s] += sums[s];
      }
  }
  return first_failure;
}

static BlockTerms *limbs_new(const Divisors *divisors) {
  const SplitTerms *const split = &divisors->split;
  BlockTerms *const limbs = MEMORY_NEW(BlockTerms, (size_t)split->limbs);
  for (size_t limb = 0; limb < (size_t)split->limbs; limb++) {
    limbs[limb] = (BlockTerms){divisors->members, split->parts + limb * split->count, split->count,
                               divisors->rule, 0};
    for (size_t t = 0; t < split->count; t++) limbs[limb].total += limbs[limb].parts[t];
  }
  return limbs;
}

SweepOutcome double_sweep(const BlockSpace *space, const DoubleSweep *sweep, double *table) {
  if (sweep->divisors->split.limbs == 0) return SWEEP_OUT_OF_RANGE;
  BlockTerms *const limbs = limbs_new(sweep->divisors);
  Run run = {space, sweep, .limbs = limbs};
  run.table = table;
  levels_fill(&run.rows, __builtin_ctzll(space->block_length) - LANE_BITS);
  const size_t sums = sweep->visitor ? sweep->visitor->count : 0;
  for (size_t s = 0; s < sums; s++) sweep->visitor->totals[s] = 0;
  const size_t work_length = WORK_BLOCKS * space->block_length + (sums / LANES + 1) * LANES;
  double *const work = PAGES_NEW(double, work_length *(size_t)space->threads);
  SweepOutcome outcome = do_tasks(&run, work, work_length);
  for (size_t s = 0; s < sums && outcome == SWEEP_DONE; s++)
    if (!(sweep->visitor->totals[s] < LARGEST_TOTAL)) outcome = SWEEP_OUT_OF_RANGE;
  free(work);
  free(limbs);
  return outcome;
}
