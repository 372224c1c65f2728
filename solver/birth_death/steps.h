/* A growth's steps in a row, each as a quotient, so that a walk along them need not divide. */
#pragma once

#include "solver/birth_death/growth.h"
#include "solver/numeric/scalar.h"

typedef struct {
  const Arithmetic *arithmetic;
  const Growth *growth;
  int64_t next, remaining;
  int direction;
  /* The latest step is top / bottom. Of a chain, `flow` is its birth rate times `bottom`. */
  Scalar *top, *bottom, *flow;
  bool irrational; /* rational arithmetic met a rate that it cannot hold, and took 1 for it */

  Scalar *scalars;
  bool started;
  bool small;                /* a formula whose terms are all integers that doubles hold */
  int64_t terms[2][2];       /* then its next top and bottom, and what each gains in a step */
  Fraction *births, *deaths; /* a chain's rates from step `held_first` on */
  int64_t held_first, held_count;
  Arena scratch;
} Steps;

/* `count` steps from `first`, with a direction of 1 or -1. */
void steps_open(Steps *steps, const Arithmetic *arithmetic, const Growth *growth, int64_t first,
                int direction, int64_t count);
void steps_close(Steps *steps);

void steps_take(Steps *steps);
/* Takes a step, and multiplies x by it. */
void steps_apply(Steps *steps, Scalar *x);

enum { MOST_SMALL_STEPS = 64 };

/* Integers below 2^53. */
typedef struct {
  double top[MOST_SMALL_STEPS], bottom[MOST_SMALL_STEPS], flow[MOST_SMALL_STEPS];
  int count;
} SmallSteps;

/* Takes as many steps as come in small integers, which may be none. Of a formula that is all or
 * none, so steps_take must be used only after this has taken none. */
void steps_take_small(Steps *steps, SmallSteps *out);
