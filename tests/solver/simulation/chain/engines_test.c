/* The engines as a spec meets them. */
#include "tests/solver/simulation/chain/networks.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static const char *const METRIC_WORDS[METRIC_COUNT] = {
    [METRIC_JOBS] = "jobs",
    [METRIC_RESPONSE] = "response",
    [METRIC_EMPTY] = "empty",
    [METRIC_THROUGHPUT] = "throughput",
    [METRIC_LOSS] = "loss",
    [METRIC_WAIT] = "wait",
    [METRIC_WAITING] = "waiting",
    [METRIC_DELAYED] = "delayed",
    [METRIC_ABANDON] = "abandon",
    [METRIC_LOAD] = "load",
    [METRIC_UTILIZATION] = "utilization",
};

typedef struct {
  int values, covered;
} Coverage;

/* At 95%, a miss by twice the margin again has a chance of about 1e-7. */
static void check(const Run *run, const char *name, double exact, Coverage *coverage) {
  Arena *const arena = test_arena();
  const Real value = run_value(run, name);
  if (!real_is_bounded(value)) {
    cr_assert_lt(exact, 1e-2, "%s was hardly seen", name);
    return;
  }
  const double low = real_to_double(real_lower(arena, value));
  const double high = real_to_double(real_upper(arena, value)), width = high - low;
  cr_assert(exact >= low - width - 1e-12 && exact <= high + width + 1e-12,
            "%s is %.9g, not in [%.9g, %.9g]", name, exact, low, high);
  cr_assert_leq(width, fmax(0.2 * exact, 0.06), "%s is %g, in [%g, %g]", name, exact, low, high);
  coverage->values += width > 0;
  coverage->covered += width > 0 && exact >= low && exact <= high;
}

static void check_network(const Sketch *sketch, int seed, Coverage *coverage) {
  Arena *const arena = test_arena();
  Exact exact[SKETCH_QUEUES + 1];
  sketch_solve(sketch, exact);
  const char *const flags =
      arena_printf(arena, "backend=simulation events=400000 seed=%d all", seed);
  const char *const text = sketch_text(sketch, arena);
  const Run *const means = run_passing(flags, "%s", text);
  cr_assert_str_eq(run_provenance(means, "n")->method, "uniformized chain");
  for (int part = 0; part <= sketch->count; part++) {
    const bool whole = part == sketch->count;
    const char *const name = whole ? "n" : arena_printf(arena, "n.q%d", part + 1);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
      const bool of_every_model =
          metric <= METRIC_THROUGHPUT || metric == METRIC_EMPTY || metric == METRIC_LOSS;
      if (!METRIC_WORDS[metric] || (whole && !of_every_model)) continue;
      check(means, arena_printf(arena, "%s.%s", name, METRIC_WORDS[metric]),
            exact[part].metrics[metric], coverage);
    }
    const Run *const laws = run_passing(
        flags, "%sreport v = variance(%s.jobs)\nreport p = P(%s.jobs >= 2)", text, name, name);
    check(laws, "v", exact[part].variance, coverage);
    check(laws, "p", exact[part].chance_of_two_or_more, coverage);
  }
}

Test(engines, networks_agree_with_their_markov_chains) {
  Random random = {11};
  Coverage coverage = {0};
  for (int trial = 0; trial < 30; trial++) {
    const Sketch sketch = sketch_random(&random, 3, 5);
    check_network(&sketch, trial + 1, &coverage);
  }
  cr_assert_gt(coverage.values, 600);
  cr_assert(coverage.covered >= 0.9 * coverage.values && coverage.covered < coverage.values,
            "%d of %d", coverage.covered, coverage.values);
}

