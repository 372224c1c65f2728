#include "solver/numeric/phase/euler.h"

/* In the sector that reaches θ past the vertical, each phase is at most sec θ times its value at
 * the apex. So by Cauchy's estimate the m-th difference of the terms from k on is at most
 * sec^n θ m! / (k sin θ)^m. This is log2 of that over 2^m at k = 1, for sin² θ = m / (n + m). */
static double log2_difference(double m, double n) {
  const double log2_factorial = (m + 0.5) * log2(m) - (m - 1) * M_LOG2E; /* an upper bound */
  return n / 2 * log1p(m / n) * M_LOG2E + log2_factorial - m * (1 + log2(m / (n + m)) / 2);
}

/* The sum of k^-m from K on is at most K^-m (1 + K / (m - 1)). */
static EulerRule rule_with(double smoothed, double error_bits, double depth) {
  const double log2_first = log2_difference(smoothed, depth);
  double plain = 1;
  for (int pass = 0; pass < 2; pass++)
    plain = ceil(exp2((log2_first + error_bits + log2(1 + plain / (smoothed - 1))) / smoothed));
  return (EulerRule){(size_t)plain, (size_t)smoothed,
                     smoothed * log2(plain) - log2_first - log2(1 + plain / (smoothed - 1))};
}

EulerRule euler_rule(double error_bits, double depth) {
  error_bits = fmax(error_bits, 16);
  EulerRule best = {0};
  for (int step = 3; step <= 14; step += step < 8 ? 1 : 3) {
    const EulerRule rule = rule_with(ceil(error_bits * step / 10), error_bits, depth);
    if (!best.plain || rule.plain + rule.smoothed < best.plain + best.smoothed) best = rule;
  }
  return best;
}

/* A factor z grows within the sector, so each disc has the radius of the first, K sin θ, in which
 * it is at most exp(π K sin θ / t). The differences then need not fall, but there are fewer than t.
 */
EulerRule euler_rule_with_delays(double error_bits, double depth, double log2_point) {
  EulerRule rule = euler_rule(2 * error_bits + log2_point, depth);
  const double sine = sqrt((double)rule.smoothed / (depth + (double)rule.smoothed));
  const double growth = depth * M_PI * (double)rule.plain * sine * exp2(-log2_point);
  rule.error_bits -= log2_point + growth * M_LOG2E;
  return rule;
}

EulerWeights euler_weights_new(const Arithmetic *arithmetic, EulerRule rule) {
  EulerWeights weights = {.rule = rule, .unit = scalars_new(arithmetic, 1)};
  mpz_init_set_ui(weights.binomial, 1);
  mpz_init(weights.rest);
  mpz_setbit(weights.rest, rule.smoothed);
  scalar_set_fraction(arithmetic, weights.unit, 1, 2);
  scalar_power(arithmetic, weights.unit, weights.unit, rule.smoothed);
  return weights;
}

void euler_weights_next(const Arithmetic *arithmetic, EulerWeights *weights, Scalar *out) {
  const size_t term = weights->term++;
  if (term < weights->rule.plain) {
    scalar_set_integer(arithmetic, out, 1);
    return;
  }
  const size_t heads = term - weights->rule.plain;
  mpz_sub(weights->rest, weights->rest, weights->binomial);
  mpz_mul_ui(weights->binomial, weights->binomial, weights->rule.smoothed - heads);
  mpz_divexact_ui(weights->binomial, weights->binomial, heads + 1);
  scalar_set_mpz(arithmetic, out, weights->rest);
  scalar_mul(arithmetic, out, out, weights->unit);
}

void euler_weights_free(const Arithmetic *arithmetic, EulerWeights *weights) {
  mpz_clears(weights->binomial, weights->rest, NULL);
  scalars_free(arithmetic, weights->unit, 1);
}
