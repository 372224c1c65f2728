/* What the planner does about an estimate that is wrong, and about a tie. */
#include "runtime/options.h"
#include "solver/planner.h"
#include "solver/product_form/product_form.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

static const char *const UNEVEN[] = {
    "cluster m { pool p { servers = 12; rate = [1 + 1/k for k in 1 .. 12] }\n"
    "  class a { arrivals = 9; assign = global(p, 3) } }",
    "cluster m { pool p { servers = 34; rate = [1 + 1/k for k in 1 .. 34] }\n"
    "  class a { arrivals = 12; assign = ring(p, 3) } }",
    "cluster m { pool p { servers = 44; rate = [1 + 1/k for k in 1 .. 44] }\n"
    "  class a { arrivals = 12; assign = line(p, 3) } }",
    "cluster m { pool p { servers = 40; rate = [1 + 1/k for k in 1 .. 40] }\n"
    "  for i in 1 .. 11 { class a[i] { arrivals = 1 + 1/(i + 50)\n"
    "    assign = p[[1 + mod(i*j*j + j, 40) for j in 1 .. 9]] } } }",
};

Test(planner, unlike_denominators_count_in_the_cost_of_rationals) {
  for (size_t i = 0; i < COUNT_OF(UNEVEN); i++) {
    const Run *const run = run_spec("exact time_limit=1s", "%s\nreport m.jobs", UNEVEN[i]);
    cr_assert(strstr(run->messages, "would take about"), "%s\n%s", UNEVEN[i], run->messages);
    cr_assert(strstr(run->messages, "time limit of 1 s"), "%s", run->messages);
  }
}

static Problem problem_of(const char *text, Question question, Accuracy accuracy) {
  const Options options = options_default();
  Problem problem = options_problem(&options, compile_model("%s", text));
  question.need = NEED_REPORTED;
  problem.questions = ARENA_COPY(test_arena(), Question, &question, 1);
  problem.question_count = 1;
  problem.accuracy = accuracy;
  return problem;
}

static const Stage *last_stage(const Verdict *verdict) {
  return &verdict->stages.items[verdict->stages.count - 1];
}

static const char *const TREE =
    "cluster m { discipline = redundancy; pool p { servers = 34; rate = 3 }\n"
    "  for i in 2 .. 34 { class c[i] { arrivals = 1; assign = p[[floor(i / 2), i]] } } }";

Test(planner, connected_sets_are_not_listed_to_plan_a_tail) {
  Problem problem = problem_of(TREE,
                               (Question){.metric = METRIC_RESPONSE,
                                          .statistic = STATISTIC_QUANTILE,
                                          .argument = real_fraction(99, 100)},
                               (Accuracy){40});
  problem.limit = (Cost){1e5, 1e12};
  Arena arena = {0};
  const Verdict verdict = planner_plan(&problem, (Policy){BACKEND_REDUNDANCY, true}, &arena);
  cr_assert_str_eq(verdict.stages.items[0].plan.method, "sparse");
  cr_assert_eq(verdict.stages.items[0].questions.count, 1);
  cr_assert_lt(arena.bytes, 10000000);
  arena_free(&arena);
}

Test(planner, a_few_components_past_the_limit_stand_for_the_rest) {
  static const char *const REPORTS[] = {"m.jobs", "P(m.jobs > 9)"};
  for (size_t i = 0; i < COUNT_OF(REPORTS); i++) {
    const Run *const run =
        run_spec(i ? "backend=redundancy" : "backend=balanced",
                 "cluster m { pool p { servers = 60 * 200; rate = 3 }\n"
                 "  for k in 0 .. 199 { for i in 2 .. 60 { class c[k, i] { arrivals = 1\n"
                 "    assign = p[[60 * k + floor(i / 2), 60 * k + i]] } } } }\nreport %s",
                 REPORTS[i]);
    cr_assert(strstr(run->messages, "`sparse` method would take about"), "%s", run->messages);
  }
}

/* Each queue has three routes in and three out, so every flow is 10. */
static const char *const TANGLE =
    "network m { for i in 0 .. 148 { queue q[i] { arrivals = 1; rate = 12 } }\n"
    "  for i in 0 .. 148 { for k in 1 .. 3 {\n"
    "    route q[i] -> q[mod(i^3 + 40 * k, 149)] with 1/4 + k/40 + (k - 2) * 1e-30 } } }";

