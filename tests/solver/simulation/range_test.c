/* Rates, times and levels that a double cannot hold: the right value, or a refusal. */
#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

#define SIMULATED "options { backend = simulation; events = 2e6 }\n"

static Real value_of(const char *model, const char *expression) {
  return run_value(run_passing("", SIMULATED "%s\nreport x = %s", model, expression), "x");
}

static void assert_cannot_give(const char *model, const char *expression, const char *why) {
  assert_refused(OUTCOME_UNSOLVABLE, why,
                 arena_printf(test_arena(), SIMULATED "%s\nreport %s", model, expression));
}

static const char *unlimited_servers(const char *service) {
  return arena_printf(
      test_arena(), "network n { queue q { arrivals = 1; service = %s; servers = inf } }", service);
}

static const char HALF_BUSY[] = "queue q { arrivals = 1; rate = 2 }";

Test(range, a_patience_counts_among_the_mean_times) {
  assert_cannot_give("queue q { arrivals = 1; rate = 1; patience = 1e-400 }", "q.delayed", "1e100");
  cr_expect(
      covers(value_of("queue q { arrivals = 1; rate = 1; patience = 1e-90 }", "q.delayed"), 0.5));
  cr_expect(covers(value_of("queue q { arrivals = 1; rate = 2; patience = 1e400 }", "q.jobs"), 1));
}

Test(range, a_time_in_a_question_may_have_any_size) {
  cr_expect(covers(value_of(HALF_BUSY, "P(q.wait >= 1e-400)"), 0.5));
  cr_expect(covers(value_of(HALF_BUSY, "P(q.wait < 1e-400)"), 0.5));
  cr_expect(covers(value_of(HALF_BUSY, "P(q.wait < 1e400)"), 1));
}

Test(range, a_level_may_be_next_to_0_or_1) {
  cr_expect_gt(high_of(value_of(HALF_BUSY, "quantile(q.response, 1e-400)")), 0);
  cr_expect(covers(value_of(HALF_BUSY, "quantile(q.response, 1 - 1e-30)"), 69.08));
}

Test(range, a_tiny_time_is_not_zero) {
  const char *const laws[] = {"gamma(1, 30)", "weibull(1, 0.004)", "empirical([1e-400, 1])"};
  for (size_t i = 0; i < COUNT_OF(laws); i++)
    cr_expect_gt(high_of(value_of(unlimited_servers(laws[i]), "quantile(n.q.response, 10%)")), 0,
                 "%s", laws[i]);
}

Test(range, the_clock_cannot_part_tiny_times) {
  const char *const model = unlimited_servers("gamma(1, 3)");
  assert_cannot_give(model, "P(n.response < 1e-12)", "too short");
  assert_cannot_give(model, "P(n.response > 1e-400)", "too short");
  cr_expect(covers(value_of(model, "P(n.response < 1e-4)"), 0.29724));
}

Test(range, a_chain_may_not_stay_far_longer_in_one_state) {
  assert_cannot_give(
      "chain c { states = 0 .. 3; birth(n) = 1; death(n) = if n == 3 then 1e-400 else 2 }",
      "c.throughput", "1e100");
  assert_cannot_give("chain c { states = 0 .. 1; birth(n) = 1e-300; death(n) = 1e22 }",
                     "c.response", "1e100");
}

Test(range, a_trace_needs_times_that_it_can_write) {
  const char *const models[] = {"queue q { arrivals = 1e400; rate = 2e400 }",
                                "queue q { arrivals = 1e-400; service = erlang(1e399, 2) }",
                                "chain c { states = 0 .. 3; birth(n) = 1e400; death(n) = 1e400 }"};
  const Question jobs = {.metric = METRIC_JOBS, .need = NEED_REPORTED};
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    Problem problem = problem_of(compile_model("%s", models[i]), &jobs, 1);
    problem.sampling.trace = &(TraceSink){0};
    cr_expect(strstr(simulate(&problem, test_arena()).answers->reason, "a trace needs"));
  }
}
