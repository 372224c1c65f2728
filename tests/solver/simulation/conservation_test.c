/* What conservation gives without a run, against a run. */
#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include "compiler/metrics.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static Problem unforced(const Model *model, const Question *questions, size_t count) {
  Problem problem = problem_of(model, questions, count);
  problem.forced = false;
  return problem;
}

/* `expected` names the answers that are exact only when simulation is not forced. */
static void check(const char *spec, const char *expected) {
  const Model *const model = compile_model("%s", spec);
  const QuestionList questions = every_question(model, false, false);
  Problem forced = problem_of(model, questions.items, questions.count);
  Problem chosen = unforced(model, questions.items, questions.count);
  forced.sampling.events = 400000;
  chosen.sampling.events = 1000;
  const Answer *const runs = simulate(&forced, test_arena()).answers;
  const Answer *const answers = simulate(&chosen, test_arena()).answers;
  const char *found = "";
  for (size_t q = 0; q < questions.count; q++) {
    if (!answer_is_sampled(&runs[q]) || answers[q].status != ANSWER_GIVEN ||
        !real_is_exact(answers[q].value))
      continue;
    const char *const name = question_text(test_arena(), model, &questions.items[q]);
    found = arena_printf(test_arena(), "%s%s%s", found, *found ? " " : "", strchr(name, '.') + 1);
    const double value = real_to_double(answers[q].value), run = real_to_double(runs[q].value);
    cr_expect(fabs(value - run) <= 0.03 * value, "%s\n%s is %g, but ran as %g", spec, name, value,
              run);
  }
  cr_expect_str_eq(found, expected, "%s\ngave: %s", spec, found);
}

Test(conservation, needs_no_run) {
  const Question question = {.metric = METRIC_UTILIZATION, .need = NEED_REPORTED};
  const Problem problem = unforced(
      compile_model("queue q { arrivals = 800/s; service = lognormal(10 ms, 2); servers = 10 }"),
      &question, 1);
  const Solution solution = simulate(&problem, test_arena());
  cr_expect_eq(solution.events, 0);
  cr_expect_eq(real_equal(solution.answers->value, real_fraction(4, 5)), TRUTH_TRUE);
}

Test(conservation, holds_in_a_queue_that_keeps_its_jobs) {
  check("queue q { interarrival = uniform(0, 1); service = erlang(1, 2); servers = 3 }",
        "throughput utilization");
  check("queue q { arrivals = 2; service = erlang(1, 2); servers = 3; capacity = 4 }", "");
  check("queue q { arrivals = 2; service = erlang(1, 2); servers = 3; patience = 1 }", "");
  check("queue q { arrivals = 1; service = erlang(1, 2); servers = 3; population = 3 }", "");
}

static const char *network(const char *of_b) {
  return arena_printf(test_arena(),
                      "network n { queue a { arrivals = 1; service = erlang(0.3, 2) }\n"
                      "queue b { service = erlang(0.5, 2); %s }; queue c { rate = 9 }\n"
                      "route a -> a with 25%%; route a -> b with 50%%; route b -> c }",
                      of_b);
}

Test(conservation, holds_in_a_network_up_to_the_first_loss) {
  check(network(""), "throughput a.throughput a.utilization a.load b.throughput b.utilization "
                     "b.load c.throughput c.utilization c.load");
  check(network("capacity = 2"), "a.throughput a.utilization a.load b.load");
  check(network("patience = 1"), "a.throughput a.utilization a.load b.load");
  check("network n { population = 3; queue a { service = erlang(1, 2); visits = 1 }\n"
        "queue b { rate = 1; visits = 2 } }",
        "");
}

static const char *cluster(const char *discipline, const char *of_b, const char *of_x) {
  return arena_printf(test_arena(),
                      "cluster c { discipline = %s\n"
                      "pool a { servers = 4; rate = 2 }; pool b { servers = 2; %s }\n"
                      "class x { arrivals = 0.5; %s }; class y { arrivals = 1; assign = b } }",
                      discipline, of_b, of_x);
}

Test(conservation, holds_for_the_pools_and_servers_whose_work_is_known) {
  static const char *const DISCIPLINES[] = {"balanced", "parallel", "fcfs", "random", "jsq"};
  for (size_t i = 0; i < COUNT_OF(DISCIPLINES); i++) {
    check(cluster(DISCIPLINES[i], "rate = 2", "size = erlang(3, 2); assign = ring(a, 2)"),
          "throughput busy utilization x.throughput y.throughput a.utilization a[1].utilization "
          "b.utilization b[1].utilization");
    check(cluster(DISCIPLINES[i], "rate = [1, 3]", "size = erlang(3, 2); assign = line(a, 2)"),
          "throughput utilization x.throughput y.throughput a.utilization b.utilization");
    check(cluster(DISCIPLINES[i], "rate = 3", "assign = [a[1], b[1]]"),
          "throughput utilization x.throughput y.throughput");
  }
  check(cluster("jsq", "rate = 1; capacity = 1", "assign = a[1 .. 2]"),
        "x.throughput a.utilization");
}

Test(conservation, holds_for_the_work_of_copies_only_if_they_are_exponential) {
  check(cluster("redundancy", "rate = 3", "size = 2; assign = [a, b]"),
        "throughput utilization x.throughput y.throughput");
  check(cluster("redundancy", "rate = 3", "size = deterministic(2); assign = a"),
        "throughput x.throughput y.throughput");
}

Test(conservation, is_not_assumed_where_stability_is_unknown) {
  check("cluster c { discipline = redundancy; pool p { servers = 4; rate = 1 }\n"
        "class k { arrivals = 2.2; size = hyperexponential(1, 2); assign = global(p, 2) } }",
        "");
}