Test(engines, every_schedule_prints_the_same_numbers) {
  const char *const flags[] = {"schedule=smallest threads=3",
                               "schedule=balanced threads=2 intervals=9",
                               "schedule=adaptive threads=4",
                               "schedule=one-bound threads=2 intervals=5",
                               "threads=1",
                               "threads=2"};
  Random random = {12};
  for (int trial = 0; trial < 3; trial++) {
    const Sketch sketch = sketch_random(&random, 5, 12);
    const char *const text = sketch_text(&sketch, test_arena());
    const Point *const expected = run_passing("schedule=sequential", "%s", text)->points.items;
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
      const Point *const point = run_passing(flags[i], "%s", text)->points.items;
      cr_assert_eq(point->values.count, expected->values.count);
      for (size_t k = 0; k < point->values.count; k++) {
        const Real a = point->values.items[k].number, b = expected->values.items[k].number;
        cr_assert(real_to_double(a) == real_to_double(b) && real_accuracy(a) == real_accuracy(b),
                  "%s with %s", point->values.items[k].name, flags[i]);
      }
    }
  }
}

Test(engines, a_schedule_says_what_it_needs) {
  const struct {
    const char *need, *model;
  } cases[] = {
      {"each queue needs a `capacity`", "queue q { arrivals = 1; rate = 2 }"},
      {"every time to be exponential",
       "queue q { arrivals = 1; service = deterministic(1); capacity = 3 }"},
      {"no `population`", "network n { population = 2; queue a { rate = 1 }; route a -> a }"},
      {"open network of exponential queues",
       "chain c { states = 0 .. 3; birth(n) = 1; death(n) = 2 }"},
      {"only the mean of a time",
       "queue q { arrivals = 1; rate = 2; capacity = 3 }\nreport P(q.wait > 1)"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(OUTCOME_UNSOLVABLE, cases[i].need,
                   arena_printf(test_arena(),
                                "options { backend = simulation; schedule = smallest }\n%s",
                                cases[i].model));
}

static void check_against_exact(const char *model, const char *const *reports, size_t count) {
  Text text = {0};
  for (size_t i = 0; i < count; i++) text_printf(&text, "report r%zu = %s\n", i, reports[i]);
  const Run *const exact = run_passing("backend=birth-death", "%s\n%s", model, text.data);
  const Run *const sampled =
      run_passing("backend=simulation events=2000000", "%s\n%s", model, text.data);
  for (size_t i = 0; i < count; i++) {
    const char *const name = arena_printf(test_arena(), "r%zu", i);
    check(sampled, name, run_number(exact, name), &(Coverage){0});
  }
  text_free(&text);
}

Test(engines, chains_agree_with_the_exact_back_end) {
  const char *const reports[] = {
      "m.jobs",        "m.response",       "m.throughput",         "m.empty",
      "P(m.jobs > 4)", "variance(m.jobs)", "quantile(m.jobs, 80%)"};
  const char *const models[] = {
      "chain m { states = 0 .. 30; birth(n) = 5 / (n + 1); death(n) = sqrt(n) / 3 }",
      "chain m { states = 0 .. 9; birth(n) = max(6 - n, 0); death(n) = max(n - 2, 0) }",
      "chain m { states = 0 .. 1; birth(n) = 1; death(n) = 7 }",
      "chain m { states = 0 .. 1e6; birth(n) = 3; death(n) = 1 }",
      "queue m { arrivals = 5; rate = 2; servers = 3; capacity = 9; patience = 2 }",
      "queue m { arrivals = 3; rate = 2; servers = 2; discipline = ps }",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++)
    check_against_exact(models[i], reports, COUNT_OF(reports));
}

Test(engines, multiprocessors_agree_with_the_exact_back_end) {
  const char *const reports[] = {"m.jobs",   "m.response",    "m.throughput",    "m.speedup",
                                 "m.locked", "m.waiting",     "m.efficiency",    "m.empty",
                                 "m.loss",   "P(m.jobs > 4)", "variance(m.jobs)"};
  const int sizes[][2] = {{8, 16}, {1, 3}, {4, 1}, {50, 6}};
  for (size_t i = 0; i < COUNT_OF(sizes); i++)
    check_against_exact(
        arena_printf(
            test_arena(),
            "multiprocessor m { processors = %d; processes = %d; parallel = 5; critical = 1 }",
            sizes[i][0], sizes[i][1]),
        reports, COUNT_OF(reports));
}
