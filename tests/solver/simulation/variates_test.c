#include "solver/simulation/alias.h"
#include "solver/simulation/jobs/elementary.h"
#include "solver/simulation/jobs/variates.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <Random123/philox.h>
#include <criterion/criterion.h>
#include <math.h>

enum { DRAWS = 400000 };

Test(variates, bits_are_philox_of_seed_stream_and_position) {
  uint32_t words[2 * RANDOM_BLOCK_WORDS];
  random_fill((RandomKey){0x500000007, 0x300000002}, (UINT64_C(1) << 28) - 1, 2, words);
  for (uint32_t lane = 0; lane < 16; lane++) {
    const philox4x32_ctr_t expected =
        philox4x32(((philox4x32_ctr_t){{lane, 1, 2, 3}}), ((philox4x32_key_t){{7, 5}}));
    for (uint32_t j = 0; j < 4; j++)
      cr_assert_eq(words[RANDOM_BLOCK_WORDS + 16 * j + lane], expected.v[j]);
  }
}

Test(variates, elementary_functions_match_the_library) {
  Random random = {1};
  for (int i = 0; i < 20000; i++) {
    const double x = 1400 * random_unit(&random) - 700, angle = x / 700 * M_PI_2,
                 near_one = 1 + x * 1e-9;
    cr_assert(fabs(elementary_exp(x) / exp(x) - 1) < 2e-13 &&
                  fabs(elementary_sin(angle) - sin(angle)) < 1e-13 &&
                  fabs(elementary_log(exp(x)) - x) < 3e-13 &&
                  fabs(elementary_log(near_one) / log(near_one) - 1) < 1e-14,
              "%g", x);
  }
  cr_assert_eq(elementary_exp(-710), 0);
  cr_assert_eq(elementary_exp(-4e13), 0);
}

static double gamma_below(double shape, double x) {
  double term = exp(shape * log(x) - x - lgamma(shape + 1)), sum = 0;
  for (int k = 1; k < 500; k++) {
    sum += term;
    term *= x / (shape + k);
  }
  return sum;
}

static double hyperexponential_below(double square, double x) {
  const double p = (1 + sqrt((square - 1) / (square + 1))) / 2;
  return 1 - p * exp(-2 * p * x) - (1 - p) * exp(-2 * (1 - p) * x);
}

/* P(X <= x), for a law of mean 1. */
static double below(const Distribution *law, double x) {
  const double shape = real_is_exact(law->shape) ? real_to_double(law->shape) : 0,
               square = shape * shape;
  switch (law->kind) {
  case DISTRIBUTION_ERLANG: return gamma_below(shape, shape * x);
  case DISTRIBUTION_GAMMA: return gamma_below(1 / square, x / square);
  case DISTRIBUTION_LOGNORMAL:
    return erfc(-(log(x) + log1p(square) / 2) / sqrt(2 * log1p(square))) / 2;
  case DISTRIBUTION_HYPEREXPONENTIAL: return hyperexponential_below(square, x);
  case DISTRIBUTION_PARETO: return fmax(1 - pow((shape - 1) / shape / x, shape), 0);
  case DISTRIBUTION_WEIBULL: return -expm1(-pow(x * tgamma(1 + 1 / shape), shape));
  case DISTRIBUTION_UNIFORM: return fmin(fmax(x - 0.5, 0), 1);
  case DISTRIBUTION_EMPIRICAL: return (1 + 2 * (x >= 0.5) + (x >= 3)) / 4.0;
  case DISTRIBUTION_DETERMINISTIC: return x >= 1;
  default: return -expm1(-x);
  }
}

Test(variates, each_law_has_its_distribution_function) {
  static const char *const LAWS[] = {
      "exponential(2)",  "deterministic(2)",  "erlang(2, 5)",           "gamma(2, 0.8)",
      "gamma(2, 3)",     "lognormal(2, 1.5)", "hyperexponential(2, 4)", "pareto(2, 1.5)",
      "weibull(2, 0.5)", "weibull(2, 3)",     "uniform(1, 3)",          "empirical([0, 1, 1, 6])"};
  static const double POINTS[] = {1e-6, 0.01, 0.2, 0.6, 0.9, 1.1, 1.4, 2, 4, 8, 30};
  for (size_t l = 0; l < COUNT_OF(LAWS); l++) {
    const Distribution *const law =
        &compile_model("queue q { arrivals = 0.1; service = %s }", LAWS[l])->queue.service;
    Shapes shapes = shapes_start(test_arena());
    const Sampler sampler = {shapes_add(&shapes, law, test_arena()), 1};
    Variates *const variates = variates_start(&shapes, 1, l);
    int counts[COUNT_OF(POINTS)] = {0};
    for (int i = 0; i < DRAWS; i++) {
      const double value = variates_sample(variates, sampler);
      for (size_t p = 0; p < COUNT_OF(POINTS); p++) counts[p] += value <= POINTS[p];
    }
    free(variates);
    for (size_t p = 0; p < COUNT_OF(POINTS); p++) {
      const double chance = below(law, POINTS[p]);
      cr_expect_leq(fabs(counts[p] - chance * DRAWS),
                    4.5 * sqrt(fabs(chance * (1 - chance)) * DRAWS) + 2,
                    "%s at %g: %d, for a chance of %g", LAWS[l], POINTS[p], counts[p], chance);
    }
  }
}

Test(variates, an_alias_table_gives_each_outcome_its_weight) {
  const double weights[] = {0, 5, 0.5, 0, 1, 1, 2.5};
  const Alias alias = alias_make(test_arena(), weights, COUNT_OF(weights));
  int counts[COUNT_OF(weights)] = {0};
  for (int i = 0; i < 70000; i++) counts[alias_pick(&alias, (i + 0.5) / 70000)]++;
  for (size_t k = 0; k < COUNT_OF(weights); k++) cr_expect_eq(counts[k], (int)(7000 * weights[k]));
  cr_expect_lt(alias_pick(&alias, 1 - 0x1p-53), COUNT_OF(weights));
}
