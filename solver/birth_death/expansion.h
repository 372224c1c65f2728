/* Parts of a Poisson or negative binomial series whose first term is 1. */
#pragma once

#include "solver/birth_death/growth.h"
#include "solver/numeric/arithmetic.h"

typedef struct {
  const Arithmetic *arithmetic; /* not rational */
  Calculator calculator;
  Growth growth;
  Real mean, log_total;
} Expansion;

/* mean^i / i!, for an exact mean that may be 0. */
Expansion expansion_poisson(const Arithmetic *arithmetic, Arena *arena, Real mean);
/* shape (shape + 1) ... (shape + i - 1) (1 - e^-decay)^i / i!. The functions below need a shape of
 * at least 1, or else a state of 0. */
Expansion expansion_negative_binomial(const Arithmetic *arithmetic, Arena *arena, Real shape,
                                      Real decay);

Real expansion_term(const Expansion *series, int64_t state);

/* These two are times e^-discount, since the whole sum may be too large to hold. */

/* The sum of the terms before `state`. */
Real expansion_head(const Expansion *series, int64_t state, Real discount);
/* The sum of the terms from `state` on, over the first of them. */
Real expansion_tail_factor(const Expansion *series, int64_t state, Real discount);
