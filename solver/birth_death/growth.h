/* How a state's weight compares with that of the state below it. */
#pragma once

#include "compiler/ir.h"

/* base + slope * n, with an exact base and a slope of -1, 0 or 1. */
typedef struct {
  Real base;
  int slope;
} Affine;

typedef enum { GROWTH_FORMULA, GROWTH_RATES, GROWTH_WEIGHTS } GrowthKind;

/* Step n is weight(n + 1) / weight(n): the birth rate at n over the death rate at n + 1. */
typedef struct {
  GrowthKind kind;
  Real factor; /* a formula is factor * top(n) / bottom(n), and never rises with n */
  Affine top, bottom;
  const ChainRates *rates;
  const Real *weights; /* positive, and indexed by state */
} Growth;

static inline Affine affine_constant(void) {
  return (Affine){real_integer(1), 0};
}
static inline Growth growth_formula(Real factor, Affine top, Affine bottom) {
  return (Growth){.kind = GROWTH_FORMULA, .factor = factor, .top = top, .bottom = bottom};
}
static inline Growth growth_geometric(Real ratio) {
  return growth_formula(ratio, affine_constant(), affine_constant());
}
/* factor * top(n) / (n + 1): a Poisson, binomial or negative binomial law. */
static inline Growth growth_counting(Real factor, Affine top) {
  return growth_formula(factor, top, (Affine){real_integer(1), 1});
}
static inline bool growth_is_geometric(const Growth *growth) {
  return growth->kind == GROWTH_FORMULA && growth->top.slope == 0 && growth->bottom.slope == 0;
}

/* The rest is for formulas. */

Real affine_at(Calculator calculator, Affine affine, int64_t n);
Real growth_at(Calculator calculator, const Growth *growth, int64_t step);

/* The first state from `first` on whose weight is at least the next one's; UNLIMITED if there is
 * none in reach. With an inexact factor it may be slightly off. */
int64_t growth_peak(Calculator calculator, const Growth *growth, int64_t first);

/* How many steps from `near` toward `far`, along which the weights fall, leave a remainder of about
 * 2^-bits. At most the distance. An estimate, on which no error bound rests. */
int64_t growth_reach(Calculator calculator, const Growth *growth, int64_t near, int64_t far,
                     double bits);

/* weight(to) / weight(from), from the logarithm of the gamma function. */
Real growth_by_gamma(Calculator calculator, const Growth *growth, int64_t from, int64_t to);

static inline int64_t distance_between(int64_t a, int64_t b) {
  return a < b ? b - a : a - b;
}
static inline int64_t clamped(int64_t value, int64_t low, int64_t high) {
  if (value < low) return low;
  return value > high ? high : value;
}
static inline int64_t lesser(int64_t a, int64_t b) {
  return a < b ? a : b;
}
static inline int64_t greater(int64_t a, int64_t b) {
  return a > b ? a : b;
}
