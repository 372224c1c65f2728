#include "solver/redundancy/response.h"
#include "solver/redundancy/subject.h"
#include "tests/solver/redundancy/random_cluster.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

enum { TERMS = 4 };

/* The first coefficients of Z with the marked traffic times z, or of the response time's transform.
 */
static void expand(const Walk *walk, bool response, Real *out) {
  const Arithmetic exact = arithmetic_for((Accuracy){.bits = 40, .rational = true});
  const PhaseSize size = response ? response_size(walk) : walk->size;
  PhaseGraph phases = phase_graph_new(&exact, (size_t)size.states, (size_t)size.moves);
  const size_t whole = (response ? walk->method->add_response : walk->method->add)(walk, &phases);
  Scalar *const series = phase_graph_series(&phases, PHASE_PROBABILITIES, TERMS);
  for (size_t k = 0; k < TERMS; k++)
    out[k] = scalar_to_real(&exact, test_arena(), &series[whole * TERMS + k]);
  scalars_free(&exact, series, phases.state_count * TERMS);
  phase_graph_free(&phases);
}

/* Counts the walks that each method took. */
static void compare_methods(const Model *model, Part part, int *taken) {
  static const WalkMethod *const methods[] = {&WALK_COUNTS, &WALK_UNIFORM, &WALK_ARCS,
                                              &WALK_CLASSES, &WALK_SPARSE};
  const Components components = components_of(&model->cluster, (GraphOptions){0}, test_arena());
  const Subject *const subject = subject_new(&components, part, METRIC_JOBS, 1e6, test_arena());
  for (size_t i = 0; i < subject->walks.count; i++) {
    Real series[COUNT_OF(methods)][2 * TERMS];
    for (size_t j = 0; j < COUNT_OF(methods); j++) {
      Walk walk = subject->walks.items[i];
      walk.method = methods[j];
      if (!walk.method->measure(&walk, test_arena())) continue;
      cr_assert(!walk.method->prepare ||
                walk.method->prepare(&walk, (Cost){10, 1e9}, NULL, test_arena()));
      if (walk.size.states > 1024) continue;
      taken[j]++;
      expand(&walk, false, series[j]);
      expand(&walk, true, &series[j][TERMS]);
      for (size_t k = 0; k < COUNT_OF(series[j]); k++)
        cr_assert_eq(real_compare(series[j][k], series[0][k]), 0, "by %s", walk.name);
    }
  }
}

Test(redundancy_structures, every_method_gives_the_same_rationals) {
  static const Part parts[] = {{PART_MODEL}, {PART_CLASS, 1}, {PART_SERVER, 2}};
  Random random = {3};
  int taken[5] = {0};
  for (int trial = 0; trial < 45; trial++) {
    const SmallCluster cluster =
        random_cluster(&random, random_between(&random, 3, 7), random_between(&random, 2, 5), 90);
    compare_methods(compile_model("%s", cluster_text(&cluster, "balanced")), parts[trial % 3],
                    taken);
    compare_methods(compile_model("cluster m { pool n { servers = %d; rate = 2 }\n"
                                  "class a { arrivals = 1; assign = %s(n, 2) }\n"
                                  "class b { arrivals = 2; assign = %s(n, %d) } }",
                                  5 + trial % 4, trial % 5 ? "ring" : "line",
                                  trial % 2 ? "ring" : "line", 3 + trial % 7 / 3),
                    parts[trial % 3], taken);
  }
  for (size_t j = 0; j < COUNT_OF(taken); j++) cr_assert_geq(taken[j], 10, "method %zu", j);
}

#define SAME(quantity) "expect " quantity("m") " ~ " quantity("out") " within 1e-24\n"
#define RESPONSE_TAIL(m) "P(" m ".response > 3)"
#define RESPONSE_SPREAD(m) "variance(" m ".response)"
#define JOBS_TAIL(m) "P(" m ".jobs > 200)"
#define SERVER_JOBS(m) "P(" m ".n[2].jobs == 3)"
#define BUSY(m) "P(" m ".busy == 4)"
#define JOINT(m) "P(" m ".jobs > 5 and " m ".busy <= 4)"

static void check_written_out(const char *pools, const char *draws, const char *classes) {
  run_passing("digits=25",
              "cluster m { discipline = redundancy; %s\n%s }\n"
              "cluster out { discipline = parallel; %s\n%s }\n" SAME(RESPONSE_TAIL)
                  SAME(RESPONSE_SPREAD) SAME(JOBS_TAIL) SAME(SERVER_JOBS) SAME(BUSY) SAME(JOINT),
              pools, draws, pools, classes);
}

