/* Vector steps on a block: the doubles of all the sets that agree in their high members.
 * A block is 2^3, 2^6 or 2^9 rows of eight lanes, so the three lowest members choose the lane. */
#pragma once

#include "solver/balanced/subsets/levels.h"
#include "solver/balanced/subsets/sweeps.h"
#include "solver/numeric/vector_level.h"

enum { LANE_BITS = 3, LANES = 1 << LANE_BITS };

/* One limb of a sum of terms. */
typedef struct {
  const Subset *members;
  const double *parts;
  size_t count;
  TermRule rule;
  double total; /* of the parts */
} BlockTerms;

/* Each takes the number of doubles in a block. `first` is the least set of the block. */
typedef struct {
  /* out[S] = the sum of the terms that count in S */
  void (*sum_terms)(size_t length, double *out, const BlockTerms *terms, Subset first);
  bool (*all_reach)(size_t length, const double *block, double least);
  /* out = the sum of `count` blocks */
  void (*add)(size_t length, double *out, const double *const *blocks, int count);
  /* block[S] = (block[S] + the sum of its neighbours before it) * (numerator / divisors[S]) */
  void (*solve)(size_t length, double *block, const double *divisors, double numerator,
                const Levels *rows, bool backward);
  void (*multiply)(size_t length, double *out, const double *a, const double *b);
  /* out += factor * block */
  void (*add_multiple)(size_t length, double *out, double factor, const double *block);
  double (*dot)(size_t length, const double *a, const double *b);
  /* For each query q, adds to the eight `sums` from 8q the values of the sets that hold members[q],
   * or would with the three lowest members added: see lanes_holding. Uses up the block. */
  void (*sum_holding)(size_t length, double *sums, double *block, const Subset *members,
                      size_t count, Subset first);
  /* Likewise for the sets that meet members[q], in all eight lanes. Uses up two blocks. */
  void (*sum_meeting)(size_t length, double *sums, double *block, const Subset *members,
                      size_t count, Subset first);
} BlockSteps;

extern const BlockSteps BLOCK_STEPS_PORTABLE, BLOCK_STEPS_AVX2, BLOCK_STEPS_AVX512;

/* The total of one query's eight sums, over the lanes that hold its lowest members. */
static inline double lanes_holding(const double *sums, Subset members) {
  double total = 0;
  for (Subset lane = 0; lane < LANES; lane++)
    if (!(members % LANES & ~lane)) total += sums[lane];
  return total;
}