Test(planner, what_proves_too_large_in_the_solve_is_simulated) {
  Problem problem = problem_of(TANGLE, (Question){.metric = METRIC_JOBS}, (Accuracy){40, true});
  problem.sampling.tolerance = 0.1;
  problem.sampling.deadline = clock_seconds() + problem.limit.seconds;
  Verdict verdict = planner_plan(&problem, (Policy){BACKEND_AUTO}, test_arena());
  verdict.stages.items[verdict.stages.count - 1].problem.limit.bytes = 1;
  planner_run(&problem, &verdict, test_arena());
  cr_assert(answer_is_sampled(&verdict.answers[0]), "%s", verdict.answers[0].reason);
  cr_assert_float_eq(real_to_double(verdict.answers[0].value), 149 * 5, 149);
  cr_assert(strstr(verdict.obstacles, "product-form"));
}

Test(planner, costly_flows_are_left_to_the_solve) {
  const Problem problem =
      problem_of(TANGLE, (Question){.metric = METRIC_JOBS}, (Accuracy){40, true});
  Verdict verdict = planner_plan(&problem, (Policy){BACKEND_AUTO, true}, test_arena());
  cr_assert_null(last_stage(&verdict)->plan.product_form->flows);
  planner_run(&problem, &verdict, test_arena());
  cr_assert_eq(verdict.answers[0].status, ANSWER_GIVEN);
  cr_assert_eq(real_compare(verdict.answers[0].value, real_integer(INT64_C(149) * 5)), 0);
}

/* The plan fits its limit, and is then given only so many seconds. */
static Answer answer_within(const char *text, Question question, Accuracy accuracy,
                            double seconds) {
  Problem problem = problem_of(text, question, accuracy);
  problem.limit.seconds = 3600;
  Verdict verdict = planner_plan(&problem, (Policy){BACKEND_AUTO, true}, test_arena());
  const Stage *const stage = last_stage(&verdict);
  cr_assert_eq(stage->questions.count, 1, "%s", text);
  stage->problem.accuracy.deadline->seconds = seconds;
  stage->problem.accuracy.deadline->missed = seconds == 0;
  planner_run(&problem, &verdict, test_arena());
  return verdict.answers[0];
}

static void assert_abandoned(Answer answer, const char *text) {
  cr_assert_eq(answer.status, ANSWER_UNAVAILABLE, "%s", text);
  cr_assert(strstr(answer.reason, "stopped, well past the time limit of 1 h"), "%s", answer.reason);
}

/* Together these would take minutes. */
Test(planner, rationals_are_abandoned_at_the_deadline) {
  for (size_t i = 0; i < COUNT_OF(UNEVEN); i++)
    assert_abandoned(
        answer_within(UNEVEN[i], (Question){.metric = METRIC_JOBS}, (Accuracy){40, true}, 0.01),
        UNEVEN[i]);
}

/* These too. */
Test(planner, doubles_are_abandoned_at_the_deadline) {
  const char *const slow[] = {
      TREE,
      "cluster m { pool p { servers = 100000; rate = 1 }\n  class a { arrivals = 50000; assign = "
      "ring(p, 3) } }",
      "cluster m { pool p { servers = 1000; rate = 1 }; pool q { servers = 1000; rate = 2 }\n"
      "  class a { arrivals = 1000; assign = [global(p, 2), global(q, 2)] } }",
      "cluster m { discipline = fcfs; pool p { servers = 500; rate = 1 }; pool q { servers = 500; "
      "rate = 2 }\n"
      "  class a { arrivals = 1000; assign = [global(p, 2), global(q, 2)] } }",
      "cluster m { pool p { servers = 900; rate = 1 }; class z { arrivals = 1 - 1e-40; assign = "
      "p[1] }\n"
      "  for i in 2 .. 900 { class c[i] { arrivals = 1 - 1e-40; assign = p[i - 1 .. i] } } }",
      "chain m { states = 0 .. 1e7; birth(n) = n + 2; death(n) = n }",
      "network m { population = 1e5\n  for i in 1 .. 1000 { queue q[i] { rate = i; visits = 1 } } "
      "}",
  };
  for (size_t i = 0; i < COUNT_OF(slow); i++)
    assert_abandoned(
        answer_within(slow[i], (Question){.metric = METRIC_RESPONSE}, (Accuracy){40}, 0.001),
        slow[i]);
}

