#include "solver/simulation/statistics/student.h"
#include "support/clock.h"
#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

Test(statistics, critical_values_match_the_tables) {
  cr_expect_float_eq(student_critical_value(0.95, 1), 12.7062, 1e-4);
  cr_expect_float_eq(student_critical_value(0.95, 2), 4.3027, 1e-4);
  cr_expect_float_eq(student_critical_value(0.99, 15), 2.9467, 1e-4);
  cr_expect_float_eq(student_critical_value(0.999, 40), 3.5510, 1e-4);
}

typedef struct {
  const char *spec;
  Question question;
  double truth, tolerance;
  Schedule schedule;
} Case;

/* Of runs that each stop by themselves. */
static double coverage(Case test, int runs) {
  const Model *const model = compile_model("%s", test.spec);
  int covered = 0;

  for (int run = 1; run <= runs; run++) {
    Problem problem = problem_of(model, &test.question, 1);
    problem.sampling.seed = (uint64_t)run;
    problem.sampling.tolerance = test.tolerance;
    problem.sampling.schedule = test.schedule;
    Arena arena = {0};
    const Solution solution = simulate(&problem, &arena);
    const Real value = solution.answers->value;
    cr_assert(!solution.unconverged);
    cr_assert_leq(high_of(value) - low_of(value), 2 * test.tolerance * real_to_double(value));
    covered += covers(value, test.truth);

    arena_free(&arena);
  }
  return (double)covered / runs;
}

/* Three standard deviations of a binomial either way, and a point of room to be cautious. */
static void expect_nominal_coverage(Case test, int runs) {

  const double share = coverage(test, runs), noise = 3 * sqrt(0.95 * 0.05 / runs);
  cr_expect(share >= 0.95 - noise && share <= 0.96 + noise, "%s: %g", test.spec, share);
}

static Question mean_of(Metric metric) {
  return question_of(metric, STATISTIC_MEAN, real_integer(0));
}

static const char *const ERLANG_HALF = "queue q { arrivals = 0.5; service = erlang(1, 2) }";

Test(coverage, of_a_mean) {
  expect_nominal_coverage((Case){ERLANG_HALF, mean_of(METRIC_WAIT), 0.75, 0.05}, 400);
  expect_nominal_coverage(
      (Case){ERLANG_HALF, mean_of(METRIC_WAIT), 0.75, 0.05, SCHEDULE_SEQUENTIAL}, 400);
}

/* However loose the tolerance, a run must outlast the queue's long excursions. */
Test(coverage, at_high_load) {
  const char *const spec = "queue q { arrivals = 0.95; service = deterministic(1) }";
  expect_nominal_coverage((Case){spec, mean_of(METRIC_WAIT), 9.5, 0.3}, 120);
  expect_nominal_coverage((Case){spec, mean_of(METRIC_WAIT), 9.5, 0.3, SCHEDULE_SEQUENTIAL}, 120);
}

Test(coverage, of_a_quantile_and_a_variance) {
  const char *const spec = "queue q { arrivals = 0.8; rate = 1 }";
  const Question quantile =
      question_of(METRIC_RESPONSE, STATISTIC_QUANTILE, real_fraction(99, 100));
  const Question variance = question_of(METRIC_RESPONSE, STATISTIC_VARIANCE, real_integer(0));
  expect_nominal_coverage((Case){spec, quantile, 5 * log(100), 0.05}, 100);
  expect_nominal_coverage((Case){spec, variance, 25, 0.1}, 100);
}

Test(coverage, in_a_cluster_that_starts_far_from_its_steady_state) {
  expect_nominal_coverage(
      (Case){"cluster c { discipline = random; pool p { servers = 40; rate = 1 }\n"
             "class k { arrivals = 24; assign = p } }",
             mean_of(METRIC_JOBS), 60, 0.03},
      150);
}

Test(coverage, with_skewed_sizes) {
  expect_nominal_coverage((Case){"queue q { arrivals = 0.5; service = lognormal(1, 2) }",
                                 mean_of(METRIC_WAIT), 2.5, 0.1},
                          100);
}

Test(coverage, with_a_heavy_tail) {
  const Case test = {"queue q { arrivals = 0.5; service = pareto(1, 3) }", mean_of(METRIC_WAIT),
                     2.0 / 3, 0.1};
  cr_expect_geq(coverage(test, 100), 0.92);
}

