#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

#define SINGLE "param x = 0.5\nqueue q { arrivals = x; rate = 1 }\n"

static double param_at(const Run *run, size_t point, size_t param) {
  return real_to_double(run->points.items[point].params.items[param].number);
}

Test(sweep, multiplies_in_order_and_an_inner_one_may_use_an_outer) {
  const Run *const run = run_passing("threads=3", "param a = 0\nparam b = 0\nreport 1 / a\n"
                                                  "sweep a = [3, 2]\nsweep b = 1 .. a");
  static const double WANTED[][2] = {{3, 1}, {3, 2}, {3, 3}, {2, 1}, {2, 2}};
  cr_assert_eq(run->points.count, COUNT_OF(WANTED));
  for (size_t i = 0; i < COUNT_OF(WANTED); i++)
    cr_assert(param_at(run, i, 0) == WANTED[i][0] && param_at(run, i, 1) == WANTED[i][1]);
}

Test(sweep, an_unstable_point_fails_only_the_expectations_that_need_it) {
  const Run *run = run_passing("", SINGLE "sweep x = [0.5, 1]\nreport q.jobs\n"
                                          "expect not q.stable or q.jobs == 1\nexpect q.load == x");
  cr_assert(run->points.items[0].status == POINT_OK &&
            run->points.items[1].status == POINT_UNSTABLE);
  run = run_spec("", SINGLE "sweep x = [0.5, 1]\nexpect q.jobs < 5");
  cr_assert_eq(run->outcome, OUTCOME_EXPECTATION_FAILED);
  run_passing("", "queue q { arrivals = 2; rate = 1 }\nexpect not q.stable");
}

Test(sweep, an_unstable_row_has_its_load) {
  const Run *const run = run_passing("", SINGLE "sweep x = [2, 0.5]");
  cr_assert_eq(run->points.items[0].values.count, 2);
  cr_assert(run_number(run, "q.load") == 2 && run_number(run, "q.stable") == 0);
}

Test(sweep, takes_irrational_values_and_words) {
  run_passing("digits=30", SINGLE "sweep x = [10^(-k/2) for k in 1 .. 3]\n"
                                  "expect q.jobs ~ x / (1 - x) within 1e-70");
  run_passing("", "param rule = fcfs\nsweep rule = [fcfs, ps]\n"
                  "queue q { arrivals = 0.5; service = deterministic(1); discipline = rule }\n"
                  "expect q.response == (if rule == ps then 2 else 1.5)");
}

/* A run that only its deadline can end gives another answer each time, unless it is remembered. */
Test(sweep, solves_a_model_that_it_does_not_touch_once) {
  const Run *const run = run_spec("threads=2 time-limit=100ms tolerance=1e-9 backend=simulation",
                                  "param k = 0\nsweep k = 1 .. 6\n"
                                  "queue q { arrivals = 0.5; rate = 1 }\nreport q.jobs");
  cr_assert_eq(run->points.count, 6);
  for (size_t i = 0; i < run->points.count; i++) {
    cr_assert_eq(run->points.items[i].status, POINT_UNCONVERGED);
    cr_assert_eq(real_to_double(run->points.items[i].values.items[0].number),
                 run_number(run, "q.jobs"));
  }
}

Test(sweep, remembered_answers_follow_the_params_that_they_depend_on) {
  run_passing("threads=3", SINGLE "param y = 1\nsweep y = 1 .. 3\nsweep x = 0.1 .. 0.9 step 0.1\n"
                                  "expect q.jobs ~ x / (1 - x) and P(q.jobs >= y) ~ x^y");
}

Test(reports, in_loops_and_lists_are_named_for_their_items) {
  const Run *const run =
      run_passing("", "for k in [2, 3] { report k^2 + len([k for k in 1 .. k]) }\n"
                      "report xs = [5, [6, 7]]\nreport 1 + 1\nreport 1 + 1");
  cr_assert_eq(run_number(run, "3^2 + len([k for k in 1 .. 3])"), 12);
  cr_assert_eq(run_number(run, "xs[2][1]"), 6);
  cr_assert_eq(run->points.items[0].values.count, 6);
}
