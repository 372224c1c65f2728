/* A chain's rate as a formula over machine fractions, evaluated a block of states at a time.
 * It is a shortcut only: wherever it gives up, the general evaluator has the last word. */
#pragma once

#include "compiler/evaluate/evaluate.h"

typedef struct RateFormula RateFormula;

/* With `has_state`, the context's innermost variable is the state. Never NULL. */
const RateFormula *rate_formula_compile(const Context *context, const Expr *expr, bool has_state);

/* The dimension of its values that are not 0. */
int rate_formula_time_power(const RateFormula *formula);

/* See ChainRates.fill. */
void rate_formula_fill(const RateFormula *formula, int64_t first, size_t count, Fraction *out);
