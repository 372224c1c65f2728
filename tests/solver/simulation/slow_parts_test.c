/* Models with a part far slower than the rest: the run must span it, or give no bounds. */
#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

static const Question JOBS = {.metric = METRIC_JOBS, .need = NEED_REPORTED};

static Problem problem_about(const char *spec, const Question *questions, size_t count) {
  Problem problem = problem_of(compile_model("%s", spec), questions, count);
  problem.sampling.tolerance = 0.05;
  problem.limit.seconds = 10;
  return problem;
}

static void expect_refusal_of(const char *spec, Question question) {
  const Problem problem = problem_about(spec, &question, 1);
  const char *const refusal = SIMULATION_BACKEND.plan(&problem, test_arena()).refusal;
  cr_expect(refusal && strstr(refusal, "slowest part"), "%s", spec);
}

static void expect_refusal(const char *spec) {
  expect_refusal_of(spec, JOBS);
}

static void expect_jobs(const char *spec, double truth) {
  const Problem problem = problem_about(spec, &JOBS, 1);
  const Solution solution = simulate(&problem, test_arena());
  cr_expect(!solution.unconverged && !solution.answers->reason, "%s", spec);
  cr_expect_float_eq(real_to_double(solution.answers->value), truth, 0.08 * truth, "%s", spec);
}

/* Class `a` alone on the quick server is M/E2/1 at load 1/2, with 0.875 jobs. */
static const char *two_servers(const char *discipline, const char *slow, const char *rest) {
  return arena_printf(test_arena(),
                      "cluster m { discipline = %s; pool p { servers = 2; rate = [1, %s }\n"
                      "class a { arrivals = 0.5; size = erlang(1, 2); assign = p }; %s }",
                      discipline, slow, rest);
}

static const char *behind_a_queue(const char *service, const char *rest) {
  return arena_printf(test_arena(), "network n { queue a { arrivals = 0.5; service = %s }; %s }",
                      service, rest);
}

/* For the job engine, and for the uniformized chain. */
static const char *const SERVICES[] = {"erlang(1, 2)", "1"};
static const double FIRST_JOBS[] = {0.875, 1};

Test(slow_parts, a_near_dead_server_is_refused) {
  expect_refusal(two_servers("jsq", "1e-9]; capacity = 3", ""));
  expect_refusal(two_servers("jsq", "1e-12]", ""));
  expect_refusal(two_servers("fcfs", "1e-7]", ""));
  expect_refusal(two_servers("random", "1e-7]; capacity = 3", ""));
}

Test(slow_parts, a_slow_server_is_waited_for) {
  expect_jobs(two_servers("jsq", "1e-4]; capacity = 3", ""), 3.70);
  expect_jobs(two_servers("fcfs", "1e-4]", ""), 1.875);
  expect_jobs(two_servers("random", "1e-4]; capacity = 3", ""), 3.30);
}

Test(slow_parts, a_class_with_only_slow_servers) {
  const char *const disciplines[] = {"parallel", "redundancy", "balanced"};
  for (size_t d = 0; d < COUNT_OF(disciplines); d++)
    expect_refusal(
        two_servers(disciplines[d], "1e-8]", "class b { arrivals = 5e-9; assign = p[2] }"));
  expect_jobs(two_servers("parallel", "1e-3]",
                          "class b { arrivals = 5e-4; size = erlang(1, 2); assign = p[2] }"),
              1.75);
}

Test(slow_parts, a_draw_of_only_slow_servers) {
  expect_refusal("cluster m { discipline = parallel\n"
                 "pool p { servers = 40; rate = [if k <= 6 then 1e-7 else 1 for k in 1..40] }\n"
                 "class a { arrivals = 0.05; assign = global(p, 6) } }");
  expect_refusal(
      "cluster m { discipline = parallel; pool q { servers = 1; rate = 1 }\n"
      "pool p { servers = 10; rate = [if k <= 2 then 1e-9 else 1 for k in 1..10] }\n"
      "class a { arrivals = 0.5; assign = q }; class b { arrivals = 1e-8; assign = ring(p, 2) } }");
}

Test(slow_parts, a_slow_station_or_route_is_refused) {
  const char *const rests[] = {
      "queue b { service = 1e10; capacity = 5 }; route a -> b",
      "queue b { service = 1 }; route a -> b with 1e-9; route b -> b with 1 - 2e-9",
      "queue b { service = 1 }; route a -> b with 1e-400; route b -> b with 1 - 2e-400",
      ("queue b { service = 1 }; queue c { service = 1 }\n"
       "route a -> b with 1e-9; route b -> c; route c -> b with 1 - 2e-9"),
      "queue b { arrivals = 2; service = 1; capacity = 1e10 }",
  };
  for (size_t s = 0; s < COUNT_OF(SERVICES); s++)
    for (size_t r = 0; r < COUNT_OF(rests); r++)
      expect_refusal(behind_a_queue(SERVICES[s], rests[r]));
}

