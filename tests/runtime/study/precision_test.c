#include "compiler/real_text.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

#define QUEUE "queue q { arrivals = 0.7; rate = 1; capacity = 400 }\n"

static const char *shown(const Run *run, const char *name, int digits) {
  Text text = {0};
  real_format(&text, run_value(run, name), digits);
  return text_finish(&text, test_arena());
}

Test(precision, rises_until_a_difference_has_its_digits) {
  /* 7/3 less the mean is 401 * 0.7^401 / (1 - 0.7^401). */
  const Run *const run = run_passing("", QUEUE "report a = 7/3 - q.jobs\n"
                                               "report b = 401 * 0.7^401 / (1 - 0.7^401)");
  cr_assert_str_eq(shown(run, "a", 10), shown(run, "b", 10));
}

Test(precision, is_raised_only_for_the_models_that_need_it) {
  const Run *const run = run_passing("", QUEUE "cluster m { pool p { servers = 30; rate = 1 }\n"
                                               "class c { arrivals = 20; assign = ring(p, 3) } }\n"
                                               "expect q.jobs < 7/3");
  cr_assert_str_eq(run_provenance(run, "m")->arithmetic, "double");
  cr_assert_str_neq(run_provenance(run, "q")->arithmetic, "double");
}

Test(precision, a_zero_is_shown_exactly_or_with_a_bound) {
  const Run *const run = run_passing("", QUEUE "report a = q.jobs - q.response * q.throughput\n"
                                               "report b = sqrt(2)^2 - 2");
  const Figure *const values = run->points.items[0].values.items;
  cr_assert(values[0].kind == FIGURE_NUMBER && real_is_zero(values[0].number));
  cr_assert(values[1].kind == FIGURE_NEAR_ZERO && real_magnitude(values[1].number) < -3000);
}

Test(precision, says_so_when_it_cannot_settle) {
  assert_refused(OUTCOME_EXPECTATION_FAILED, "undecided", "expect sqrt(2)^2 == 2");
  assert_refused(OUTCOME_UNSOLVABLE, "cannot settle any digit", "report 1 / (sqrt(2)^2 - 2)");
  assert_refused(OUTCOME_UNSOLVABLE, "cannot settle any digit", "report floor(sqrt(2)^2)");
  assert_refused(OUTCOME_UNSOLVABLE, "cannot tell", "report if sqrt(2)^2 < 2 then 1 else 0");
  assert_refused(OUTCOME_UNSOLVABLE, "edge of stability",
                 "queue q { arrivals = sqrt(2)^2; rate = 2 }");
  assert_refused(OUTCOME_UNSOLVABLE, "irrational", "options { exact = true }\nreport sqrt(2)");
}

Test(precision, an_equality_of_simulated_values_ends_undecided) {
  const Run *const run =
      run_spec("backend=simulation", "queue q { arrivals = 1; rate = 2 }\n"
                                     "expect q.jobs ~ 1 within 5%%\nexpect q.jobs ~ 2");
  cr_assert_eq(run->points.items[0].checks.items[0].result, CHECK_PASS);
  cr_assert_eq(run->points.items[0].checks.items[1].result, CHECK_FAIL);
  const Run *const same = run_spec("backend=simulation", "queue q { arrivals = 1; rate = 2 }\n"
                                                         "expect q.jobs == q.jobs");
  cr_assert_eq(same->points.items[0].checks.items[0].result, CHECK_UNDECIDED);
}

Test(planner, simulates_only_the_questions_with_no_exact_answer) {
  const Run *const run = run_passing("", "queue q { arrivals = 0.5; service = deterministic(1) }\n"
                                         "report mean = q.wait\nreport tail = P(q.wait > 1)");
  cr_assert_leq(run_value(run, "mean").certainty, CERTAINTY_PROVEN);
  cr_assert_eq(run_value(run, "tail").certainty, CERTAINTY_SAMPLED);
  cr_assert(strstr(run_provenance(run, "q")->reason, "birth-death"));
}

Test(planner, a_flag_overrides_a_models_backend_which_overrides_the_options) {
  static const char SPEC[] = "options { backend = balanced }\n"
                             "queue q { arrivals = 1; rate = 2; backend = simulation }";
  cr_assert_str_eq(run_provenance(run_passing("", SPEC), "q")->backend, "simulation");
  cr_assert_str_eq(run_provenance(run_passing("backend=auto", SPEC), "q")->backend, "birth-death");
  assert_refused(OUTCOME_UNSOLVABLE, "the balanced back end cannot answer",
                 "queue q { arrivals = 1; rate = 2; backend = balanced }");
}

Test(planner, does_not_call_a_model_stable_that_never_settled) {
  /* The two copies run in step, so this is M/D/1 just past its limit. */
  const Run *const run = run_spec(
      "time-limit=200ms",
      "cluster m { discipline = redundancy; pool p { servers = 2; rate = 1 }\n"
      "class a { arrivals = 1.0001; size = deterministic(1); assign = p } }\nreport m.stable");
  const Figure *const stable = run->points.items[0].values.items;
  cr_assert(stable->kind == FIGURE_MISSING || real_is_zero(stable->number));
}
