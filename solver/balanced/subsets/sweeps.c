#include "solver/balanced/subsets/sweeps.h"

#include "solver/balanced/kernel_common.h"
#include "solver/balanced/subsets/levels.h"
#include "solver/numeric/whole_terms.h"
#include "support/stages.h"

#include <omp.h>
#include <stdlib.h>

enum {
  MOST_TASK_BITS = 7,
  SUM_BLOCK_BITS = 10,
  PAIRS_IN_A_TASK = 1024,
  TYPICAL_RATIONAL_BITS = 500,
};

static int threads_for(const SubsetSpace *space) {
  const double steps = (double)subsets_count(space) * space->size / 2;
  return kernel_threads(space->threads,
                        steps * arithmetic_seconds(space->arithmetic, TYPICAL_RATIONAL_BITS));
}

/* Exact sums */

typedef struct {
  const SubsetTerm *terms;
  WholeTerms whole;
  int block_bits;
} Summing;

/* sums[low] = the sum of the terms within the set first + low */
static void sum_block(const Summing *summing, size_t first, mpz_t *sums) {
  const size_t count = (size_t)1 << summing->block_bits, last = first + count - 1;
  for (size_t low = 0; low < count; low++) mpz_set_ui(sums[low], 0);
  for (size_t t = 0; t < summing->whole.count; t++) {
    const size_t members = summing->terms[t].members, low = members & (count - 1);
    if (!(members & ~last)) mpz_add(sums[low], sums[low], summing->whole.values[t]);
  }
  for (size_t bit = 1; bit < count; bit *= 2)
    for (size_t low = bit; low < count; low = (low + 1) | bit)
      if (mpz_sgn(sums[low - bit])) mpz_add(sums[low], sums[low], sums[low - bit]);
}

static WholeTerms whole_values(const Arithmetic *arithmetic, const SubsetTerm *terms,
                               size_t count) {
  Real *const values = MEMORY_NEW(Real, count);
  for (size_t t = 0; t < count; t++) values[t] = terms[t].value;
  const WholeTerms whole = whole_terms_new(arithmetic, values, count);
  free(values);
  return whole;
}

void subsets_exact_sums(const SubsetSpace *space, const SubsetTerm *terms, size_t count,
                        TermRule rule, Scalar *table) {
  Summing summing = {terms, whole_values(space->arithmetic, terms, count),
                     space->size < SUM_BLOCK_BITS ? space->size : SUM_BLOCK_BITS};
  const size_t block = (size_t)1 << summing.block_bits, sets = subsets_count(space);
  const int threads = threads_for(space);
  mpz_t *const all_sums = integers_new(block * (size_t)threads);
  mpz_t total;
  mpz_init(total);
  for (size_t t = 0; t < count; t++) mpz_add(total, total, summing.whole.values[t]);
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (size_t first = 0; first < sets; first += block) {
    real_prepare_thread();
    mpz_t *const sums = all_sums + block * (size_t)omp_get_thread_num();
    sum_block(&summing, first, sums);
    for (size_t low = 0; low < block; low++) {
      /* A term meets a set unless it is within the complement. */
      if (rule == TERMS_MEETING) mpz_sub(sums[low], total, sums[low]);
      const size_t set = rule == TERMS_MEETING ? sets - 1 - first - low : first + low;
      whole_terms_round(&summing.whole, &table[set], sums[low]);
    }
  }
  mpz_clear(total);
  integers_free(all_sums, block * (size_t)threads);
  whole_terms_free(&summing.whole);
}

/* Sweeps */

typedef struct {
  const Arithmetic *arithmetic;
  const Scalar *weights, *divisors;
  Scalar *table;
  size_t start; /* the set where it begins */
} Sweep;

/* Each set is named by the members in which it differs from the start. */
static void sweep_range(const Sweep *sweep, size_t from, size_t to) {
  const Arithmetic *const arithmetic = sweep->arithmetic;
  for (size_t changed = from; changed < to && !deadline_stops(arithmetic->deadline, changed);
       changed++) {
    const size_t set = changed ^ sweep->start;
    Scalar *const out = &sweep->table[set];
    for (size_t rest = changed; rest; rest &= rest - 1) {
      const int member = __builtin_ctzll(rest);
      const Scalar *const before = &sweep->table[set ^ (size_t)1 << member];
      if (sweep->weights)
        scalar_add_product(arithmetic, out, &sweep->weights[member], before);
      else
        scalar_add(arithmetic, out, out, before);
    }
    if (set) scalar_div(arithmetic, out, out, &sweep->divisors[set]);
  }
}

static void sweep_all(const SubsetSpace *space, const Sweep *sweep) {
  const int threads = threads_for(space);
  if (threads == 1) {
    sweep_range(sweep, 0, subsets_count(space));
    return;
  }
  const int task_bits = space->size < MOST_TASK_BITS ? space->size : MOST_TASK_BITS;
  const size_t length = subsets_count(space) >> task_bits;
  Levels tasks;
  levels_fill(&tasks, task_bits);
  Stages stages = {0};
#pragma omp parallel num_threads(threads)
  {
    real_prepare_thread();
    StageCursor cursor = {&stages};
    for (int level = 0; level <= task_bits; level++)
      for (size_t task; stage_next(&cursor, levels_width(&tasks, level), &task);) {
        const size_t from = levels_set(&tasks, level, task) * length;
        sweep_range(sweep, from, from + length);
      }
  }
}

void subsets_forward(const SubsetSpace *space, const Scalar *weights, const Scalar *divisors,
                     Scalar *table) {
  sweep_all(space, &(Sweep){space->arithmetic, weights, divisors, table, 0});
}

void subsets_backward(const SubsetSpace *space, const Scalar *weights, const Scalar *divisors,
                      Scalar *table) {
  sweep_all(space, &(Sweep){space->arithmetic, weights, divisors, table, subsets_count(space) - 1});
}

void subsets_sum_supersets(const SubsetSpace *space, Scalar *table) {
  const size_t pairs = subsets_count(space) / 2;
  const size_t length = pairs < PAIRS_IN_A_TASK ? pairs : PAIRS_IN_A_TASK;
  Stages stages = {0};
#pragma omp parallel num_threads(threads_for(space))
  {
    real_prepare_thread();
    StageCursor cursor = {&stages};
    for (size_t bit = 1; bit <= pairs; bit *= 2)
      for (size_t task; stage_next(&cursor, pairs / length, &task);)
        for (size_t pair = task * length; pair < (task + 1) * length; pair++) {
          Scalar *const without = &table[pair + (pair & ~(bit - 1))];
          scalar_add(space->arithmetic, without, without, without + bit);
        }
  }
}