Test(slow_parts, a_slow_station_or_route_is_waited_for) {
  for (size_t s = 0; s < COUNT_OF(SERVICES); s++) {
    expect_jobs(
        behind_a_queue(SERVICES[s], "queue b { service = 1e4; capacity = 5 }; route a -> b"),
        FIRST_JOBS[s] + 5);
    expect_jobs(behind_a_queue(
                    SERVICES[s],
                    "queue b { service = 1 }; route a -> b with 1e-3; route b -> b with 1 - 2e-3"),
                FIRST_JOBS[s] + 1.0 / 3);
  }
}

Test(slow_parts, a_closed_network_in_two_halves) {
  Question first = JOBS;
  first.part = (Part){PART_QUEUE, 0};
  expect_refusal_of("network n { population = 2; queue a { service = erlang(1, 2) }\n"
                    "queue b { service = 2 }; route a -> a with 1 - 1e-9; route a -> b with 1e-9\n"
                    "route b -> b with 1 - 1e-9; route b -> a with 1e-9 }",
                    first);
}

Test(slow_parts, a_buffer_that_fills_slowly) {
  expect_refusal("queue q { arrivals = 2; service = erlang(1, 2); capacity = 1e8 }");
  expect_refusal("queue q { arrivals = 2; service = erlang(1, 2); patience = 1e9 }");
  expect_refusal(
      "cluster m { discipline = transfer; pool p { servers = 9; rate = 1; capacity = 1e8 }\n"
      "class a { arrivals = 20; size = erlang(1, 2); assign = p } }");
}

Test(slow_parts, a_chain_in_two_halves) {
  const char *const halves = "chain c { states = 0 .. 21; birth(n) = if n == 10 then %s else 1\n"
                             "death(n) = if n == 11 then %s else 1 }";
  expect_refusal(arena_printf(test_arena(), halves, "1e-9", "1e-9"));
  expect_refusal(arena_printf(test_arena(), halves, "1e-400", "1e-400"));
  expect_jobs(arena_printf(test_arena(), halves, "1e-3", "1e-3"), 10.5);
  expect_jobs(arena_printf(test_arena(), halves, "1e-9", "1"), 5);
  expect_refusal("chain c { states = 0 .. 100; birth(n) = if n < 50 then 1 else 2\n"
                 "death(n) = if n <= 50 then 2 else 1 }");
}

Test(slow_parts, a_negligible_part_holds_nothing_up) {
  expect_jobs(two_servers("parallel", "1e-9]", ""), 0.875);
  expect_jobs(two_servers("parallel", "1e-9]", "class b { arrivals = 1e-15; assign = p[2] }"),
              0.875);
  expect_jobs(behind_a_queue(
                  SERVICES[0],
                  "queue b { service = 1 }; route a -> b with 1e-15; route b -> b with 1 - 1e-9"),
              0.875);
}

Test(slow_parts, a_part_lost_in_a_large_model_counts_where_it_is_asked_about) {
  const char *const spec =
      "network n { queue a { arrivals = 2000; service = erlang(1, 2); servers = inf }\n"
      "queue b { arrivals = 1; service = 1e9; capacity = 1 } }";
  Question questions[] = {JOBS, {.part = {PART_QUEUE, 1}, .metric = METRIC_EMPTY}};
  const Problem problem = problem_about(spec, questions, COUNT_OF(questions));
  const Answer *const answers = simulate(&problem, test_arena()).answers;
  cr_expect_float_eq(real_to_double(answers[0].value), 2001, 20);
  cr_expect(low_of(answers[1].value) == 0 && high_of(answers[1].value) == 1);
  questions[1].need = NEED_CHECKED;
  expect_refusal_of(spec, questions[1]);
}

Test(slow_parts, a_set_length_within_one_slow_service_has_no_bounds) {
  Problem problem = problem_about(two_servers("jsq", "1e-12]", ""), &JOBS, 1);
  problem.sampling.events = 1000000;
  const Answer answer = *simulate(&problem, test_arena()).answers;
  cr_expect(low_of(answer.value) == 0 && isinf(high_of(answer.value)) && answer.reason);
}

/* A pass over the pool for each of these classes would take minutes. */
Test(slow_parts, are_found_for_many_classes_that_draw_from_one_uneven_pool) {
  const char *const draws[] = {"ring(p, 2)", "[ring(p, 2), q[k]]", "line(p, 1 + k)"};
  for (size_t i = 0; i < COUNT_OF(draws); i++)
    expect_refusal(arena_printf(
        test_arena(),
        "cluster m { pool p { rate = [if k <= 5e4 then 1e-12 else 1 for k in 1 .. 6e4] }\n"
        "pool q { rate = [1e-17 * k for k in 1 .. 2e4] }\n"
        "class quick { arrivals = 0.1; assign = p[6e4] }\n"
        "for k in 1 .. 2e4 { class c[k] { arrivals = 1e-17 * k; assign = %s } } }",
        draws[i]));
}
