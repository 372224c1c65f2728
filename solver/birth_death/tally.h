/* The law of a sum of independent counts, with every value from some top on taken together. Only
 * positive numbers are added, so a tiny tail keeps its digits. */
#pragma once

#include "solver/birth_death/law.h"
#include "solver/numeric/scalar.h"

typedef struct {
  const Arithmetic *arithmetic;
  int64_t top, last; /* last <= top is the greatest value that it can have */
  Scalar *chances;
} Tally;

/* Surely 0. The top is at least 1. */
Tally tally_new(const Arithmetic *arithmetic, int64_t top);
void tally_free(Tally *tally);

/* Adds `copies` counts, each 1 with the chance `one` and else 0. */
void tally_add_flags(Tally *tally, Real zero, Real one, int64_t copies);
/* Adds `copies` counts, each with this law, whose weights are the powers of `ratio`. */
void tally_add_geometric(Tally *tally, Law *law, Real ratio, int64_t copies);

/* The multiplications that adding counts of at most `most` takes. Updates the greatest value. */
double tally_products(double top, double *last, double most, double copies);

Process tally_process(const Tally *tally, Arena *arena);
