/* Every metric of every part, on seeded random models, against the naive simulator. */
#include "solver/planner.h"
#include "tests/solver/simulation/asking.h"
#include "tests/solver/simulation/naive.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

enum { NAIVE_EVENTS = 40000, EVENTS = 200000, MODELS = 4 };

static const double MOST_DEVIATIONS = 5;

static void compare(const char *text, const Model *model, bool count_laws, const Measured *naive,
                    QuestionList all) {
  const QuestionList asked = every_question(model, true, count_laws);
  Problem problem = problem_of(model, asked.items, asked.count);
  problem.sampling.events = EVENTS;
  const Solution solution = simulate(&problem, test_arena());
  for (size_t q = 0, n = 0; q < asked.count; q++, n++) {
    const Question *const question = &asked.items[q];
    while (all.items[n].metric != question->metric || all.items[n].statistic != question->statistic)
      n++;
    const Answer answer = solution.answers[q];
    if (answer.status == ANSWER_UNDEFINED) {
      cr_expect(isnan(naive[n].value), "%s", text);
      continue;
    }
    cr_assert_eq(answer.status, ANSWER_GIVEN);
    const double value = real_to_double(answer.value);
    const double own = (high_of(answer.value) - low_of(answer.value)) / 4;
    if (isinf(own) && naive[n].error + 1e-9 >= naive[n].value / 4) continue; /* too rare for both */
    /* A rare event makes the naive run's own error unreliable, so scale ours to its length too. */
    const double error =
        hypot(own, fmax(naive[n].error, 0.7 * own * sqrt((double)EVENTS / NAIVE_EVENTS)));
    cr_expect(fabs(value - naive[n].value) <= MOST_DEVIATIONS * error + 1e-7 && isfinite(error),
              "%s\npart %d.%zu, metric %d, statistic %d, by %s: %g, but the naive run has %g +- %g",
              text, question->part.kind, question->part.index, question->metric,
              question->statistic, solution.method, value, naive[n].value, error);
  }
}

static void check(const char *text, uint64_t seed) {
  const Model *const model = compile_model("%s", text);
  const QuestionList all = every_question(model, true, true);
  const Measured *const naive = naive_simulate(model, all.items, all.count, NAIVE_EVENTS, seed);
  compare(text, model, true, naive, all);
  compare(text, model, false, naive, all);
}

static const char *any_law(Random *random, const char *mean) {
  Arena *const arena = test_arena();
  switch (random_between(random, 0, 4)) {
  case 0: return arena_printf(arena, "deterministic(%s)", mean);
  case 1: return arena_printf(arena, "erlang(%s, 3)", mean);
  case 2: return arena_printf(arena, "uniform(0, 2 * %s)", mean);
  case 3: return arena_printf(arena, "empirical([%s / 2, %s / 2, 2 * %s])", mean, mean, mean);
  default: return arena_printf(arena, "exponential(%s)", mean);
  }
}

static const char *any_assignment(Random *random) {
  static const char *const CHOICES[] = {"a",
                                        "b",
                                        "[a[2 .. 3], b[1]]",
                                        "global(b, 2)",
                                        "line(b, 2)",
                                        "ring(b, 3)",
                                        "[global(a, 1), global(b, 1)]",
                                        "[b[2], global(b, 2)]",
                                        "[ring(a, 2), global(a, 1)]",
                                        "[a, b]"};
  return CHOICES[random_between(random, 0, (int)COUNT_OF(CHOICES) - 1)];
}