/* At whatever moment it is stopped, a solve gives its usual answer or none. */
static void assert_all_or_nothing(const char *text, Question question, Accuracy accuracy) {
  const Answer whole = answer_within(text, question, accuracy, 3600);
  cr_assert_eq(whole.status, ANSWER_GIVEN, "%s", text);
  assert_abandoned(answer_within(text, question, accuracy, 0), text);
  for (int step = 0; step < 24; step++) {
    const Answer answer = answer_within(text, question, accuracy, 1e-5 * (1 << step));
    if (answer.status != ANSWER_GIVEN) {
      assert_abandoned(answer, text);
      continue;
    }
    cr_assert_eq(
        real_compare(real_lower(test_arena(), answer.value), real_lower(test_arena(), whole.value)),
        0, "%s", text);
    cr_assert_eq(
        real_compare(real_upper(test_arena(), answer.value), real_upper(test_arena(), whole.value)),
        0, "%s", text);
    return;
  }
  cr_assert_fail("never finished: %s", text);
}

static const char *const WITH_LAWS[] = {
    "queue m { arrivals = 90; rate = 1; servers = 100; capacity = 400; patience = 3 }",
    "cluster m { discipline = fcfs; pool p { servers = 6; rate = [1 + 1/k for k in 1 .. 6] }\n"
    "  class a { arrivals = 4; assign = ring(p, 2) } }",
    "cluster m { discipline = redundancy; pool p { servers = 6; rate = [1 + 1/k for k in 1 .. 6] "
    "}\n"
    "  class a { arrivals = 4; assign = ring(p, 2) } }",
    "cluster m { discipline = random; pool p { servers = 20; rate = [1 + 1/k for k in 1 .. 20] }\n"
    "  class a { arrivals = 12; assign = p } }",
    "cluster m { discipline = redundancy; pool p { servers = 13; rate = 9 }\n"
    "  for i in 2 .. 13 { class c[i] { arrivals = 1; assign = p[[max(1, i - 3), i]] } } }",
    "network m { queue a { arrivals = 50; rate = 1; servers = 60 }\n"
    "  queue b { rate = 55 }; route a -> b }",
};

Test(planner, an_abandoned_count_gives_no_number) {
  const Question questions[] = {
      {.metric = METRIC_JOBS, .statistic = STATISTIC_PROBABILITY, .counts = {70, UNLIMITED}},
      {.metric = METRIC_JOBS, .statistic = STATISTIC_QUANTILE, .argument = real_fraction(9, 10)}};
  for (size_t i = 0; i < COUNT_OF(WITH_LAWS); i++) {
    assert_all_or_nothing(WITH_LAWS[i], questions[0], (Accuracy){40, true});
    assert_all_or_nothing(WITH_LAWS[i], questions[i ? 1 : 0], (Accuracy){2000});
    for (size_t j = 0; j < COUNT_OF(questions); j++)
      assert_all_or_nothing(WITH_LAWS[i], questions[j], (Accuracy){40});
  }
}

Test(planner, an_abandoned_time_gives_no_number) {
  const Question question = {
      .metric = METRIC_RESPONSE, .statistic = STATISTIC_QUANTILE, .argument = real_fraction(9, 10)};
  for (size_t i = 0; i < COUNT_OF(WITH_LAWS); i++) {
    assert_all_or_nothing(WITH_LAWS[i], question, (Accuracy){200});
    assert_all_or_nothing(WITH_LAWS[i], question, (Accuracy){40});
  }
}

Test(planner, an_abandoned_law_of_weights_gives_no_number) {
  const char *const closed =
      "network m { population = 300; queue a { rate = 1; servers = 3; visits = 1 }\n"
      "  queue b { rate = 3; visits = 1 } }";
  const Question busy = {
      .metric = METRIC_BUSY, .statistic = STATISTIC_QUANTILE, .argument = real_fraction(9, 10)};
  Question jobs = busy, wait = busy;
  jobs.metric = METRIC_JOBS;
  wait.metric = METRIC_WAIT;
  jobs.part = wait.part = (Part){PART_QUEUE, 0};
  for (long bits = 40; bits <= 200; bits += 160) {
    assert_all_or_nothing(closed, jobs, (Accuracy){bits});
    assert_all_or_nothing(closed, wait, (Accuracy){bits});
    for (size_t i = 0; i < 4; i++) assert_all_or_nothing(WITH_LAWS[i], busy, (Accuracy){bits});
    assert_all_or_nothing("chain m { states = 0 .. 500; birth(n) = sqrt(n + 2); death(n) = n }",
                          (Question){.metric = METRIC_JOBS, .statistic = STATISTIC_VARIANCE},
                          (Accuracy){bits});
  }
}

