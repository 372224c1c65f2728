#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

#define SINGLE "param x = 0.5\nqueue q { arrivals = x; rate = 1 }\n"
#define DESK "param c = 1\nqueue q { arrivals = 9.5; rate = 1; servers = c }\n"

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

Test(optimum, skips_unstable_values_and_keeps_the_first_of_equals) {
  run_passing("", DESK "minimize c over c = 1 .. 1e5\nexpect c == 10");
  run_passing("", DESK "maximize q.throughput over c = 1 .. 14\nexpect c == 10");
  run_passing("", "param k = 0\nmaximize sqrt(k^2 + 1) over k = [1, -2, 2]\nexpect k == -2");
  run_passing("", "param k = 0\nmaximize sqrt(2) + k * 1e-70 over k = 1 .. 3\nexpect k == 3");
  assert_refused(OUTCOME_UNSOLVABLE, "no feasible value of `c`",
                 DESK "minimize c over c = 1 .. 11 where q.wait < 1e-9");
}

Test(optimum, searches_nest_with_the_first_outermost) {
  run_passing("", "param a = 0\nparam b = 0\n"
                  "maximize b - a / 2 over a = 1 .. 9\nmaximize b over b = 1 .. 5 where b <= a\n"
                  "expect a == 5 and b == 5");
  /* The most traffic for each number of servers, and then the best number at a price. Erlang B
   * tables give 1.93, 2.95 and 4.01 for 3, 4 and 5 servers. */
  run_passing(
      "",
      "param c = 1\nparam x = 1\nqueue q { arrivals = x; rate = 1; servers = c; capacity = c }\n"
      "maximize x - c^2 / 8 over c = 1 .. 8\nfind x in 0 .. 20 where q.loss == 20%%\n"
      "expect c == 4 and q.loss ~ 20%%");
}

Test(root, has_every_digit_and_is_exact_if_it_can_be) {
  run_passing("digits=60",
              "param x = 0\nfind x in 0 .. 2 where x^2 == 2\nexpect x ~ sqrt(2) within 1e-59");
  run_passing("exact", SINGLE "find x in 0 .. 5 where q.jobs == 7/3\nexpect x == 0.7");
  run_passing("", SINGLE
              "find x in 0 .. 5 where q.jobs == 1e15 + sqrt(2)\nexpect q.jobs - 1e15 ~ sqrt(2)");
  run_passing("", SINGLE "find x in 0 .. 1 where q.jobs == 1e15\nexpect 1 - x ~ 1e-15");
  run_passing("", "param x = 1\nfind x in -1 .. 2 where x^3 == 0\nexpect x == 0");
  run_passing("",
              "param x = 1\nfind x in 0 .. 1 where exp(-1/x) == 1e-100\nexpect x ~ 1 / log(1e100)");
  run_passing("", "param x = 1\nfind x in 0 .. 3 where (x - 1)^2 == 1/9 + x / 50\nexpect x < 1");
  run_passing("", "param t = 1 s\nqueue q { arrivals = 1/s; service = t }\n"
                  "find t in 0 .. 1 min where q.response == 3 s\nexpect t == 750 ms");
}

Test(root, is_refused_where_there_is_none) {
  assert_refused(OUTCOME_UNSOLVABLE, "no value of `x`",
                 SINGLE "find x in 0 .. 0.5 where q.jobs == 5");
  assert_refused(OUTCOME_UNSOLVABLE, "no value of `x`",
                 SINGLE "find x in 0 .. 5 where q.jobs == -1");
  assert_refused(OUTCOME_UNSOLVABLE, "jumps",
                 "param x = 1\nfind x in 0 .. 5 where floor(x * 1.1) == 2.5");
  assert_refused(OUTCOME_UNSOLVABLE, "no value of `x`",
                 "param x = 1\nfind x in 0 .. 5 where 1 / (x^2 - 2) == 0");
}

Test(root, by_simulation_is_close) {
  const Run *const run = run_passing("backend=simulation tolerance=3%", SINGLE
                                     "find x in 0.1 .. 0.8 where q.jobs == 1\nreport q.jobs");
  cr_assert_float_eq(run_number(run, "x"), 0.5, 0.03);
  cr_assert(strstr(run->points.items[0].params.items[0].text, "simulation"));
}

Test(reports, in_loops_and_lists_are_named_for_their_items) {
  const Run *const run =
      run_passing("", "for k in [2, 3] { report k^2 + len([k for k in 1 .. k]) }\n"
                      "report xs = [5, [6, 7]]\nreport 1 + 1\nreport 1 + 1");
  cr_assert_eq(run_number(run, "3^2 + len([k for k in 1 .. 3])"), 12);
  cr_assert_eq(run_number(run, "xs[2][1]"), 6);
  cr_assert_eq(run->points.items[0].values.count, 6);
}