static void check_clusters(const char *discipline, bool capacities, uint64_t seed) {
  Random random = {seed};
  for (int round = 0; round < MODELS; round++) {
    Text text = {0};
    text_printf(&text, "cluster m {\n  discipline = %s\n", discipline);
    text_printf(&text, "  pool a { servers = 3; rate = [1, 2, 1.5]%s }\n",
                capacities && round % 2 ? "; capacity = 2" : "");
    text_printf(&text, "  pool b { servers = 4; rate = 1%s }\n",
                capacities && round > 0 ? "; capacity = 3" : "");
    for (int c = 0; c < 3; c++) {
      const char *const mean = c == 0 ? "1.5" : "0.5";
      const char *const size = round == 0 ? mean : any_law(&random, mean);
      const int arrivals = random_between(&random, 3, 6);
      text_printf(&text, "  class c%d { arrivals = %d / %d; size = %s; assign = %s }\n", c,
                  arrivals, strcmp(discipline, "redundancy") ? 6 : 18, size,
                  any_assignment(&random));
    }
    text_add(&text, "}");
    check(text_finish(&text, test_arena()), random_bits(&random));
  }
}

Test(engines, redundancy) {
  check_clusters("redundancy", false, 1);
}
Test(engines, parallel) {
  check_clusters("parallel", false, 2);
}
Test(engines, fcfs) {
  check_clusters("fcfs", false, 3);
}
Test(engines, random) {
  check_clusters("random", true, 4);
}
Test(engines, jsq) {
  check_clusters("jsq", true, 5);
}

Test(engines, transfer) {
  for (int capacity = 1; capacity <= 3; capacity++)
    check(arena_printf(
              test_arena(),
              "cluster m { discipline = transfer; pool a { servers = 4; rate = 2; capacity = %d }\n"
              "class x { arrivals = 3; size = erlang(2, 2); assign = a }\n"
              "class y { arrivals = 2; size = deterministic(1); assign = a } }",
              capacity),
          6);
}

Test(engines, wide_ranges_and_large_draws) {
  static const char *const DISCIPLINES[] = {"fcfs", "jsq"};
  for (size_t d = 0; d < COUNT_OF(DISCIPLINES); d++)
    check(arena_printf(test_arena(),
                       "cluster m { discipline = %s\n"
                       "pool a { servers = 37; rate = [1 + mod(k, 3) for k in 1 .. 37] }; pool b { "
                       "servers = 6; rate = 1 }\n"
                       "class x { arrivals = 25; assign = [a[3 .. 37], b] }\n"
                       "class y { arrivals = 20; assign = ring(a, 34) }\n"
                       "class z { arrivals = 20; assign = global(a, 10) } }",
                       DISCIPLINES[d]),
          7);
}

Test(engines, many_servers_behind_one_queue) {
  check("queue m { arrivals = 38; service = erlang(1, 2); servers = 40; patience = 1 }", 12);
}

/* Ties are the naive simulator's weak point, so patience and arrivals here have no atoms. */
static const char *any_station(Random *random, bool closed) {
  Arena *const arena = test_arena();
  const int servers = random_between(random, 1, 3), kind = random_between(random, 0, 4);
  const char *const mean = arena_printf(arena, "(%d / 3)", servers);
  const char *const service =
      kind == 4 ? arena_printf(arena, "erlang(%s, 2)", mean) : any_law(random, mean);
  if (kind == 0) return arena_printf(arena, "servers = inf; service = %s", service);
  const char *const extra = kind == 1              ? "; discipline = ps"
                            : kind == 2 && !closed ? "; patience = uniform(0, 1)"
                                                   : "";
  const char *const room =
      kind == 4 && !closed ? arena_printf(arena, "; capacity = %d", servers + 1) : "";
  return arena_printf(arena, "servers = %d; service = %s%s%s", servers, service, extra, room);
}

Test(engines, lone_queues) {
  static const char *const SOURCES[] = {"arrivals = 2", "interarrival = erlang(0.5, 2)",
                                        "arrivals = 0.5; population = 6"};
  Random random = {8};
  for (int round = 0; round < 4 * MODELS; round++) {
    const char *const station = any_station(&random, false);
    check(arena_printf(test_arena(), "queue m { %s; %s }", SOURCES[round % 3], station),
          random_bits(&random));
  }
  check("queue m { arrivals = 2; service = erlang(0.3, 2) }", 1);
  check("queue m { arrivals = 3; service = 0.7; servers = 2; capacity = 4; discipline = ps }", 2);
}

