/* Euler's summation of an alternating series of values of a phase graph's transform. */
#pragma once

#include "solver/numeric/scalar.h"

/* The first `plain` terms are taken whole, and term plain + j with the weight P(B > j), where B
 * counts the heads of `smoothed` fair coins. */
typedef struct {
  size_t plain, smoothed;
  double error_bits; /* what is left out is below 2^-this of the largest possible term */
} EulerRule;

/* About the fewest terms for that error, where a walk meets at most `depth` exponential phases. */
EulerRule euler_rule(double error_bits, double depth);

/* Likewise for a count at 2^log2_point, where each phase may have a factor z. It falls short of the
 * error asked for unless the point is several times the depth. */
EulerRule euler_rule_with_delays(double error_bits, double depth, double log2_point);

/* The weights of the terms in turn. */
typedef struct {
  EulerRule rule;
  size_t term;
  mpz_t binomial, rest;
  Scalar *unit;
} EulerWeights;

EulerWeights euler_weights_new(const Arithmetic *arithmetic, EulerRule rule);
void euler_weights_next(const Arithmetic *arithmetic, EulerWeights *weights, Scalar *out);
void euler_weights_free(const Arithmetic *arithmetic, EulerWeights *weights);
