/* Each metric and law of seeded random fcfs clusters against the simulator, at a high load. */
#include "tests/support/random.h"
#include "tests/support/simulated.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

Test(skills_simulation, every_metric_and_law) {
  static const char *const ASSIGNS[] = {"q", "global(q, 2)", "ring(q, 2)", "[p[1], global(q, 1)]"};
  Random random = {51};
  for (size_t i = 0; i < COUNT_OF(ASSIGNS); i++) {
    const int slow = random_between(&random, 1, 3), fast = random_between(&random, 5, 9);
    const int first = random_between(&random, 12, 18), second = random_between(&random, 5, 9);
    assert_matches_simulation(arena_printf(
        test_arena(),
        "cluster m {\ndiscipline = fcfs\npool p { servers = 2; rate = 2 }\n"
        "pool q { servers = 4; rate = [%d/4, 1, 1, %d/4] }\n"
        "class a { arrivals = %d/10; size = 2; assign = [p, q[4]] }\n"
        "class b { arrivals = %d/10; size = 2; assign = %s }\n"
        "class c { arrivals = 0.6; size = 2; assign = [p, q] }\n}\n"
        "report whole = [m.jobs, m.response, m.wait, m.waiting, m.delayed, m.busy, m.utilization,"
        " m.empty, m.throughput, m.service_rate]\n"
        "report parts = [m.a.jobs, m.a.delayed, m.b.response, m.b.wait, m.b.service_rate,"
        " m.c.response, m.c.waiting, m.p.utilization, m.q.utilization, m.q.jobs_per_server,"
        " m.q[1].utilization, m.q[2].jobs, m.p[2].jobs]\n"
        "report times = [P(m.a.wait > 1), P(m.b.response > 4), P(m.response <= 1), "
        "variance(m.b.wait),"
        " variance(m.c.response), quantile(m.a.response, 90%%), quantile(m.wait, 95%%),"
        " service_level(m.b, 0.5)]\n"
        "report counts = [P(m.jobs > 6), variance(m.jobs), P(m.busy == 4), variance(m.busy),"
        " P(m.jobs >= 6 and m.busy == 5)]\n",
        slow, fast, first, second, ASSIGNS[i]));
  }
}
