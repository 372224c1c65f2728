#include "solver/numeric/moments.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(moments, .init = real_prepare_thread);

static void assert_moment(Distribution distribution, int order, double expected) {
  Arena arena = {0};
  const Real moment = distribution_moment((Calculator){&arena, 127}, &distribution, order);
  cr_assert_geq(real_accuracy(moment), 100);
  cr_assert_float_eq(real_to_double(moment), expected, 1e-13 * expected, "kind %d, order %d",
                     distribution.kind, order);
  arena_free(&arena);
}

static Distribution of_mean_two(DistributionKind kind, Real shape) {
  return (Distribution){.kind = kind, .mean = real_integer(2), .shape = shape};
}

Test(moments, agree_with_the_textbook_parameters) {
  const Real half = real_fraction(1, 2), points[] = {real_integer(1), real_integer(3)};
  for (int k = 1; k <= 4; k++) {
    assert_moment(of_mean_two(DISTRIBUTION_EXPONENTIAL, half), k, tgamma(k + 1) * pow(2, k));
    assert_moment(of_mean_two(DISTRIBUTION_DETERMINISTIC, half), k, pow(2, k));
    const double gamma = tgamma(4 + k) / tgamma(4) * pow(0.5, k);
    assert_moment(of_mean_two(DISTRIBUTION_ERLANG, real_integer(4)), k, gamma);
    assert_moment(of_mean_two(DISTRIBUTION_GAMMA, half), k, gamma);
    const double spread = log(1.25), centre = log(2) - spread / 2;
    assert_moment(of_mean_two(DISTRIBUTION_LOGNORMAL, half), k,
                  exp(k * centre + k * k * spread / 2));
    const double p = (1 + sqrt(0.8)) / 2;
    assert_moment(of_mean_two(DISTRIBUTION_HYPEREXPONENTIAL, real_integer(3)), k,
                  tgamma(k + 1) * (pow(p, 1 - k) + pow(1 - p, 1 - k)));
    assert_moment(of_mean_two(DISTRIBUTION_PARETO, real_integer(5)), k, 5 * pow(1.6, k) / (5 - k));
    assert_moment(of_mean_two(DISTRIBUTION_WEIBULL, half), k, tgamma(1 + 2 * k));
    assert_moment(of_mean_two(DISTRIBUTION_WEIBULL, real_integer(3)), k,
                  pow(2 / tgamma(4. / 3), k) * tgamma(1 + k / 3.));
    Distribution listed = {DISTRIBUTION_UNIFORM, real_integer(2), half, points, 2};
    assert_moment(listed, k, (pow(3, k + 1) - 1) / (2 * k + 2));
    listed.kind = DISTRIBUTION_EMPIRICAL;
    assert_moment(listed, k, (pow(3, k) + 1) / 2);
  }
}

Test(moments, end_at_a_pareto_shape) {
  const Distribution pareto = of_mean_two(DISTRIBUTION_PARETO, real_integer(3));
  cr_assert(distribution_has_moment(&pareto, 2));
  cr_assert_not(distribution_has_moment(&pareto, 3));
}
