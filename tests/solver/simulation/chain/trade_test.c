#include "solver/simulation/chain/trade.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <sched.h>

typedef struct {
  int owner, left, total;
} Job;

Test(trade, every_step_is_done_once_whatever_the_timing) {
  Random random = {3};
  for (int round = 0; round < 2000; round++) {
    Trade trade = {0};
    const int totals[2] = {random_between(&random, 1, 40), random_between(&random, 1, 40)};
    atomic_int done[2] = {0};
#pragma omp parallel for num_threads(round % 5 ? 2 : 1)
    for (int thread = 0; thread < 2; thread++) {
      Job job = {thread, totals[thread], totals[thread]};
      trade_join(&trade);
      while (job.left > 0) {
        job.left--;
        done[job.owner]++;
        if (job.left % 7 == 0) sched_yield();
        trade_visit(&trade, &job, sizeof job, 2 * job.left <= job.total, job.left == 0);
      }
    }
    cr_assert(done[0] == totals[0] && done[1] == totals[1]);
  }
}

Test(trade, leaves_a_long_run_as_it_was) {
  static const char SPEC[] = "network n { queue a { arrivals = 1; rate = 1; capacity = 9 }\n"
                             "queue b { rate = 1; capacity = 9 }; route a -> b }\nreport n.jobs";
  cr_assert_eq(run_number(run_passing("events=4e7 threads=2", SPEC), "n.jobs"),
               run_number(run_passing("events=4e7 threads=1", SPEC), "n.jobs"));
}
