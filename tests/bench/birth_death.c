/* The birth-death back end, from a spec's text to its values, beside bare loops of doubles. */
#include "runtime/spec.h"
#include "support/clock.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_RUNS = 3, SERVERS = 1000000, STATES = 10000000 };
#define LEAST_SECONDS 0.2

typedef struct {
  PointSink sink;
  double value;
} FirstValue;

static bool take_first(PointSink *sink, const Point *point) {
  if (point->values.count > 0)
    ((FirstValue *)sink)->value = real_to_double(point->values.items[0].number);
  return true;
}

typedef struct {
  const char *name, *text;
  double (*baseline)(void); /* gives the first value, or is NULL */
} Case;

static double solve(const Case *test, const Options *options) {
  Spec *const spec = spec_open(&(SpecRequest){
      .path = test->name, .bytes = test->text, .size = strlen(test->text), .defaults = *options});
  FirstValue first = {{take_first}, NAN};
  if (spec_diagnostics(spec)->outcome != OUTCOME_OK ||
      spec_run(spec, &(RunSettings){.threads = 1}, &first.sink) != OUTCOME_OK) {
    fprintf(stderr, "%s was not solved\n", test->name);
    exit(EXIT_FAILURE);
  }
  spec_close(spec);
  return first.value;
}

static double erlang_recurrence(void) {
  static volatile const double TRAFFIC = 999000;
  const double traffic = TRAFFIC;
  double loss = 1;
  for (int servers = 1; servers <= SERVERS; servers++)
    loss = traffic * loss / (servers + traffic * loss);
  return loss;
}

static double chain_sum(void) {
  double weight = 1, total = 1, jobs = 0;
  for (int n = 1; n < STATES; n++) {
    weight *= (n + 1.0) / n;
    total += weight;
    jobs += n * weight;
  }
  return jobs / total;
}

/* The least time of several runs. Without options it runs the baseline. */
static double best_seconds(const Case *test, const Options *options, double *value) {
  double best = INFINITY;
  const double start = clock_seconds();
  for (int run = 0; run < LEAST_RUNS || clock_seconds() < start + LEAST_SECONDS; run++) {
    const double before = clock_seconds();
    *value = options ? solve(test, options) : test->baseline();
    best = fmin(best, clock_seconds() - before);
  }
  return best;
}

#define TRUNKS "queue q { arrivals = 999_000; rate = 1; servers = 1e6; capacity = 1e6 }\n"
#define DESK "queue q { arrivals = 200/h; service = 3 min; servers = 14; patience = 5 min }\n"

static const Case CASES[] = {
    {"Erlang B, 10^6 servers", TRUNKS "report q.loss", erlang_recurrence},
    {"chain, 10^7 states",
     "chain c { states = 0 .. 9_999_999; birth(n) = n + 2; death(n) = n }\nreport c.jobs",
     chain_sum},
    {"Erlang B, 10^6 servers, every mean", TRUNKS},
    {"Erlang B, 10^6 servers, 50 digits", TRUNKS "options { digits = 50 }\nreport q.loss"},
    {"Erlang B, 10^6 servers, 1,000 digits", TRUNKS "options { digits = 1000 }\nreport q.loss"},
    {"Erlang C, 10^7 servers, 99% wait",
     "queue q { arrivals = 9_999_000; rate = 1; servers = 1e7 }\nreport quantile(q.wait, 99%)"},
    {"M/M/10/10^15, load 1 - 1e-12, 1e-12 tail",
     "queue q { arrivals = 10 - 1e-11; rate = 1; servers = 10; capacity = 1e15 }\n"
     "report quantile(q.response, 1 - 1e-12)"},
    {"Erlang A, 14 servers, every mean", DESK},
    {"Erlang A, 14 servers, 99% response", DESK "report quantile(q.response, 99%)"},
    {"the same, 1,000 digits", DESK "options { digits = 1000 }\nreport quantile(q.response, 99%)"},
    {"transfer, 10^7 servers, every mean",
     "cluster m { discipline = transfer; pool cpu { servers = 1e7; rate = 1; capacity = 6 }\n"
     "class task { arrivals = 9.999e6; assign = cpu } }"},
    {"random, 10^6 servers, every mean",
     "cluster m { discipline = random; pool cpu { servers = 1e6; rate = 1; capacity = 6 }\n"
     "class task { arrivals = 9e5; assign = global(cpu, 2) } }"},
};

int main(void) {
  real_prepare_thread();
  const Options options = options_default();
  printf("%-42s %12s %14s %8s\n", "case", "qm (ms)", "baseline (ms)", "ratio");
  for (const Case *test = CASES; test < CASES + COUNT_OF(CASES); test++) {
    double value = NAN, expected = NAN;
    const double seconds = best_seconds(test, &options, &value);
    printf("%-42s %12.3f", test->name, 1e3 * seconds);
    if (test->baseline) {
      const double baseline = best_seconds(test, NULL, &expected);
      printf(" %14.3f %8.3f", 1e3 * baseline, seconds / baseline);
      if (!(fabs(value / expected - 1) < 1e-8)) {
        fprintf(stderr, "\nqm gives %.12g, but the baseline %.12g\n", value, expected);
        return EXIT_FAILURE;
      }
    }
    putchar('\n');
  }
  return EXIT_SUCCESS;
}