Test(redundancy_structures, draws_equal_their_sets_written_out) {
  check_written_out("pool n { servers = 5; rate = [1, 1, 2, 2, 2] }",
                    "class c { arrivals = 6; assign = global(n, 2) }",
                    "for i in 2 .. 5 { for j in 1 .. i - 1 {\n"
                    "class c[10 * i + j] { arrivals = 0.6; assign = n[[i, j]] } } }");
  check_written_out("pool n { servers = 3; rate = 1 }; pool p { servers = 3; rate = 2 }",
                    "class c { arrivals = 4.5; assign = [global(n, 1), global(p, 2)] }\n"
                    "class own { arrivals = 0.5; assign = n[1] }",
                    "for i in 1 .. 3 { for j in 1 .. 3 { class c[10 * i + j] {\n"
                    "arrivals = 0.5; assign = [n[i], p[j], p[mod(j, 3) + 1]] } } }\n"
                    "class own { arrivals = 0.5; assign = n[1] }");
  check_written_out("pool n { servers = 5; rate = 1 }",
                    "class c { arrivals = 2.5; assign = [n[1], global(n, 1), global(n, 1)] }",
                    "for i in 1 .. 5 { for j in 1 .. 5 {\n"
                    "class c[10 * i + j] { arrivals = 0.1; assign = [n[1], n[i], n[j]] } } }");
}

/* By symmetry one window's jobs fare as all do; it takes arcs, and the whole takes lengths. */
Test(redundancy_structures, one_window_of_a_ring_is_like_the_whole) {
  run_passing("", "cluster m { discipline = redundancy; pool n { servers = 30; rate = 1 }\n"
                  "for i in 0 .. 29 { class c[i] { arrivals = 1 - 1e-12\n"
                  "assign = n[[i + 1, mod(i + 1, 30) + 1, mod(i + 2, 30) + 1]] } } }\n"
                  "expect P(m.c[7].response > 1e12) ~ P(m.response > 1e12)\n"
                  "expect P(m.c[7].response <= 1) ~ P(m.response <= 1)\n"
                  "expect variance(m.c[7].response) ~ variance(m.response)");
}

/* Little's law holds in distribution for one set of servers, which ties the two laws together. */
Test(redundancy_structures, few_classes_on_many_servers) {
  const Run *const run = run_passing(
      "", "param primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]\n"
          "cluster m { discipline = redundancy; pool n { servers = 499; rate = 1 }\n"
          "for i in 1 .. 10 { class c[i] { arrivals = 45\n"
          "assign = n[[mod(primes[i] * k^3 + i * k, 499) + 1 for k in 1 .. 400]] } } }\n"
          "report spread = variance(m.c[3].jobs)\n"
          "expect spread ~ 45^2 * variance(m.c[3].response) + m.c[3].jobs\n"
          "expect P(m.jobs == 0) ~ m.empty; expect P(m.n[9].jobs > 0) ~ m.n[9].utilization\n"
          "expect P(m.jobs > 300) ~ P(m.jobs > 301) + P(m.jobs == 301)");
  cr_assert_str_eq(run_provenance(run, "m")->method, "class subsets");
}

Test(redundancy_structures, precisions_and_threads_agree) {
  static const char *const names[] = {"tail", "head", "level", "count"};
  static const char *const flags[] = {"threads=1", "threads=2", "digits=30", "digits=120"};
  Random random = {8};
  for (int trial = 0; trial < 6; trial++) {
    const SmallCluster cluster = random_cluster(&random, 5, 4, 99);
    const Run *runs[COUNT_OF(flags)];
    for (size_t i = 0; i < COUNT_OF(flags); i++)
      runs[i] = run_passing(
          flags[i],
          "%s report tail = P(m.response > 500); report head = P(m.c[1].response <= 1e-3)\n"
          "report level = quantile(m.c[2].response, 0.999); report count = P(m.jobs > 700)",
          cluster_text(&cluster, "redundancy"));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
      cr_assert_eq(run_number(runs[0], names[i]), run_number(runs[1], names[i]));
      for (size_t j = 2; j < COUNT_OF(flags); j++)
        cr_assert_neq(real_equal(run_value(runs[j - 1], names[i]), run_value(runs[j], names[i])),
                      TRUTH_FALSE);
    }
  }
}

/* The gaps of its lines differ by 1e-12, so that partial fractions lose some 40 bits to each. */
Test(redundancy_structures, poles_that_lie_close_together) {
  static const char *const flags[] = {"", "digits=30", "digits=200"};
  Real tails[COUNT_OF(flags)];
  for (size_t i = 0; i < COUNT_OF(flags); i++) {
    tails[i] = run_value(
        run_passing(flags[i],
                    "cluster m { discipline = parallel; pool n { servers = 20; rate = 1 }\n"
                    "class c { arrivals = 20 * (1 - 1e-12); assign = ring(n, 3) } }\n"
                    "report early = P(m.response <= 2)"),
        "early");
    if (i > 0) cr_assert_neq(real_equal(tails[i - 1], tails[i]), TRUTH_FALSE);
  }
  cr_assert_gt(real_accuracy(tails[2]), 660);
}

/* Gardner et al. (2017) give the limit of many servers; the distance from it is of order 1 / N. */
Test(redundancy_structures, many_servers_near_their_limit) {
  run_passing("", "cluster m { discipline = redundancy; pool n { servers = 10000; rate = 1 }\n"
                  "class c { arrivals = 9000; assign = global(n, 2) } }\n"
                  "expect P(m.response > 3) ~ (0.9 + 0.1 * exp(3))^-2 within 0.5%%");
}