Test(stopping, a_rare_slow_phase_is_waited_for) {
  const Question empty = mean_of(METRIC_EMPTY);
  Problem problem = problem_of(
      compile_model("queue q { arrivals = 0.5; service = hyperexponential(1, 20) }"), &empty, 1);
  problem.sampling.tolerance = 0.2;
  problem.sampling.confidence = 0.999;
  const Solution solution = simulate(&problem, test_arena());
  cr_expect(covers(solution.answers->value, 0.5));
  cr_expect_gt(solution.events, 160000); /* 100 slow jobs, which are one in 800 */
}

Test(stopping, least_events_are_run_and_set_events_exactly) {
  const Question wait = mean_of(METRIC_WAIT);
  Problem problem = problem_of(compile_model("%s", ERLANG_HALF), &wait, 1);
  problem.sampling.tolerance = 0.5;
  cr_expect_lt(simulate(&problem, test_arena()).events, 500000);
  problem.sampling.least_events = 3000000;
  cr_expect_geq(simulate(&problem, test_arena()).events, 3000000);
  static const uint64_t COUNTS[] = {1, 2, 3, 127, 129, 1000003, 9000011};
  for (size_t i = 0; i < COUNT_OF(COUNTS); i++) {
    problem.sampling.events = COUNTS[i];
    const Solution solution = simulate(&problem, test_arena());
    cr_expect_eq(solution.events, COUNTS[i]);
    cr_expect_eq(solution.answers->reason != NULL, COUNTS[i] < 1000, "%zu", i);
  }
}

Test(stopping, an_unsettled_run_at_the_deadline_claims_no_bound) {
  const Question wait = mean_of(METRIC_WAIT);
  Problem problem =
      problem_of(compile_model("queue q { arrivals = 0.999; service = erlang(1, 2) }"), &wait, 1);
  problem.sampling.deadline = clock_seconds();
  const Solution solution = simulate(&problem, test_arena());
  cr_expect(solution.out_of_time && solution.unconverged);
  cr_expect(isinf(high_of(solution.answers->value)));
}

Test(stopping, an_event_never_seen_is_given_up_with_a_bound) {
  const Question loss = mean_of(METRIC_LOSS);
  Problem problem = problem_of(
      compile_model("queue q { arrivals = 0.3; service = erlang(1, 2); capacity = 60 }"), &loss, 1);
  problem.limit.seconds = 1;
  const Solution solution = simulate(&problem, test_arena());
  cr_expect(solution.unconverged && !solution.out_of_time);
  cr_expect(strstr(solution.answers->reason, "never seen"));
  cr_expect(low_of(solution.answers->value) == 0 && high_of(solution.answers->value) > 1e-7 &&
            high_of(solution.answers->value) < 1e-2);
}

Test(stopping, a_mean_never_seen_points_to_a_probability) {
  const Question questions[] = {mean_of(METRIC_WAIT), mean_of(METRIC_WAITING),
                                mean_of(METRIC_DELAYED)};
  Problem problem =
      problem_of(compile_model("queue q { arrivals = 1; service = erlang(1, 2); servers = 30 }"),
                 questions, COUNT_OF(questions));
  problem.limit.seconds = 1;
  const Answer *const answers = simulate(&problem, test_arena()).answers;
  cr_expect(strstr(answers[0].reason, "`P(q.wait > t)`"));
  cr_expect(strstr(answers[1].reason, "`P(q.wait > t)`"));
  cr_expect(strstr(answers[2].reason, "never seen") && !strstr(answers[2].reason, "ask for"));
}

Test(stopping, a_quantile_at_a_step_does_not_stall) {
  const Question median = question_of(METRIC_JOBS, STATISTIC_QUANTILE, real_fraction(1, 2));
  Problem problem = problem_of(compile_model("%s", ERLANG_HALF), &median, 1);
  problem.sampling.tolerance = 0.1;
  const Solution solution = simulate(&problem, test_arena());
  cr_expect(covers(solution.answers->value, 0) && high_of(solution.answers->value) <= 1);
  cr_expect_lt(solution.events, 10000000);
}
