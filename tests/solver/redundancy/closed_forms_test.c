#include "tests/support/specs.h"

#include <criterion/criterion.h>

#define POOLED                                                                                     \
  "cluster m { discipline = redundancy; pool n { servers = 2; rate = [1.5, 0.5] }\n"               \
  "class c { arrivals = rho; size = 2; assign = n } }\n"

static const char *const LOADS[] = {"1e-30", "0.3", "0.9", "1 - 1e-12", "1 - 1e-40"};

Test(redundancy_closed_forms, servers_that_all_jobs_share_are_one_queue) {
  static const int digits[] = {10, 17, 300};
  for (size_t i = 0; i < COUNT_OF(LOADS); i++)
    for (size_t j = 0; j < COUNT_OF(digits); j++)
      run_passing(arena_printf(test_arena(), "digits=%d", digits[j]),
                  "param rho = %s; param e = 1e-%d; param g = 1 - rho\n" POOLED
                  "expect P(m.response > 28 / g) ~ exp(-28) within e\n"
                  "expect P(m.response <= 1e-50) ~ 1 - exp(-1e-50 * g) within e\n"
                  "expect P(m.c.response > 1 / g and m.c.response <= 1.001 / g) ~\n"
                  "  exp(-1) - exp(-1.001) within e\n"
                  "expect quantile(m.response, 1 - 1e-12) ~ 12 * log(10) / g within e\n"
                  "expect quantile(m.response, 1e-20) ~ -log(1 - 1e-20) / g within e\n"
                  "expect variance(m.c.response) ~ 1 / g^2 within e\n"
                  "expect variance(m.jobs) ~ rho / g^2 within e\n"
                  "expect P(m.jobs == 3) ~ g * rho^3 within e\n"
                  "expect P(m.n[2].jobs >= 1e13) ~ exp(1e13 * log(rho)) within e\n"
                  "expect P(m.busy == 2) ~ rho within e",
                  LOADS[i], digits[j] - 1);
}

Test(redundancy_closed_forms, quantiles_of_jobs_are_exact_integers) {
  run_passing("", "param rho = 1 - 1e-12\n" POOLED
                  "expect quantile(m.jobs, 99%%) == ceil(log(0.01) / log(rho)) - 1\n"
                  "expect quantile(m.jobs, 1e-11) == 10");
  run_passing("", "param rho = 1 - 1e-40\n" POOLED "expect quantile(m.jobs, 0.5) ~ 1e40 * log(2)");
  /* Each level is met exactly. */
  run_passing("", "param rho = 0.9\n" POOLED "expect quantile(m.jobs, 0.1) == 0\n"
                  "expect quantile(m.jobs, 0.19) == 1; expect quantile(m.jobs, 1 - 0.9^40) == 39\n"
                  "expect quantile(m.busy, 0.1) == 0; expect quantile(m.busy, 0.11) == 2");
}

/* A class on one server and a class on both. The first has the transform
 * a b (c + s) / (c (a + s) (b + s)). */
Test(redundancy_closed_forms, two_servers) {
  static const char *const spare[][2] = {
      {"0.5", "1"}, {"1e-12", "1"}, {"0.5", "1e-12"}, {"1e-12", "2e-12"}};
  static const char *const flags[] = {"", "digits=40", "digits=1000"};
  static const char *const tolerances[] = {"1e-9", "1e-39", "1e-999"};
  for (size_t i = 0; i < COUNT_OF(spare); i++)
    for (size_t j = 0; j < COUNT_OF(flags); j++)
      run_passing(
          flags[j],
          "param a = %s; param b = %s; param c = 2 + a; param e = %s\n"
          "cluster m { discipline = parallel; pool n { servers = 2; rate = [1, 2] }\n"
          "class one { arrivals = 1 - a; assign = n[1] }\n"
          "class both { arrivals = c - b; assign = n } }\n"
          "param t = 20 / min(a, b)\n"
          "param late = (b * (c - a) * exp(-a * t) - a * (c - b) * exp(-b * t)) / (c * (b - a))\n"
          "expect P(m.both.response > t) ~ exp(-b * t) within e\n"
          "expect P(m.one.response > t) ~ late within e\n"
          "expect P(m.response > t) * (3 - b) ~ (1 - a) * late + (c - b) * exp(-b * t) within e\n"
          "expect quantile(m.both.response, 0.5) ~ log(2) / b within e\n"
          "expect variance(m.one.response) ~ 1 / a^2 + 1 / b^2 - 1 / c^2 within e",
          spare[i][0], spare[i][1], tolerances[j]);
}

