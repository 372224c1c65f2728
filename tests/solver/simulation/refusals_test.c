/* Where simulation must not give a confident number. */
#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

static Answer answer_of(const char *spec, Question question) {
  Problem problem = problem_of(compile_model("%s", spec), &question, 1);
  problem.sampling.tolerance = 0.1;
  problem.limit.seconds = 1;
  const Solution solution = simulate(&problem, test_arena());
  cr_assert(!solution.out_of_time);
  return *solution.answers;
}

static const char *pareto_queue(const char *shape, const char *rest) {
  return arena_printf(test_arena(), "queue q { arrivals = 0.5; service = pareto(1, %s); %s }",
                      shape, rest);
}

static const char *pareto_cluster(const char *discipline) {
  return arena_printf(test_arena(),
                      "cluster c { discipline = %s; pool p { servers = 3; rate = 1 }\n"
                      "class k { arrivals = 0.5; size = pareto(1, 1.8); assign = p } }",
                      discipline);
}

static const Question WAIT = {.metric = METRIC_WAIT, .need = NEED_REPORTED};
static const Question RESPONSE = {.metric = METRIC_RESPONSE, .need = NEED_REPORTED};
static const Question SPREAD = {
    .metric = METRIC_RESPONSE, .statistic = STATISTIC_VARIANCE, .need = NEED_REPORTED};

Test(heavy_tails, an_infinite_moment_is_refused) {
  cr_expect_eq(answer_of(pareto_queue("2", ""), WAIT).status, ANSWER_UNDEFINED);
  cr_expect_eq(answer_of(pareto_queue("3", ""), SPREAD).status, ANSWER_UNDEFINED);
  cr_expect_eq(answer_of(pareto_queue("2", "discipline = ps"), SPREAD).status, ANSWER_UNDEFINED);
  cr_expect_eq(answer_of(pareto_queue("1.5", "servers = 2"), WAIT).status, ANSWER_UNDEFINED);
  cr_expect_eq(answer_of(pareto_cluster("random"), RESPONSE).status, ANSWER_UNDEFINED);
  cr_expect_eq(answer_of(pareto_cluster("parallel"), RESPONSE).status, ANSWER_UNDEFINED);
}

static bool is_bounded(Answer answer) {
  return answer.status == ANSWER_GIVEN && isfinite(high_of(answer.value));
}

Test(heavy_tails, a_finite_mean_is_still_given) {
  const Answer shared = answer_of(pareto_queue("1.8", "discipline = ps"), RESPONSE);
  cr_expect(is_bounded(shared) && covers(shared.value, 2));
  cr_expect(is_bounded(answer_of(pareto_queue("1.8", "servers = 3"), RESPONSE)));
  cr_expect(is_bounded(answer_of(pareto_queue("1.8", "patience = 2"), WAIT)));
  cr_expect(is_bounded(answer_of(pareto_cluster("redundancy"), RESPONSE)));
  cr_expect(is_bounded(answer_of(pareto_cluster("jsq"), RESPONSE)));
  cr_expect(is_bounded(answer_of(pareto_cluster("balanced"), RESPONSE)));
}

Test(heavy_tails, a_mean_that_may_be_infinite_has_no_bound) {
  Question question = WAIT;
  question.part = (Part){PART_QUEUE, 1};
  const Answer answer =
      answer_of("network n { queue a { arrivals = 0.3; service = pareto(1, 1.5) }\n"
                "queue b { service = 2 }; route a -> b }",
                question);
  cr_expect(!is_bounded(answer) && strstr(answer.reason, "may make it infinite"));
}

Test(heavy_tails, an_unseen_event_may_come_with_the_longest_jobs) {
  const Question loss = {.metric = METRIC_LOSS, .need = NEED_REPORTED};
  const double erlang_loss = 1.0 / 79;
  cr_expect(covers(answer_of(pareto_queue("1.00001", "servers = 3; capacity = 3"), loss).value,
                   erlang_loss));
}

static const char *clockwork_copies(const char *arrivals) {
  return arena_printf(test_arena(),
                      "cluster c { discipline = redundancy; pool p { servers = 4; rate = 1 }\n"
                      "class k { arrivals = %s; size = deterministic(1); assign = global(p, 2) } }",
                      arrivals);
}

Test(growth, is_told_from_a_steady_state) {
  const Question busy = {
      .metric = METRIC_BUSY, .statistic = STATISTIC_VARIANCE, .need = NEED_REPORTED};
  for (int census = 0; census <= 1; census++) {
    const Answer growing = answer_of(clockwork_copies("3"), census ? busy : RESPONSE);
    cr_expect_eq(growing.status, ANSWER_UNSTABLE);
    cr_expect(strstr(growing.reason, "grew steadily"));
    cr_expect(is_bounded(answer_of(clockwork_copies("1.9"), census ? busy : RESPONSE)));
  }
}

Test(growth, behind_a_lossy_queue) {
  const char *const network =
      "network n { queue a { arrivals = 2; service = erlang(1, 2); capacity = 2 }\n"
      "queue b { service = %s }; route a -> b }";
  cr_expect_eq(answer_of(arena_printf(test_arena(), network, "1.15"), RESPONSE).status,
               ANSWER_UNSTABLE);
  cr_expect(is_bounded(answer_of(arena_printf(test_arena(), network, "1.05"), RESPONSE)));
}

Test(growth, a_buffer_that_fills_is_not_growth) {
  const Answer answer =
      answer_of("network n { queue a { arrivals = 6; service = erlang(1, 2); capacity = 20000 }\n"
                "queue b { service = erlang(1, 2); capacity = 1 }; queue c { service = 1.2 }\n"
                "route a -> b; route b -> c }",
                RESPONSE);
  cr_expect(is_bounded(answer));
}

Test(refusals, name_their_cause) {
  assert_refused(OUTCOME_UNSOLVABLE, "rare, long jobs",
                 "queue q { arrivals = 0.5; service = lognormal(1, 200); servers = 2 }");
  assert_refused(
      OUTCOME_UNSOLVABLE, "`balanced`",
      "options { backend = simulation }\n"
      "cluster c { pool p { servers = 2; rate = 1 }; class k { arrivals = 1; assign = p } }\n"
      "report P(c.response > 1)");
  assert_refused(OUTCOME_UNSOLVABLE, "time-parallel",
                 "options { schedule = smallest }\n"
                 "queue q { arrivals = 1; service = erlang(0.5, 2); capacity = 4 }");
  assert_refused(
      OUTCOME_UNSOLVABLE, "other units",
      "queue q { arrivals = 1e-400; service = erlang(1e399, 2); capacity = 4 }\nreport q.response");
  assert_refused(OUTCOME_UNSOLVABLE, "1e100",
                 "queue q { arrivals = 1e-200; service = erlang(1, 2); capacity = 4 }");
}
