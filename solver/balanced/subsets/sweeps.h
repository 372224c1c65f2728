/* The pieces of a recursion over subsets, in any arithmetic. A table has 2^size Scalars, indexed
 * by Subset. With the rates as weights and the gaps as divisors:
 *   forward from 1 at the empty set gives Z(S);
 *   backward from 1 at the full set gives B(S), and the walk visits S with probability
 *   B(S) gap(S) Z(S) / Z(all). Starting from w(S) on every set, it visits S with weight
 *   B(S) gap(S) Z(S), having started in each T with weight w(T) Z(T). */
#pragma once

#include "solver/balanced/subsets/subsets.h"
#include "solver/numeric/scalar.h"

typedef struct {
  const Arithmetic *arithmetic;
  int size; /* the number of members */
  int threads;
} SubsetSpace;

static inline size_t subsets_count(const SubsetSpace *space) {
  return (size_t)1 << space->size;
}

typedef struct {
  Subset members;
  Real value; /* exact, of either sign */
} SubsetTerm;

typedef enum {
  TERMS_WITHIN,  /* a term counts in the sets that hold all its members */
  TERMS_MEETING, /* in those that hold any */
} TermRule;

/* table[S] = the sum of the terms that count in S, formed exactly before it is rounded. */
void subsets_exact_sums(const SubsetSpace *space, const SubsetTerm *terms, size_t count,
                        TermRule rule, Scalar *table);
/* Likewise, capacity less traffic for each set of the cluster's side. */
void subsets_gaps(const SubsetSpace *space, const SubsetCluster *cluster, Scalar *gaps);

/* Both sweeps work in place, on a table that holds the starting weights. They divide at every set
 * but the empty one. `weights` has one Scalar for each member, or is NULL for all 1. */

/* table[S] = (table[S] + the sum over k in S of weights[k] table[S - k]) / divisors[S] */
void subsets_forward(const SubsetSpace *space, const Scalar *weights, const Scalar *divisors,
                     Scalar *table);
/* table[S] = (table[S] + the sum over k not in S of weights[k] table[S + k]) / divisors[S] */
void subsets_backward(const SubsetSpace *space, const Scalar *weights, const Scalar *divisors,
                      Scalar *table);

/* table[S] = the sum of table[T] over the T that hold S */
void subsets_sum_supersets(const SubsetSpace *space, Scalar *table);

/* The expected size of the numbers in a table, for arithmetic_seconds and arithmetic_bytes. */
double subsets_rational_bits(const SubsetCluster *cluster);
