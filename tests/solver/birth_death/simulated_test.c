/* Every metric and law against the simulator, which shares no code with the back end. */
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

/* `reports` is a list of expressions that ends with NULL. */
static void compare(const char *model, const char *const *reports, int seed) {
  Text spec = {0};
  text_printf(&spec, "%s\n", model);
  for (int i = 0; reports[i]; i++) text_printf(&spec, "report x%d = %s\n", i, reports[i]);
  const char *const text = text_finish(&spec, test_arena());
  const Run *const exact = run_passing("backend=birth-death", "%s", text);
  const Run *const sampled = run_passing(
      arena_printf(test_arena(),
                   "backend=simulation events=400000 confidence=99.99%% threads=1 seed=%d", seed),
      "%s", text);
  for (int i = 0; reports[i]; i++) {
    const char *const name = arena_printf(test_arena(), "x%d", i);
    const Real truth = run_value(exact, name), estimate = run_value(sampled, name);
    const double expected = real_to_double(truth), found = real_to_double(estimate);
    cr_expect(real_equal(truth, estimate) != TRUTH_FALSE &&
                  fabs(found - expected) <= 0.25 * expected + 0.01,
              "%s is %g, but simulated as %g, in\n%s", reports[i], expected, found, model);
  }
}

#define EVERY_MODEL "m.jobs", "m.response", "m.throughput", "m.empty"
#define ONE_SERVER "m.loss", "m.wait", "m.waiting", "m.delayed", "m.utilization"
#define JOBS_LAW "P(m.jobs > 1)", "variance(m.jobs)", "quantile(m.jobs, 90%)"
#define TIME_VARIANCES "variance(m.wait)", "variance(m.response)"
#define TIME_LAWS                                                                                  \
  "P(m.wait > 0.3)", "P(m.response <= 1)", "quantile(m.response, 90%)", "quantile(m.wait, 99%)"
#define CLUSTER_MEANS                                                                              \
  "m.busy", "m.service_rate", "m.a.jobs", "m.a.response", "m.a.throughput", "m.a.service_rate",    \
      "m.b.wait", "m.b.waiting", "m.b.delayed", "m.p.utilization", "m.p.jobs_per_server",          \
      "m.p[2].utilization", "m.p[2].jobs"
#define CLUSTER_LAWS                                                                               \
  "P(m.busy == 2)", "variance(m.busy)", "P(m.p[1].jobs == 1)", "variance(m.p[1].jobs)"

static const char *random_station(Random *random, int trial, const char *service,
                                  const char *more) {
  const int servers = random_between(random, 1, 4), room = random_between(random, 2, 6);
  const double load = random_between(random, 50, 75) / 100.0;
  const char *const capacity =
      trial % 2 ? arena_printf(test_arena(), "; capacity = %d", servers + room) : "";
  const int sources = trial % 3 == 2 ? servers + random_between(random, 3, 7) : 1;
  const char *const population =
      sources > 1 ? arena_printf(test_arena(), "/ %d * 2; population = %d", sources, sources) : "";
  return arena_printf(test_arena(), "queue m { servers = %d; service = %s; arrivals = %g %s%s%s }",
                      servers, service, load * servers, population, capacity, more);
}

Test(simulated, first_come_queues) {
  const char *const reports[] = {EVERY_MODEL,
                                 ONE_SERVER,
                                 JOBS_LAW,
                                 TIME_VARIANCES,
                                 TIME_LAWS,
                                 "m.abandon",
                                 "service_level(m, 0.4)",
                                 NULL};
  Random random = {11};
  for (int trial = 0; trial < 12; trial++)
    compare(random_station(&random, trial, "1", trial < 6 ? "" : "; patience = 1.5"), reports,
            trial);
}

