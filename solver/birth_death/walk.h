/* Sums of weights along a row of states, relative to the weight of the first. */
#pragma once

#include "solver/birth_death/growth.h"
#include "solver/numeric/arithmetic.h"

enum { MOST_MOMENTS = 3 };

typedef struct {
  const Arithmetic *arithmetic;
  Calculator calculator;
  int moments;     /* how many of a Walk's sums are wanted */
  bool irrational; /* set when rational arithmetic meets a rate that it cannot hold */
} Walker;

typedef struct {
  Real sums[MOST_MOMENTS]; /* of weight * C(d, k), where d is the distance from the first state */
  /* Of a chain only. */
  Real far;  /* the far state's weight */
  Real flow; /* walking up, the sum of weight * birth rate over the states before the far one */
} Walk;

/* From `near` to `far`, which may be UNLIMITED. A formula's weights must not rise on the way, or
 * the bound on what is cut off may be infinite. Only a chain may leave the far state out. */
Walk walk_sums(Walker *walker, const Growth *growth, int64_t near, int64_t far, bool counts_far);

/* weight(to) / weight(from) */
Real walk_ratio(Walker *walker, const Growth *growth, int64_t from, int64_t to);

/* The steps that walk_sums takes one at a time, and the seconds that each of the two takes, but for
 * the growth of rationals. */
int64_t walk_length(const Walker *walker, const Growth *growth, int64_t near, int64_t far);
double walk_step_seconds(const Arithmetic *arithmetic, const Growth *growth);
double walk_ratio_seconds(const Arithmetic *arithmetic, const Growth *growth, int64_t distance);
