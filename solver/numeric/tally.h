/* Many sums at once, whose terms come in any order. Each is added in pairs, as by real_sum. */
#pragma once

#include "compiler/real.h"

typedef struct {
  size_t key;
  Real value;
} TallyTerm;
typedef LIST_OF(TallyTerm) Tally;

/* The total for each key below `key_count`; 0 where there is no term. */
Real *tally_totals(Calculator calculator, const Tally *tally, size_t key_count);
