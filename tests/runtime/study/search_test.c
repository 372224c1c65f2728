#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

#define SINGLE "param x = 0.5\nqueue q { arrivals = x; rate = 1 }\n"
#define DESK "param c = 1\nqueue q { arrivals = 9.5; rate = 1; servers = c }\n"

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

Test(optimum, never_solves_a_value_that_cannot_win) {
  run_passing("", SINGLE "maximize x over x = 0 .. 1 step 0.1 where q.wait < 1\nexpect x == 0.4");
  run_passing("", SINGLE "minimize abs(x - 0.35) over x = [0, 0.4, 0.2, 0.3] where q.wait < 1\n"
                         "expect x == 0.4");
  run_passing("", "param k = 1\nminimize abs(sqrt(k) - 2 * sqrt(2)) over k = [32, 18, 2, 0]\n"
                  "expect k == 18");
}

Test(optimum, is_unsolvable_in_a_sweep_if_every_value_is_unstable) {
  assert_refused(OUTCOME_UNSOLVABLE, "no feasible value of `c`",
                 DESK "param most = 1\nsweep most = [20, 5]\nminimize c over c = 1 .. most");
}

/* Erlang C puts the least cost at 12 servers. Nobody waits at 60, which no run could refine. */
Test(optimum, by_simulation_drops_hopeless_values_and_names_its_model) {
  const Run *const run =
      run_passing("backend=simulation tolerance=3%",
                  DESK "minimize c + q.waiting over c = [10, 12, 16, 40, 60]\nreport c");
  cr_assert_eq(run_number(run, "c"), 12);
  cr_assert_str_eq(run_provenance(run, "q")->backend, "simulation");
}

static bool covers(Real interval, double truth) {
  cr_assert_eq(interval.certainty, CERTAINTY_SAMPLED);
  return interval.doubles.low <= truth && truth <= interval.doubles.high;
}

Test(root, by_simulation_has_an_interval_that_covers_it) {
  enum { SEEDS = 20 };
  int covered = 0;
  for (int seed = 1; seed <= SEEDS; seed++) {
    const Run *const run = run_passing(
        arena_printf(test_arena(), "backend=simulation tolerance=5%% threads=1 seed=%d", seed),
        SINGLE "find x in 0.1 .. 0.8 where q.jobs == 1\nreport twice = 2 * x\nreport third = 1/3");
    const Real x = run_value(run, "x");
    covered += covers(x, 0.5);
    cr_assert_lt(x.doubles.high - x.doubles.low, 0.05);
    cr_assert(covers(run_value(run, "twice"), 2 * x.doubles.low));
    cr_assert(real_is_exact(run_value(run, "third")));
    cr_assert_str_eq(run_provenance(run, "q")->backend, "simulation");
  }
  cr_assert_geq(covered, SEEDS - 3);
}

Test(root, by_simulation_settles_only_what_its_whole_interval_does) {
  const Run *const run = run_spec("backend=simulation tolerance=5%",
                                  SINGLE "find x in 0.1 .. 0.8 where q.jobs == 1\n"
                                         "expect x < 0.6\nexpect x < 0.5\nexpect x < 0.4");
  const Check *const checks = run->points.items[0].checks.items;
  cr_assert(checks[0].result == CHECK_PASS && checks[1].result == CHECK_UNDECIDED &&
            checks[2].result == CHECK_FAIL);
}

#define ROOMY                                                                                      \
  "options { tolerance = 5% }\nparam x = 1\n"                                                      \
  "queue q { arrivals = x; service = deterministic(1); servers = 10 }\n"

