/* Sums over all states in rationals: `--exact` equals them, and every enclosure holds them. */
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

enum { QUEUES = 3, ENDLESS = 99 };

typedef struct {
  int servers[QUEUES], visits[QUEUES], tenths[QUEUES]; /* of a unit of time, for one service */
} Queues;

static Calculator exact(void) {
  return (Calculator){test_arena(), GMP_NUMB_BITS};
}

static Real weight_of(const Queues *queues, int queue, int jobs) {
  Real weight = real_integer(1);
  for (int n = 1; n <= jobs; n++)
    weight =
        real_mul(exact(), weight,
                 real_fraction((int64_t)queues->visits[queue] * queues->tenths[queue],
                               10L * (n < queues->servers[queue] ? n : queues->servers[queue])));
  return weight;
}

/* The sum of weight * (jobs at the first queue)^power over the states with so many jobs in all. */
static Real state_sum(const Queues *queues, int jobs, int power) {
  Real sum = real_integer(0);
  for (int a = 0; a <= jobs; a++) {
    for (int b = 0; a + b <= jobs; b++) {
      Real term = real_mul(exact(), weight_of(queues, 0, a), weight_of(queues, 1, b));
      term = real_mul(exact(), term, weight_of(queues, 2, jobs - a - b));
      for (int i = 0; i < power; i++) term = real_mul(exact(), term, real_integer(a));
      sum = real_add(exact(), sum, term);
    }
  }
  return sum;
}

static void check(const char *spec, const char *name, Real truth) {
  static const char *const FLAGS[] = {"digits=10", "digits=15", "digits=60", "exact"};
  for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
    const Real value = run_value(run_passing(FLAGS[i], "%sreport x = %s\n", spec, name), "x");
    cr_assert(real_equal(value, truth) != TRUTH_FALSE, "%s with %s in\n%s", name, FLAGS[i], spec);
    cr_assert(real_accuracy(value) > (i < 2 ? 33 : 199), "%s with %s", name, FLAGS[i]);
    if (i == 3) cr_assert(real_is_exact(value));
  }
}

static const char *queues_text(const Queues *queues, const char *key) {
  Text text = {0};
  for (int i = 0; i < QUEUES; i++)
    text_printf(&text, "queue q[%d] { %s = %d; service = %d/10; servers = %s }\n", i, key,
                queues->visits[i], queues->tenths[i],
                queues->servers[i] == ENDLESS
                    ? "inf"
                    : arena_printf(test_arena(), "%d", queues->servers[i]));
  return text_finish(&text, test_arena());
}

Test(product_form_exact, closed_networks) {
  Random random = {21};
  for (int trial = 0; trial < 20; trial++) {
    Queues queues;
    for (int i = 0; i < QUEUES; i++) {
      queues.servers[i] = random_between(&random, 0, 4) ? random_between(&random, 1, 6) : ENDLESS;
      queues.visits[i] = random_between(&random, i == 0, 5);
      queues.tenths[i] = random_between(&random, 1, 30);
    }
    const int jobs = random_between(&random, 1, 14);
    const char *const spec = arena_printf(test_arena(), "network m {\npopulation = %d\n%s}\n", jobs,
                                          queues_text(&queues, "visits"));
    const Real total = state_sum(&queues, jobs, 0);
    const Real mean = real_div(exact(), state_sum(&queues, jobs, 1), total);
    const Real square = real_div(exact(), state_sum(&queues, jobs, 2), total);
    check(spec, "m.throughput", real_div(exact(), state_sum(&queues, jobs - 1, 0), total));
    check(spec, "m.q[0].jobs", mean);
    check(spec, "variance(m.q[0].jobs)", real_sub(exact(), square, real_mul(exact(), mean, mean)));
    check(spec, arena_printf(test_arena(), "P(m.q[0].jobs == %d)", jobs),
          real_div(exact(), weight_of(&queues, 0, jobs), total));
  }
}

static Real open_total(const Queues *queues) {
  Real product = real_integer(1);
  for (int i = 0; i < QUEUES; i++) {
    const int64_t room = 10L * queues->servers[i];
    Real sum = real_mul(exact(), weight_of(queues, i, queues->servers[i]),
                        real_fraction(room, room - (int64_t)queues->visits[i] * queues->tenths[i]));
    for (int n = 0; n < queues->servers[i]; n++)
      sum = real_add(exact(), sum, weight_of(queues, i, n));
    product = real_mul(exact(), product, sum);
  }
  return product;
}

Test(product_form_exact, all_the_jobs_of_open_networks) {
  Random random = {22};
  for (int trial = 0; trial < 12; trial++) {
    Queues queues;
    for (int i = 0; i < QUEUES; i++) {
      queues.servers[i] = random_between(&random, 1, 4);
      /* With one queue in use, even near counts are reached by powers of the matrix. */
      queues.visits[i] = i == 0 || trial % 3 ? random_between(&random, 1, 3) : 0;
      queues.tenths[i] = random_between(&random, 1, 3 * queues.servers[i]);
    }
    const char *const spec =
        arena_printf(test_arena(), "network m {\n%s}\n", queues_text(&queues, "arrivals"));
    const Real total = open_total(&queues),
               level = real_fraction(random_between(&random, 1, 60), 101);
    Real below = real_integer(0), middle = below;
    int quantile = 0;
    for (int n = 0; n <= 12 || real_compare(below, level) < 0; n++) {
      const Real chance = real_div(exact(), state_sum(&queues, n, 0), total);
      below = real_add(exact(), below, chance);
      quantile += real_compare(below, level) < 0;
      if (n >= 5 && n <= 12) middle = real_add(exact(), middle, chance);
      if (n == 0) check(spec, "m.empty", chance);
      if (n == 11) check(spec, "P(m.jobs == 11)", chance);
      if (n == 12) check(spec, "P(m.jobs > 12)", real_sub(exact(), real_integer(1), below));
    }
    check(spec, "P(m.jobs >= 5 and m.jobs <= 12)", middle);
    check(spec,
          arena_printf(test_arena(), "quantile(m.jobs, %d/101)", (int)level.fraction.numerator),
          real_integer(quantile));
  }
}

/* The flows here are far longer than the digits asked for, so the means come from stand-ins. */
Test(product_form_exact, long_flows) {
  static const char *const LOADS[] = {"0.5", "1 - 1e-9", "1 - 1e-50"};
  static const char *const NAMES[] = {"m.q[400].jobs",  "m.q[400].wait",     "m.q[400].delayed",
                                      "m.q[400].empty", "m.q[399].response", "m.q[400].load"};
  for (size_t i = 0; i < COUNT_OF(LOADS); i++) {
    const char *const spec =
        arena_printf(test_arena(),
                     "network m {\nqueue q[1] { arrivals = 1; rate = 2 }\n"
                     "for i in 2 .. 399 { queue q[i] { rate = 2 } }\n"
                     "queue q[400] { servers = 3; rate = 0.997^399 / 3 / (%s) }\n"
                     "for i in 2 .. 400 { route q[i - 1] -> q[i] with 0.997 }\n}\n",
                     LOADS[i]);
    for (size_t n = 0; n < COUNT_OF(NAMES); n++)
      check(spec, NAMES[n],
            run_value(run_passing("exact", "%sreport x = %s", spec, NAMES[n]), "x"));
  }
}