Test(simulated, queues_with_other_service_times) {
  const char *const laws[] = {"deterministic(1)",         "erlang(1, 3)",    "uniform(0, 2)",
                              "hyperexponential(1, 1.3)", "weibull(1, 1.5)", "gamma(1, 0.7)"};
  const char *const shared[] = {EVERY_MODEL, ONE_SERVER, JOBS_LAW, NULL};
  const char *const single[] = {EVERY_MODEL, ONE_SERVER, TIME_VARIANCES, "variance(m.jobs)", NULL};
  Random random = {12};
  for (int trial = 0; trial < 6; trial++) {
    compare(random_station(&random, trial, laws[trial], "; discipline = ps"), shared, trial);
    compare(arena_printf(test_arena(), "queue m { arrivals = 0.5; service = %s }", laws[trial]),
            single, trial);
    compare(arena_printf(test_arena(), "queue m { arrivals = 2; service = %s; %s }", laws[trial],
                         trial % 2 ? "servers = inf" : "servers = 3; capacity = 3"),
            shared, trial);
  }
  compare("queue m { arrivals = 0.5; rate = 1; discipline = ps }",
          (const char *const[]){"variance(m.response)", NULL}, 1);
}

static const char *random_pool(Random *random, int trial, const char *rate) {
  const char *const capacity =
      trial % 3 ? arena_printf(test_arena(), "; capacity = %d", random_between(random, 2, 4)) : "";
  return arena_printf(test_arena(), "pool p { servers = 4; rate = %s%s }", rate, capacity);
}

Test(simulated, clusters) {
  const char *const moving[] = {EVERY_MODEL,
                                ONE_SERVER,
                                JOBS_LAW,
                                CLUSTER_MEANS,
                                CLUSTER_LAWS,
                                "variance(m.a.jobs)",
                                "P(m.jobs > 3 and m.busy == 4)",
                                NULL};
  const char *const staying[] = {EVERY_MODEL,  ONE_SERVER,     JOBS_LAW,  CLUSTER_MEANS,
                                 CLUSTER_LAWS, TIME_VARIANCES, TIME_LAWS, "P(m.b.response > 1)",
                                 NULL};
  const char *const sets[] = {"line(p, 2)", "ring(p, 3)", "[p[1], global(p, 2)]"};
  Random random = {13};
  for (int trial = 0; trial < 4; trial++) {
    const double arrivals = random_between(&random, 10, 18) / 10.0;
    compare(arena_printf(
                test_arena(),
                "cluster m { discipline = transfer; %s\n"
                "class a { arrivals = %g; assign = p }; class b { arrivals = 1; assign = p } }",
                random_pool(&random, trial, "1"), arrivals),
            moving, trial);
    compare(arena_printf(test_arena(),
                         "cluster m { discipline = random; %s\n"
                         "class a { arrivals = %g; assign = %s }; class b { arrivals = 1; assign = "
                         "p[2 .. 4] } }",
                         random_pool(&random, trial, "[1, 2, 1.5, 1]"), arrivals, sets[trial % 3]),
            staying, trial);
  }
  compare("cluster m { discipline = random; pool p { servers = 3; rate = [1, 2, 3] }\n"
          "class a { arrivals = 1; size = deterministic(0.5); assign = p }\n"
          "class b { arrivals = 1; size = erlang(1.2, 2); assign = line(p, 2) } }",
          (const char *const[]){EVERY_MODEL, ONE_SERVER, CLUSTER_MEANS, TIME_VARIANCES,
                                "variance(m.jobs)", "variance(m.b.response)", "P(m.busy == 2)",
                                NULL},
          1);
}

Test(simulated, multiprocessors_and_chains) {
  const char *const machine[] = {EVERY_MODEL, "m.speedup", "m.efficiency",
                                 "m.locked",  "m.waiting", NULL};
  const char *const chain[] = {EVERY_MODEL, JOBS_LAW, NULL};
  Random random = {14};
  for (int trial = 0; trial < 4; trial++) {
    const int first = random_between(&random, 1, 5), second = random_between(&random, 2, 9);
    compare(arena_printf(
                test_arena(),
                "multiprocessor m { processors = %d; processes = %d; parallel = 3; critical = 1 }",
                first, second),
            machine, trial);
    compare(arena_printf(
                test_arena(),
                "chain m { states = 0 .. %d; birth(n) = %d / (n + 1); death(n) = 1 + mod(n, 2) }",
                second, first),
            chain, trial);
  }
}