static void assert_quantile(int64_t expected, const char *model, const char *quantile) {
  const char *const flags[] = {"", "digits=40", "exact"};
  for (size_t i = 0; i < COUNT_OF(flags); i++) {
    const Real value =
        run_value(run_passing(flags[i], "%s\nreport x = quantile(%s)", model, quantile), "x");
    cr_assert(real_is_int64(value) && value.fraction.numerator == expected, "%s: %s", model,
              quantile);
  }
}

/* The law meets the level exactly at `count`, and a hair more takes the next. */
static void assert_tie(int64_t count, const char *model, const char *quantile) {
  assert_quantile(count, model, quantile);
  assert_quantile(count, model, arena_printf(test_arena(), "%s - 1e-60", quantile));
  assert_quantile(count + 1, model, arena_printf(test_arena(), "%s + 1e-60", quantile));
}

Test(planner, ties_in_networks) {
  /* Uniform on 0 .. 9, and geometric with ratio 1/10. */
  assert_tie(8,
             "network n { population = 9; queue a { rate = 3; visits = 1 }; queue b { rate = 3; "
             "visits = 1 } }",
             "n.a.jobs, 90%");
  assert_tie(1, "network n { queue a { arrivals = 1; rate = 10 } }", "n.jobs, 99%");
  assert_tie(1, "network n { queue a { arrivals = 1; rate = 10 } }", "n.a.jobs, 99%");
}

static const char *two_servers(const char *discipline) {
  return arena_printf(test_arena(),
                      "cluster m { discipline = %s; pool p { servers = 2; rate = 10 }\n"
                      "  class a { arrivals = 2; assign = p } }",
                      discipline);
}

Test(planner, ties_in_clusters) {
  const char *const random = two_servers("random");
  assert_tie(1, random, "m.busy, 99%");
  assert_tie(1, random, "m.jobs, 0.81 + 2 * 0.9 * 0.09");
  /* Two servers as one, which is empty with chance 9/10. */
  assert_quantile(0, two_servers("parallel"), "m.busy, 90%");
  assert_quantile(2, two_servers("parallel"), "m.busy, 90% + 1e-60");
  /* M/M/2 at load 1/10, which is empty with chance 9/11. */
  const char *const pooled[] = {"transfer", "fcfs"};
  for (size_t i = 0; i < COUNT_OF(pooled); i++) {
    const char *const model = two_servers(pooled[i]);
    assert_tie(1, model, "m.jobs, 9/11 * 1.2");
    assert_tie(1, model, "m.busy, 9/11 * 1.2");
  }
}

Test(planner, a_tie_with_a_population_and_patience) {
  /* Binomial(3, 1/2). */
  assert_tie(1,
             "queue q { arrivals = 3/2; rate = 3/2; servers = 3; population = 3; patience = 1/3 }",
             "q.jobs, 1/2");
}

Test(planner, a_search_that_needs_more_than_was_planned_names_the_limit) {
  const Run *const run =
      run_spec("digits=20 time_limit=0.1s backend=redundancy",
               "cluster m { discipline = fcfs; pool p { servers = 100000; rate = 1 }\n"
               "  class a { arrivals = 99900; assign = p } }\n"
               "report quantile(m.wait, 99.9999%%)\n");
  cr_assert(strstr(run->messages, "it needs would pass the time limit"), "%s", run->messages);
}

/* Building its tables again in MPFR would cost many times the estimate. */
Test(planner, the_wait_in_a_large_pool_stays_in_hardware) {
  const Run *const run =
      run_passing("digits=14 backend=redundancy",
                  "cluster m { discipline = fcfs; pool p { servers = 100000; rate = 1 }\n"
                  "  class a { arrivals = 99900; assign = p } }\n"
                  "report x = quantile(m.wait, 99%%)\n");
  cr_assert_str_eq(run_provenance(run, "m")->arithmetic, "double");
  const Run *const queue =
      run_passing("digits=14", "queue q { arrivals = 99900; rate = 1; servers = 100000 }\n"
                               "report x = quantile(q.wait, 99%%)\n");
  cr_assert_float_eq(run_number(run, "x") / run_number(queue, "x"), 1, 1e-13);
}
