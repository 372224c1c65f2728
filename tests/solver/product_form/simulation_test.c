/* Each metric and law of seeded random networks against the simulator. */
#include "tests/support/random.h"
#include "tests/support/simulated.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

static const char *const REPORTS =
    "report whole = [m.jobs, m.response, m.throughput]\n"
    "report means = [m.a.jobs, m.a.response, m.a.throughput, m.a.wait, m.a.waiting, m.a.delayed,"
    " m.a.empty, m.a.utilization, m.a.load, m.b.jobs, m.b.response, m.b.empty, m.b.utilization,"
    " m.c.jobs, m.c.empty, m.c.response]\n"
    "report laws = [P(m.a.jobs > 2), variance(m.a.jobs), P(m.b.jobs == 1), variance(m.c.jobs),"
    " P(m.a.wait > 0.3), P(m.a.response <= 1), variance(m.a.wait), variance(m.a.response),"
    " quantile(m.a.response, 90%), service_level(m.a, 0.2), P(m.c.response > 1)]\n";

/* A first-come queue, a shared one and a delay, the last two with service that is not exponential.
 */
static const char *random_queues(Random *random, const char *arrivals) {
  const int first = random_between(random, 1, 3), second = random_between(random, 1, 2);
  return arena_printf(test_arena(),
                      "queue a { %s servers = %d; service = %d * %d / 100 }\n"
                      "queue b { discipline = ps; servers = %d; service = erlang(%d * 0.45, 3) }\n"
                      "queue c { servers = inf; service = uniform(0.5, 1.5) }\n"
                      "route a -> a with 10%%; route a -> b with %d%%; route b -> c with 50%%\n"
                      "route b -> a with 50%%; route c -> a\n",
                      arrivals, first, first, random_between(random, 25, 35), second, second,
                      *arrivals ? random_between(random, 30, 45) : 90);
}

Test(product_form_simulation, open_networks) {
  Random random = {41};
  for (int trial = 0; trial < 3; trial++)
    assert_matches_simulation(arena_printf(test_arena(),
                                           "network m {\n%s}\n%sreport all = [m.empty, P(m.jobs > "
                                           "4), P(m.jobs == 2), variance(m.jobs)]",
                                           random_queues(&random, "arrivals = 0.9;"), REPORTS));
}

Test(product_form_simulation, closed_networks) {
  Random random = {42};
  for (int trial = 0; trial < 3; trial++) {
    const int population = random_between(&random, 5, 8);
    assert_matches_simulation(arena_printf(test_arena(), "network m {\npopulation = %d\n%s}\n%s",
                                           population, random_queues(&random, ""), REPORTS));
  }
}

Test(product_form_simulation, the_time_through_a_tree) {
  Random random = {43};
  for (int trial = 0; trial < 3; trial++) {
    const int first = random_between(&random, 1, 4), last = random_between(&random, 1, 4);
    assert_matches_simulation(arena_printf(
        test_arena(),
        "network m {\nqueue a { arrivals = 1; servers = %d; service = 0.7 * %d }\n"
        "queue side { arrivals = 0.2; servers = inf; service = 1 }\n"
        "queue b { arrivals = 0.1; service = 0.6 }\nqueue c { servers = %d; service = %d }\n"
        "queue d { service = 2 }\nroute a -> b with 80%%; route side -> b\n"
        "route b -> c with 60%%; route b -> d with 25%%\n}\n"
        "report x = [variance(m.response), P(m.response > 12), P(m.response <= 1),"
        " quantile(m.response, 50%%), quantile(m.response, 95%%)]",
        first, first, last, last));
  }
}
