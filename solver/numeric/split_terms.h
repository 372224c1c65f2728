/* Exact numbers cut into doubles that add without rounding, in any order. A sum of terms is formed
 * limb by limb, and only adding its limbs, highest first, rounds: cancellation costs nothing.
 * docs/methods/kernels.md proves the bound. */
#pragma once

#include "compiler/real.h"

typedef struct {
  size_t count;
  int limbs;           /* 0 if doubles cannot hold the terms */
  const double *parts; /* [limb * count + term], highest limb first */
  /* For any sum in which each term counts once at most, if sum >= least then numerator / sum is
   * 2^exponent / (the true sum) within so many roundings. Partial sums may count a term twice. */
  double numerator, least;
  int roundings;
} SplitTerms;

/* Takes at least `limbs`, and enough for the sum of all the terms, which must be positive. One limb
 * means that the terms are small integers over a common denominator, and nothing is cut off. */
SplitTerms split_terms(const Real *values, size_t count, long exponent, int limbs, Arena *arena);
