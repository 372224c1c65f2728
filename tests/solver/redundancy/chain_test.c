/* Against the Markov chain of the classes of the jobs in order of arrival, cut at a length and
 * solved by iteration. It uses no product form. */
#include "tests/solver/redundancy/random_cluster.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { CLASSES = 3, LONGEST = 8, STATES = 9841, SWEEPS = 150, LOAD_PERCENT = 12 };

/* A queue is numbered in bijective base 3, its newest job last. */
typedef struct {
  int length, classes[LONGEST];
  unsigned busy;
  int after[LONGEST];    /* the queue without that job */
  double rates[LONGEST]; /* of the servers at which that job is first */
  double leaving;
} Queueing;

static Queueing queues[STATES];
static double stationary[STATES];

static void describe(const SmallCluster *cluster, int state) {
  Queueing *const queue = &queues[state];
  *queue = state ? queues[(state - 1) / CLASSES] : (Queueing){0};
  if (!state) return;
  const int class = (state - 1) % CLASSES, last = queue->length++;
  for (int j = 0; j < last; j++) queue->after[j] = queue->after[j] * CLASSES + class + 1;
  queue->classes[last] = class;
  queue->after[last] = (state - 1) / CLASSES;
  for (int k = 0; k < cluster->servers; k++)
    if ((cluster->sets[class] & ~queue->busy) >> k & 1) queue->rates[last] += cluster->rates[k];
  queue->leaving += queue->rates[last];
  queue->busy |= cluster->sets[class];
}

static void solve_chain(const SmallCluster *cluster) {
  static double inflow[STATES];
  double arrivals = 0, total = 0;
  for (int i = 0; i < CLASSES; i++) arrivals += cluster->percents[i] / 100.0;
  for (int state = 0; state < STATES; state++) describe(cluster, state);
  memset(inflow, 0, sizeof inflow);
  inflow[0] = 1;
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int state = 0; state < STATES; state++) {
      const Queueing *const queue = &queues[state];
      const bool room = queue->length < LONGEST;
      const double mass = stationary[state] =
          inflow[state] / (queue->leaving + (room ? arrivals : 0));
      inflow[state] = 0;
      for (int j = 0; j < queue->length; j++) inflow[queue->after[j]] += mass * queue->rates[j];
      for (int i = 0; room && i < CLASSES; i++)
        inflow[state * CLASSES + i + 1] += mass * cluster->percents[i] / 100;
    }
  for (int state = 0; state < STATES; state++) total += stationary[state];
  for (int state = 0; state < STATES; state++) stationary[state] /= total;
}

/* Later jobs do not delay the last, so the queue only drains. By uniformisation. */
static double response_tail(int class, double time) {
  static double present[STATES];
  const double rate = 16;
  memset(present, 0, sizeof present);
  for (int state = 0; queues[state].length < LONGEST; state++)
    present[state * CLASSES + class + 1] = stationary[state];
  double tail = 0, poisson = exp(-rate * time);
  for (int step = 0; step < 60; poisson *= rate * time / ++step)
    for (int state = 1; state < STATES; state++) {
      const Queueing *const queue = &queues[state];
      tail += poisson * present[state];
      for (int j = 0; j < queue->length - 1; j++)
        present[queue->after[j]] += present[state] * queue->rates[j] / rate;
      present[state] *= 1 - queue->leaving / rate;
    }
  return tail;
}

static int jobs_meeting(const SmallCluster *cluster, const Queueing *queue, unsigned servers,
                        int class) {
  int jobs = 0;
  for (int j = 0; j < queue->length; j++)
    jobs += queue->classes[j] == class || (cluster->sets[queue->classes[j]] & servers) != 0;
  return jobs;
}

static void check(const Run *run, const char *name, double expected) {
  cr_assert_float_eq(run_number(run, name), expected, 2e-6, "%s is %.9f, not %.9f", name,
                     run_number(run, name), expected);
}

static void check_counts(const SmallCluster *cluster, const Run *run) {
  double jobs = 0, class = 0, server = 0, busy = 0, joint = 0, mean = 0, square = 0;
  for (int state = 0; state < STATES; state++) {
    const Queueing *const queue = &queues[state];
    const int servers = __builtin_popcount(queue->busy);
    jobs += stationary[state] * (queue->length == 2);
    class += stationary[state] * (jobs_meeting(cluster, queue, 0, 1) > 1);
    server += stationary[state] * (jobs_meeting(cluster, queue, 1, -1) == 1);
    busy += stationary[state] * (servers >= 3);
    joint += stationary[state] * (queue->length >= 2 && servers <= 3);
    mean += stationary[state] * servers;
    square += stationary[state] * servers * servers;
  }
  check(run, "jobs", jobs);
  check(run, "class_jobs", class);
  check(run, "server_jobs", server);
  check(run, "busy", busy);
  check(run, "joint", joint);
  check(run, "spread", square - mean * mean);
}

Test(redundancy_chain, every_law_matches_the_chain_of_ordered_jobs) {
  Random random = {6};
  for (int trial = 0; trial < 12; trial++) {
    const SmallCluster cluster = random_cluster(&random, 4, CLASSES, LOAD_PERCENT);
    const Run *const run = run_passing(
        "backend=redundancy",
        "%s report jobs = P(m.jobs == 2); report class_jobs = P(m.c[2].jobs > 1)\n"
        "report server_jobs = P(m.n[1].jobs == 1); report busy = P(m.busy >= 3)\n"
        "report joint = P(m.jobs >= 2 and m.busy <= 3); report spread = variance(m.busy)\n"
        "report first = P(m.c[1].response > 0.5); report any = P(m.response <= 0.5)",
        cluster_text(&cluster, trial % 2 ? "redundancy" : "parallel"));
    solve_chain(&cluster);
    check_counts(&cluster, run);
    double late = 0, arrivals = 0;
    for (int i = 0; i < CLASSES; i++) {
      const double tail = response_tail(i, 0.5);
      if (i == 0) check(run, "first", tail);
      late += cluster.percents[i] * tail;
      arrivals += cluster.percents[i];
    }
    check(run, "any", 1 - late / arrivals);
  }
}
