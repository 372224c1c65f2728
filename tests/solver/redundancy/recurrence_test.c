/* Recurrence (1) of Bonald, Comte and Mathieu, "À la racine du parallélisme", in rationals. */
#include "tests/support/specs.h"

#include <criterion/criterion.h>

enum { SERVERS = 7, MOST_JOBS = 6 };

static Real choose(int n, int k) {
  int64_t ways = k >= 0 && k <= n;
  for (int i = 0; i < k && ways; i++) ways = ways * (n - i) / (i + 1);
  return real_integer(ways);
}

static void check_degree(int degree) {
  const Calculator exact = {test_arena(), 64};
  Real weights[MOST_JOBS + 1][SERVERS + 1];
  for (int busy = 0; busy <= SERVERS; busy++) weights[0][busy] = real_integer(busy == 0);
  for (int jobs = 1; jobs <= MOST_JOBS; jobs++)
    for (int busy = 0; busy <= SERVERS; busy++) {
      Real sum = real_integer(0);
      for (int added = 0; added <= degree && added <= busy; added++) {
        const Real ways = real_mul(exact, choose(busy - added, degree - added),
                                   choose(SERVERS - busy + added, added));
        sum = real_add(exact, sum, real_mul(exact, ways, weights[jobs - 1][busy - added]));
      }
      sum = real_div(exact, sum, choose(SERVERS, degree));
      weights[jobs][busy] =
          busy ? real_mul(exact, sum, real_fraction(SERVERS * 4L, busy * 5L)) : sum;
      const Run *const run =
          run_passing("exact",
                      "cluster m { pool n { servers = %d; rate = 1 }\n"
                      "class c { arrivals = %d * 0.8; assign = global(n, %d) } }\n"
                      "report weight = P(m.jobs == %d and m.busy == %d) / P(m.jobs == 0)",
                      SERVERS, SERVERS, degree, jobs, busy);
      cr_assert_eq(real_equal(run_value(run, "weight"), weights[jobs][busy]), TRUTH_TRUE,
                   "%d jobs on %d servers, by draws of %d", jobs, busy, degree);
    }
}

Test(redundancy_recurrence, the_joint_law_is_that_of_the_paper) {
  for (int degree = 1; degree <= 4; degree++) check_degree(degree);
}

Test(redundancy_recurrence, the_joint_law_sums_to_that_of_the_jobs_near_saturation) {
  run_passing("digits=20",
              "cluster m { pool n { servers = 30; rate = 1 }\n"
              "class c { arrivals = 30 * (1 - 1e-12); assign = global(n, 3) } }\n"
              "expect P(m.jobs > 2e12 and m.busy == 30) ~ P(m.jobs > 2e12) within 1e-18\n"
              "expect P(m.jobs > 40 and m.busy < 30) + P(m.jobs <= 40 and m.busy < 30) ~\n"
              "  P(m.busy < 30) within 1e-18\n"
              "expect P(m.jobs == 50 and m.busy < 29) + P(m.jobs == 50 and m.busy >= 29) ~\n"
              "  P(m.jobs == 50) within 1e-18");
}
