/* Functions of Reals that only the solvers need. */
#pragma once

#include "compiler/real.h"

/* log Gamma(x), for x >= 1. */
Real real_log_gamma(Calculator calculator, Real x);

/* About log2 |x|, however large or small x is; -INFINITY for 0, INFINITY if it is unbounded. */
double real_log2_estimate(Real x);

/* An enclosure of base^exponent that stays short, whatever the exponent. */
Real real_power_rounded(Calculator calculator, Real base, int64_t exponent);

/* e^-x to the calculator's relative precision, however large an exact x is. */
Real real_decay(Calculator calculator, Real x);

/* The bits that x's leading zeros cost in a sum with 1: 0 for |x| >= 1, and for 0 itself. */
long real_bits_below_one(Real x);

static inline Real real_complement(Calculator calculator, Real x) {
  return real_sub(calculator, real_integer(1), x);
}
static inline Real real_times(Calculator calculator, Real x, int64_t times) {
  return real_mul(calculator, x, real_integer(times));
}
static inline Real real_over(Calculator calculator, Real x, int64_t divisor) {
  return real_div(calculator, x, real_integer(divisor));
}
static inline Real real_inverse(Calculator calculator, Real x) {
  return real_div(calculator, real_integer(1), x);
}
static inline Real real_square(Calculator calculator, Real x) {
  return real_mul(calculator, x, x);
}
/* sum + a * b */
static inline Real real_add_product(Calculator calculator, Real sum, Real a, Real b) {
  return real_add(calculator, sum, real_mul(calculator, a, b));
}
