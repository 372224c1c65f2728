/* The law of a sum of independent counts, with every value from some top on taken together. Only
 * positive numbers are added, so a tiny tail keeps its digits. */
#pragma once

#include "solver/birth_death/law.h"
#include "solver/numeric/scalar.h"

typedef struct {
  const Arithmetic *arithmetic;
  int64_t top, last; /* last <= top is the greatest value that it can have */
  Scalar *chances;
} CountSum;

/* Surely 0. The top is at least 1. */
CountSum count_sum_new(const Arithmetic *arithmetic, int64_t top);
void count_sum_free(CountSum *total);

/* Adds `copies` counts, each 1 with the chance `one` and else 0. */
void count_sum_add_flags(CountSum *total, Real zero, Real one, int64_t copies);
/* Adds `copies` counts, each with this law, whose weights are the powers of `ratio`. */
void count_sum_add_geometric(CountSum *total, Law *law, Real ratio, int64_t copies);

/* The multiplications that adding counts of at most `most` takes. Updates the greatest value. */
double count_sum_products(double top, double *last, double most, double copies);

Process count_sum_process(const CountSum *total, Arena *arena);