static void check_networks(bool closed, uint64_t seed) {
  Random random = {seed};
  for (int round = 0; round < MODELS; round++) {
    Text text = {0};
    text_printf(&text, "network m {\n  %s\n",
                closed ? "population = 5; route c -> a with 50%; route c -> b with 50%"
                       : "route c -> a with 20%");
    text_printf(&text, "  queue a { %s%s }\n", closed ? "" : "arrivals = 1; ",
                any_station(&random, closed));
    text_printf(&text, "  queue b { %s%s }\n", closed ? "" : "interarrival = uniform(1, 3); ",
                any_station(&random, closed));
    text_printf(&text, "  queue c { %s }\n", any_station(&random, closed));
    text_add(&text, "  route a -> b with 60%; route a -> c with 40%; route b -> b with 20%; route "
                    "b -> c with 80%\n}");
    check(text_finish(&text, test_arena()), random_bits(&random));
  }
}

Test(engines, open_networks) {
  check_networks(false, 9);
}
Test(engines, closed_networks) {
  check_networks(true, 10);
}

Test(engines, balanced_means_match_the_exact_back_end) {
  Random random = {11};
  for (int round = 0; round < 3 * MODELS; round++) {
    Text text = {0};
    text_add(&text, "cluster m { pool a { servers = 3; rate = [1, 2, 1.5] }; pool b { servers = 4; "
                    "rate = 1 }\n");
    for (int c = 0; c < 3; c++) {
      const char *const size = any_law(&random, c == 0 ? "3" : "0.5");
      const int arrivals = random_between(&random, 3, 6);
      text_printf(&text, "class c%d { arrivals = %d / 8; size = %s; assign = %s }\n", c, arrivals,
                  size, any_assignment(&random));
    }
    const char *const spec = text_finish(&text, test_arena());
    const Model *const model = compile_model("%s}", spec);
    const QuestionList asked = every_question(model, false, false);
    Problem problem = problem_of(model, asked.items, asked.count);
    problem.sampling.events = EVENTS;
    problem.sampling.confidence = 0.99999;
    const Verdict exact =
        planner_solve(&problem, (Policy){.backend = BACKEND_BALANCED}, test_arena());
    const Solution sampled = simulate(&problem, test_arena());
    for (size_t q = 0; q < asked.count; q++) {
      cr_assert_eq(exact.answers[q].status, ANSWER_GIVEN, "%s", exact.answers[q].reason);
      const Real value = sampled.answers[q].value;
      const double truth = real_to_double(exact.answers[q].value);
      cr_expect(covers(value, truth) && high_of(value) - low_of(value) <= 0.5 * truth,
                "%s\npart %d.%zu, metric %d: %g is not in [%g, %g]", spec, asked.items[q].part.kind,
                asked.items[q].part.index, asked.items[q].metric, truth, low_of(value),
                high_of(value));
    }
  }
}

/* A pass over the list for each class would take minutes. */
Test(engines, many_classes_may_share_one_long_empirical_list) {
  const Model *const model = compile_model(
      "param law = empirical([k / 25000 for k in 1 .. 49999])\n"
      "cluster m { discipline = random; pool p { servers = 10; rate = 1 }\n"
      "for k in 1 .. 2e4 { class c[k] { arrivals = 1/4000; size = law; assign = p } } }");
  const Question response = {.metric = METRIC_RESPONSE, .need = NEED_REPORTED};
  Problem problem = problem_of(model, &response, 1);
  problem.sampling.events = 2000000;
  const Solution solution = simulate(&problem, test_arena());
  cr_expect_float_eq(real_to_double(solution.answers->value), 5.0 / 3, 0.03);
}
