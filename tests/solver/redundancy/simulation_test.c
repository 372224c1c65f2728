#include "tests/solver/redundancy/random_cluster.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

static const char *const COUNTS[] = {"P(m.jobs > 2)",
                                     "P(m.c[1].jobs == 1)",
                                     "variance(m.jobs)",
                                     "P(m.n[2].jobs <= 1)",
                                     "P(m.busy <= 2)",
                                     "variance(m.busy)",
                                     "P(m.jobs <= 3 and m.busy >= 2)"};
static const char *const TIMES[] = {"P(m.response > 0.4)", "P(m.c[2].response <= 0.2)",
                                    "quantile(m.response, 90%)", "variance(m.c[1].response)"};

/* The exact values lie in the simulator's intervals, which are narrow enough to matter. */
static void compare(const char *model, const char *const *questions, size_t count) {
  Text text = {0};
  for (size_t i = 0; i < count; i++) text_printf(&text, "report r%zu = %s\n", i, questions[i]);
  const char *const reports = text_finish(&text, test_arena());
  const Run *const exact = run_passing("backend=redundancy", "%s%s", model, reports);
  const Run *const sampled =
      run_passing("backend=simulation confidence=99.99% events=1000000", "%s%s", model, reports);
  for (size_t i = 0; i < count; i++) {
    const char *const name = arena_printf(test_arena(), "r%zu", i);
    cr_assert_neq(real_equal(run_value(exact, name), run_value(sampled, name)), TRUTH_FALSE,
                  "%s is %g, but simulated %g in\n%s", questions[i], run_number(exact, name),
                  run_number(sampled, name), model);
    cr_assert_gt(real_accuracy(run_value(sampled, name)), 1.5, "%s in\n%s", questions[i], model);
  }
}

Test(redundancy_simulation, random_graphs) {
  static const char *const disciplines[] = {"redundancy", "parallel", "balanced"};
  Random random = {11};
  for (int trial = 0; trial < 6; trial++) {
    SmallCluster cluster = random_cluster(&random, 5, 4, 70);
    cluster.sets[3] |= 2;
    const char *const model = cluster_text(&cluster, disciplines[trial % 3]);
    compare(model, COUNTS, COUNT_OF(COUNTS));
    if (strcmp(disciplines[trial % 3], "balanced") != 0) compare(model, TIMES, COUNT_OF(TIMES));
  }
}

Test(redundancy_simulation, draws) {
  static const char *const draws[] = {"global", "line", "ring"};
  for (size_t i = 0; i < COUNT_OF(draws); i++) {
    const char *const model = arena_printf(
        test_arena(),
        "cluster m { discipline = redundancy; pool n { servers = 7; rate = 3 }\n"
        "for i in 1 .. 2 { class c[i] { arrivals = 3; size = 2; assign = %s(n, i + 1) } } }\n",
        draws[i]);
    compare(model, COUNTS, COUNT_OF(COUNTS));
    compare(model, TIMES, COUNT_OF(TIMES));
  }
}