/* At the low end no job is seen to wait, and such a mean has no upper bound. */
Test(root, by_simulation_is_not_a_value_that_has_no_bounds) {
  const Run *const run = run_passing("", "%sfind x in 0.5 .. 9.5 where q.wait == 0.1", ROOMY);
  cr_assert_float_eq(run_number(run, "x"), 7.9, 0.1);
  assert_refused(OUTCOME_UNSOLVABLE, "found no value of `x`",
                 ROOMY "find x in 0.5 .. 9 where q.wait == 1000");
  assert_refused(OUTCOME_UNSOLVABLE, "itself found by simulation",
                 ROOMY "param t = 1\nfind t in 0.1 .. 0.2 where x == 8.2\n"
                       "find x in 7 .. 9 where q.wait == t");
}

Test(root, by_simulation_covers_a_turning_point_and_withdraws_a_word) {
  const Run *const run =
      run_spec("backend=simulation tolerance=5%",
               SINGLE "find x in 0.1 .. 0.8 where q.jobs == 1\nreport gap = abs(x - 0.5)\n"
                      "report if x < 0.5 then \"low\" else \"high\"\nexpect abs(x - 0.5) > 1e-6");
  const Point *const point = &run->points.items[0];
  cr_assert(covers(run_value(run, "gap"), 0));
  cr_assert_eq(point->values.items[1].kind, FIGURE_MISSING);
  cr_assert_eq(point->checks.items[0].result, CHECK_UNDECIDED);
  cr_assert_eq(run->outcome, OUTCOME_UNSOLVABLE);
}

/* The best split is a half, which a short run cannot tell from its neighbours. */
Test(optimum, by_simulation_says_what_it_leaves_open) {
  const Run *const run = run_spec(
      "backend=simulation tolerance=5%",
      "param p = 0.5\nqueue a { arrivals = p; rate = 1 }\nqueue b { arrivals = 1 - p; rate = 1 }\n"
      "minimize a.jobs + b.jobs over p = [0.1, 0.499, 0.5, 0.501, 0.9]\nreport p\n"
      "expect p == 0.5\nexpect p > 0.4");
  const Real p = run_value(run, "p");
  cr_assert(covers(p, 0.499) && covers(p, 0.501) && !covers(p, 0.9));
  const Check *const checks = run->points.items[0].checks.items;
  cr_assert(checks[0].result == CHECK_UNDECIDED && checks[1].result == CHECK_PASS);
  cr_assert(strstr(run->messages, "cannot tell the best `p`"));
}

Test(root, feeds_and_is_fed_by_other_roots) {
  run_passing("", "param t = 1\nparam u = 1\n"
                  "queue p { arrivals = t; rate = 1; servers = 10; capacity = 10 }\n"
                  "queue q { arrivals = t + u; rate = 1; servers = 20; capacity = 20 }\n"
                  "find t in 1 .. 20 where p.loss == 0.01\nfind u in 0 .. 30 where q.loss == 0.01\n"
                  "report q.jobs\nexpect q.jobs ~ 0.99 * (t + u)");
  /* With two servers, jobs = 2r / (1 - r^2) at a load of r, of which r^2 wait. */
  run_passing("", "param x = 1\nparam y = 1\nqueue q { arrivals = x; rate = y; servers = 2 }\n"
                  "find x in 1 .. 2 where q.jobs == 3\nfind y in 0.5 .. 2 where q.wait == 1\n"
                  "param r = (sqrt(10) - 1) / 3\nexpect x ~ 3 * r^2\nexpect y ~ 1.5 * r");
}

Test(root, of_a_whole_number_says_why_not) {
  assert_refused(OUTCOME_UNSOLVABLE, "use `minimize`",
                 DESK "find c in 10 .. 20 where q.load == 0.6");
}

Test(optimum, names_the_list_that_it_chose) {
  const Run *const run =
      run_passing("", "param w = [1]\nparam v = [1]\nminimize sum(w) over w = [[1, 2], [1.5, 1]]\n"
                      "minimize len(v) over v = [1 .. 100, 1 .. 50]");
  cr_assert_str_eq(run->points.items[0].params.items[0].text, "[1.5, 1]");
  cr_assert(strstr(run->points.items[0].params.items[1].text, ", ...] (item 2)"));
}
