/* The sweeps of sweeps.h in plain doubles, with weights of 1: vectorised and threaded, and the same
 * to the bit at every width and thread count. Divisors are formed a block at a time and not kept.
 */
#pragma once

#include "solver/balanced/subsets/block_steps.h"
#include "solver/numeric/split_terms.h"

enum { DOUBLE_SWEEP_LEAST_MEMBERS = 6 };

typedef struct {
  int size, threads;
  const BlockSteps *steps;
  size_t block_length;
  int task_bits; /* the highest members, whose sets are shared among the threads */
} BlockSpace;

BlockSpace block_space(int size, int threads, VectorLevel level);

/* For each set, the sum of the terms that count in it, over 2^exponent. It must be positive at
 * every set but the empty one. */
typedef struct {
  const Subset *members;
  const Real *values;
  TermRule rule;
  long exponent;
  SplitTerms split; /* with no limbs, doubles will not do */
} Divisors;

Divisors divisors_new(const SubsetTerm *terms, size_t count, TermRule rule, long exponent,
                      Arena *arena);
/* Takes more limbs. False if there is no room for them. */
bool divisors_refine(Divisors *divisors, Arena *arena);

/* A block that a sweep has just solved. */
typedef struct {
  Subset first;
  const double *before; /* what the table held there */
  const double *after;
  double *spare; /* two blocks */
  double *sums;  /* to add to */
} BlockVisit;

/* Gathers sums over all blocks, in a fixed order. Embed it first in a struct with its context. */
typedef struct BlockVisitor BlockVisitor;
struct BlockVisitor {
  void (*visit)(const BlockVisitor *visitor, const BlockVisit *block);
  size_t count;
  double *totals; /* set by the sweep */
};

typedef enum {
  START_AT_ONE_SET, /* 1 at the empty set going forward, or at the full set going backward */
  START_FROM_TABLE,
  START_FROM_PRODUCTS, /* on every set, the product of its members' factors */
} SweepStart;

typedef struct {
  bool backward;
  SweepStart start;
  const double *factors, *low_products; /* for START_FROM_PRODUCTS; the latter is the first block */
  const Divisors *divisors;
  BlockVisitor *visitor; /* or NULL */
} DoubleSweep;

typedef enum {
  SWEEP_DONE,
  SWEEP_OUT_OF_RANGE, /* something overflowed or underflowed, in the visitor too */
  SWEEP_NEEDS_LIMBS,  /* refine the divisors, and start again */
} SweepOutcome;

/* The table has 2^size doubles from pages_new. Unless the sweep is done it is left spoilt. */
SweepOutcome double_sweep(const BlockSpace *space, const DoubleSweep *sweep, double *table);

/* The roundings that a sweep adds to those of its starting weights. */
double sweep_roundings(int size, int divisor_roundings);
/* The roundings that gathering adds to what a visitor adds to a sum, once for each block. */
double visitor_roundings(const BlockSpace *space);

static inline double product_of_members(const double *factors, Subset set) {
  double product = 1;
  for (; set; set &= set - 1) product *= factors[__builtin_ctz(set)];
  return product;
}