Test(redundancy_closed_forms, draws_of_one_are_independent_queues) {
  run_passing("", "cluster m { discipline = redundancy; pool n { servers = 300; rate = 1 }\n"
                  "class c { arrivals = 150; assign = global(n, 1) } }\n"
                  "expect P(m.response > 60) ~ exp(-30)\n"
                  "expect P(m.jobs == 280) ~ binomial(579, 280) / 2^580\n"
                  "expect P(m.jobs == 2000) ~ binomial(2299, 2000) / 2^2300\n"
                  "expect P(m.jobs <= 1) ~ 151 / 2^300\n"
                  "expect P(m.n[7].jobs > 9) ~ 1 / 1024\n"
                  "expect P(m.busy == 100) ~ binomial(300, 100) / 2^300\n"
                  "expect variance(m.busy) ~ 75; expect quantile(m.busy, 0.5) == 150");
}

Test(redundancy_closed_forms, rates_far_outside_the_doubles) {
  run_passing(
      "", "cluster m { discipline = redundancy\n"
          "pool slow { rate = 2e-400 }; pool fast { rate = 2e400 }\n"
          "class a { arrivals = 1e-400; assign = slow }\n"
          "class b { arrivals = 1e400; assign = [slow, fast] } }\n"
          "expect P(m.a.response > 1e400) ~ exp(-1); expect P(m.b.response > 2e-400) ~ exp(-2)\n"
          "expect P(m.a.response <= 1) ~ 1e-400; expect P(m.response > 1) ~ 1e-800\n"
          "expect P(m.jobs == 1) ~ 1/4");
}

Test(redundancy_closed_forms, idle_classes_and_unused_servers) {
  run_passing("", "cluster m { discipline = redundancy; pool n { servers = 4; rate = 1 }\n"
                  "class a { arrivals = 0.5; assign = n[1] }\n"
                  "class b { arrivals = 0.75; assign = n[2] }\n"
                  "class idle { arrivals = 0; assign = n[1 .. 3] } }\n"
                  "expect P(m.idle.response > 2) ~ exp(-2 * (0.5 + 0.25 + 1))\n"
                  "expect P(m.idle.jobs == 0) == 1; expect quantile(m.idle.jobs, 0.9) == 0\n"
                  "expect P(m.n[4].jobs > 0) == 0; expect variance(m.n[4].jobs) == 0\n"
                  "expect P(m.busy == 2) ~ 3/8; expect P(m.busy > 2) == 0\n"
                  "expect P(m.jobs == 1 and m.busy == 2) == 0\n"
                  "expect P(m.jobs >= 3 and m.busy == 1) ~ 0.5^3 * 0.25 + 0.75^3 * 0.5\n"
                  "expect P(m.response <= 0) == 0; expect P(m.response > 0) == 1");
}

Test(redundancy_closed_forms, components_may_differ_in_their_sizes) {
  run_passing(
      "backend=redundancy",
      "cluster m { discipline = parallel; pool n { servers = 2; rate = 1 }\n"
      "class a { arrivals = 0.5; assign = n[1] }\n"
      "class b { arrivals = 0.1; size = 5; assign = n[2] } }\n"
      "expect P(m.response > 4) ~ (5 * exp(-2) + exp(-0.4)) / 6; expect P(m.jobs == 1) ~ 1/4");
}

Test(redundancy_closed_forms, rational_answers_are_exact) {
  const Run *const run =
      run_passing("exact", "param rho = 2/3\n" POOLED "report tail = P(m.jobs > 4)\n"
                           "report spread = variance(m.response)");
  cr_assert_eq(real_equal(run_value(run, "tail"), real_fraction(32, 243)), TRUTH_TRUE);
  cr_assert_eq(real_equal(run_value(run, "spread"), real_integer(9)), TRUTH_TRUE);
}

Test(redundancy_closed_forms, a_forced_back_end_gives_the_means) {
  run_passing("backend=redundancy",
              "param rho = 0.5\n" POOLED
              "expect m.jobs ~ 1; expect m.c.response ~ 2; expect P(m.jobs > 0) ~ 0.5");
}

Test(redundancy_refusals, each_says_why) {
  assert_refused(OUTCOME_UNSOLVABLE, "depends on the order of service",
                 "cluster m { pool n { rate = 1 }; class c { arrivals = 0.5; assign = n } }\n"
                 "report P(m.response > 1)");
  assert_refused(OUTCOME_UNSOLVABLE, "no jobs arrive",
                 "cluster m { discipline = parallel; pool n { rate = 1 }\n"
                 "class c { arrivals = 0; assign = n } }\nreport P(m.response > 1)");
  assert_refused(OUTCOME_UNSOLVABLE, "exponential",
                 "cluster m { backend = redundancy; discipline = parallel; pool n { rate = 1 }\n"
                 "class c { arrivals = 0.5; assign = n }\n"
                 "class idle { arrivals = 0; size = 2; assign = n } }\n"
                 "report P(m.idle.response > 1)");
  assert_refused(OUTCOME_UNSOLVABLE, "limit",
                 "cluster m { backend = redundancy; discipline = parallel\n"
                 "pool n { servers = 60; rate = 1 .. 60 }\n"
                 "class c { arrivals = 1; assign = global(n, 5) } }\nreport P(m.response > 1)");
}
