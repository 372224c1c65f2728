/* Parts of a Poisson or negative binomial series whose first term is 1. */
#pragma once

#include "solver/birth_death/growth.h"
#include "solver/numeric/arithmetic.h"

typedef struct {
  const Arithmetic *arithmetic; /* not rational */
  Calculator calculator;
  Growth growth;
  Real mean, log_total;
} Series;

/* mean^i / i!, for an exact mean that may be 0. */
Series series_poisson(const Arithmetic *arithmetic, Arena *arena, Real mean);
/* shape (shape + 1) ... (shape + i - 1) (1 - e^-decay)^i / i!. The functions below need a shape of
 * at least 1, or else a state of 0. */
Series series_negative_binomial(const Arithmetic *arithmetic, Arena *arena, Real shape, Real decay);

Real series_term(const Series *series, int64_t state);
/* The sum of the terms before `state`. */
Real series_head(const Series *series, int64_t state);
/* The sum of the terms from `state` on, over the first of them. */
Real series_tail_factor(const Series *series, int64_t state);
