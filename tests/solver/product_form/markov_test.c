/* Random closed networks against their Markov chains, which know nothing of product forms. */
#include "tests/support/markov.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

enum { QUEUES = 4, MOST_JOBS = 7, PARTS = 8, ENDLESS = 99 };
static const double TIME = 0.75;

typedef struct {
  int population, servers[QUEUES];
  int shares[QUEUES][QUEUES]; /* in PARTS */
  double rates[QUEUES];
} Closed;

typedef struct {
  uint8_t jobs[QUEUES];
} State;

static Closed random_network(Random *random) {
  Closed network = {.population = random_between(random, 1, MOST_JOBS)};
  for (int i = 0; i < QUEUES; i++) {
    const int servers = random_between(random, 1, 5);
    network.servers[i] = servers == 5 ? ENDLESS : servers;
    network.rates[i] = random_between(random, 1, 8) / 4.0;
    network.shares[i][(i + 1) % QUEUES] = 2;
    for (int part = 2; part < PARTS; part += 3)
      network.shares[i][random_between(random, 0, QUEUES - 1)] += 3;
  }
  return network;
}

static const Run *solve(const Closed *network, int queue) {
  Text text = {0};
  for (int i = 0; i < QUEUES; i++) {
    text_printf(&text, "queue q[%d] { rate = %g; servers = ", i, network->rates[i]);
    if (network->servers[i] == ENDLESS)
      text_add(&text, "inf }\n");
    else
      text_printf(&text, "%d }\n", network->servers[i]);
    for (int j = 0; j < QUEUES; j++)
      if (network->shares[i][j] > 0)
        text_printf(&text, "route q[%d] -> q[%d] with %d/%d\n", i, j, network->shares[i][j], PARTS);
  }
  return run_passing("backend=product-form",
                     "param k = %d\nparam t = %g\nnetwork m {\npopulation = %d\n%s}\n"
                     "report cycles = m.throughput\nreport jobs = m.q[k].jobs\n"
                     "report spread = variance(m.q[k].jobs)\nreport empty = m.q[k].empty\n"
                     "report crowded = P(m.q[k].jobs >= 2)\nreport waiting = m.q[k].waiting\n"
                     "report median = quantile(m.q[k].jobs, 0.5000123)\n"
                     "report throughput = m.q[k].throughput\nreport load = m.q[k].load\n"
                     "report delayed = m.q[k].delayed\nreport response = m.q[k].response\n"
                     "report wait = m.q[k].wait\nreport waits_on = P(m.q[k].wait > t)\n"
                     "report stays_on = P(m.q[k].response > t)\n",
                     queue, TIME, network->population, text_finish(&text, test_arena()));
}

static double speed(const Closed *network, int queue, int jobs) {
  return network->rates[queue] * fmin(jobs, network->servers[queue]);
}

static Markov whole_chain(const Closed *network) {
  Markov chain = {test_arena(), sizeof(State)};
  markov_state(&chain, &(State){{(uint8_t)network->population}});
  for (size_t from = 0; from < chain.states.count; from++) {
    const State *const state = chain.states.items[from];
    for (int i = 0; i < QUEUES; i++) {
      for (int j = 0; j < QUEUES && state->jobs[i] > 0; j++) {
        State next = *state;
        next.jobs[i]--;
        next.jobs[j]++;
        markov_jump(&chain, from, &next,
                    speed(network, i, state->jobs[i]) * network->shares[i][j] / PARTS);
      }
    }
  }
  return chain;
}

static void check(const Run *run, const char *name, double expected) {
  const double value = run_number(run, name);
  cr_assert(fabs(value - expected) <= 1e-8 * expected + 1e-11, "%s is %.12g, not %.12g", name,
            value, expected);
}

/* State 0 is having left, 1 being served, and the rest are places in line. */
static void check_visit(const Run *run, const Closed *network, int queue, const double *found) {
  Markov chain = {test_arena(), sizeof(int)};
  double start[MOST_JOBS + 1] = {0}, waits_on = 0;
  for (int place = 0; place <= MOST_JOBS; place++) markov_state(&chain, &place);
  for (int place = 1; place <= MOST_JOBS; place++)
    markov_jump(&chain, (size_t)place, &(int){place - 1},
                speed(network, queue, place == 1 ? 1 : network->population));
  for (int n = 0; n < network->population; n++)
    start[n < network->servers[queue] ? 1 : n - network->servers[queue] + 2] += found[n];
  const double *const later = markov_after(&chain, start, TIME);
  for (int place = 2; place <= MOST_JOBS; place++) waits_on += later[place];
  check(run, "delayed", 1 - start[1]);
  check(run, "waits_on", waits_on);
  check(run, "stays_on", waits_on + later[1]);
}

static void check_queue(const Closed *network, int queue, const Markov *chain, const double *law) {
  double present[MOST_JOBS + 1] = {0}, found[MOST_JOBS + 1] = {0}, flow = 0, cycles = 0;
  for (size_t s = 0; s < chain->states.count; s++) {
    const State *const state = chain->states.items[s];
    present[state->jobs[queue]] += law[s];
    cycles += law[s] * speed(network, 0, state->jobs[0]);
    for (int i = 0; i < QUEUES; i++) {
      if (state->jobs[i] == 0) continue;
      const double rate =
          law[s] * speed(network, i, state->jobs[i]) * network->shares[i][queue] / PARTS;
      found[state->jobs[queue] - (i == queue)] += rate;
      flow += rate;
    }
  }
  double jobs = 0, squares = 0, waiting = 0, below = 0, median = 0;
  for (int n = 0; n <= MOST_JOBS; n++) {
    found[n] /= flow;
    jobs += n * present[n];
    squares += n * n * present[n];
    waiting += fmax(0, n - network->servers[queue]) * present[n];
    below += present[n];
    median += below < 0.5000123;
  }
  const Run *const run = solve(network, queue);
  check(run, "cycles", cycles);
  check(run, "jobs", jobs);
  check(run, "spread", squares - jobs * jobs);
  check(run, "empty", present[0]);
  check(run, "crowded", 1 - present[0] - present[1]);
  check(run, "median", median);
  check(run, "waiting", waiting);
  check(run, "throughput", flow);
  check(run, "load",
        network->servers[queue] == ENDLESS ? 0 : flow / speed(network, queue, ENDLESS));
  check(run, "response", jobs / flow);
  check(run, "wait", waiting / flow);
  check_visit(run, network, queue, found);
}

Test(closed_markov, every_metric_and_law_agrees_with_the_chain) {
  Random random = {5};
  for (int trial = 0; trial < 25; trial++) {
    const Closed network = random_network(&random);
    const Markov chain = whole_chain(&network);
    const double *const law = markov_stationary(&chain);
    for (int queue = 0; queue < QUEUES; queue++) check_queue(&network, queue, &chain, law);
  }
}
