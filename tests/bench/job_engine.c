/* Jobs per second on one core: a plain event loop for M/M/1 at load 0.9, which keeps only the mean
 * response, against the job engines, which keep the 99% response quantile too. */
#include "runtime/spec.h"
#include "solver/backend.h"
#include "tests/support/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROUNDS = 3, PLAIN_JOBS = 10000000, RING = 1 << 12 };

static double processor_seconds(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

static double exponential(Random *random, double mean) {
  return -mean * log(1 - random_unit(random));
}

/* Returns the mean response. */
static double plain_loop(uint64_t seed) {
  Random random = {seed};
  double arrived[RING] = {0}, next_arrival = 0, next_departure = INFINITY, responses = 0;
  long arrivals = 0, departures = 0;
  while (departures < PLAIN_JOBS) {
    if (next_arrival < next_departure) {
      const double now = next_arrival;
      if (arrivals == departures) next_departure = now + exponential(&random, 1);
      arrived[arrivals++ % RING] = now;
      next_arrival = now + exponential(&random, 1 / 0.9);
    } else {
      const double now = next_departure;
      responses += now - arrived[departures++ % RING];
      next_departure = arrivals > departures ? now + exponential(&random, 1) : INFINITY;
    }
  }
  return responses / PLAIN_JOBS;
}

typedef struct {
  const char *name, *spec;
  double jobs;
  int events_per_job;
} Case;

#define CLUSTER(discipline, servers, arrivals, assign)                                             \
  "cluster m { discipline = " discipline "; pool p { servers = " servers "; rate = 1 }\n"          \
  "class k { arrivals = " arrivals "; assign = " assign " } }"

static const Case CASES[] = {
    {"M/M/1", "queue m { arrivals = 0.9; rate = 1 }", 4e7, 2},
    {"M/G/1, lognormal", "queue m { arrivals = 0.9; service = lognormal(1, 2) }", 2e7, 2},
    {"M/M/20", "queue m { arrivals = 18; rate = 1; servers = 20 }", 4e6, 2},
    {"M/M/1, ps", "queue m { arrivals = 0.9; rate = 1; discipline = ps }", 2e6, 2},
    {"5 queues in series",
     "network m { for i in 1 .. 5 { queue q[i] { arrivals = if i == 1 then 0.9 else 0; rate = 1 } "
     "}\n"
     "for i in 1 .. 4 { route q[i] -> q[i + 1] } }",
     1e6, 6},
    {"random, 10^4 servers", CLUSTER("random", "10000", "9000", "p"), 4e6, 2},
    {"redundancy, 2 of 10^4", CLUSTER("redundancy", "10000", "9000", "global(p, 2)"), 4e6, 2},
    {"parallel, 2 of 10^4", CLUSTER("parallel", "10000", "9000", "global(p, 2)"), 4e6, 2},
    {"fcfs, 2 of 10^4", CLUSTER("fcfs", "10000", "9000", "global(p, 2)"), 4e6, 2},
    {"jsq, 2 of 10^4", CLUSTER("jsq", "10000", "9000", "global(p, 2)"), 2e6, 2},
    {"jsq, all of 10^4", CLUSTER("jsq", "10000", "9000", "p"), 1e6, 2},
    {"parallel, 10^4 classes",
     "cluster m { discipline = parallel; pool p { servers = 10000; rate = 1 }\n"
     "for i in 1 .. 10000 { class k[i] { arrivals = 0.9; assign = p[[i, 1 + mod(i * 77, 10000)]] } "
     "} }",
     4e6, 2},
};

typedef struct {
  double rate, mean, quantile;
} Timing;

static Timing run_engine(const Case *test, const Model *model) {
  const Question questions[] = {{.metric = METRIC_RESPONSE, .need = NEED_REPORTED},
                                {.metric = METRIC_RESPONSE,
                                 .statistic = STATISTIC_QUANTILE,
                                 .need = NEED_REPORTED,
                                 .argument = real_fraction(99, 100)}};
  const Problem problem = {.model = model,
                           .questions = questions,
                           .question_count = COUNT_OF(questions),
                           .limit = {600, 2e9},
                           .sampling = {.seed = 1,
                                        .tolerance = 0.01,
                                        .confidence = 0.95,
                                        .events = (uint64_t)(test->jobs * test->events_per_job),
                                        .deadline = INFINITY},
                           .threads = 1};
  Arena arena = {0};
  Answer answers[COUNT_OF(questions)];
  const Plan plan = SIMULATION_BACKEND.plan(&problem, &arena);
  const double start = processor_seconds();
  SIMULATION_BACKEND.solve(&problem, &plan, &arena, &(Solution){.answers = answers});
  const Timing timing = {test->jobs / (processor_seconds() - start),
                         real_to_double(answers[0].value), real_to_double(answers[1].value)};
  arena_free(&arena);
  return timing;
}

static Timing best_of_rounds(const Case *test) {
  const SpecRequest request = {.path = "bench.qm",
                               .bytes = test->spec,
                               .size = strlen(test->spec),
                               .defaults = options_default()};
  Spec *const spec = spec_open(&request);
  ModelList models = {0};
  if (!spec_models(spec, false, &models)) abort();
  Timing best = {0};
  for (int round = 0; round < ROUNDS; round++) {
    const Timing timing = run_engine(test, models.items[0]);
    if (timing.rate > best.rate) best = timing;
  }
  spec_close(spec);
  return best;
}

int main(void) {
  real_prepare_thread();
  double plain = 0, mean = 0;
  for (int round = 0; round < ROUNDS; round++) {
    const double start = processor_seconds();
    mean = plain_loop((uint64_t)round);
    plain = fmax(plain, PLAIN_JOBS / (processor_seconds() - start));
  }
  printf("%-26s %10s %8s %9s %9s\n", "", "M jobs/s", "ratio", "response", "its 99%");
  printf("%-26s %10.1f %8.2f %9.3f\n", "M/M/1, plain event loop", plain / 1e6, 1.0, mean);
  bool right = fabs(mean / 10 - 1) < 0.05;
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    const Timing timing = best_of_rounds(&CASES[i]);
    printf("%-26s %10.1f %8.2f %9.3f %9.3f\n", CASES[i].name, timing.rate / 1e6,
           timing.rate / plain, timing.mean, timing.quantile);
    if (i == 0)
      right &=
          fabs(timing.mean / 10 - 1) < 0.05 && fabs(timing.quantile / (10 * log(100)) - 1) < 0.05;
  }
  if (!right) fprintf(stderr, "M/M/1 should give 10 and 46.05\n");
  return !right;
}
