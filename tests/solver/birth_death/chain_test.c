#include "tests/solver/birth_death/oracle.h"

TestSuite(chain, .init = oracle_open, .fini = oracle_close);

typedef struct {
  ChainRates rates;
  Real *listed[2]; /* by transition, then state */
} ListedRates;

static Real rate_at(const ChainRates *rates, Transition transition, int64_t state,
                    Calculator calculator) {
  (void)calculator;
  return ((const ListedRates *)rates)->listed[transition][state];
}

static void fill(const ChainRates *rates, Transition transition, int64_t first, size_t count,
                 Fraction *out) {
  for (size_t i = 0; i < count; i++) {
    const Real rate = rate_at(rates, transition, first + (int64_t)i, oracle_calculator());
    out[i] = rate.form == REAL_FRACTION ? rate.fraction : (Fraction){0, 0};
  }
}

static ListedRates rates_up_to(int64_t last) {
  return (ListedRates){{fill, rate_at}, {table_new(last).chances, table_new(last).chances}};
}

static Table table_of(const ListedRates *rates, int64_t first, int64_t last, Real first_weight) {
  const Table table = table_new(last);
  table.chances[first] = first_weight;
  for (int64_t n = first; n < last; n++)
    table.chances[n + 1] =
        quotient_of(product_of(table.chances[n], rates->listed[TRANSITION_BIRTH][n]),
                    rates->listed[TRANSITION_DEATH][n + 1]);
  table_normalise(table);
  return table;
}

static Real mean_death_rate(const ListedRates *rates, int64_t first, Table table) {
  Real sum = real_integer(0);
  for (int64_t n = first + 1; n <= table.last; n++)
    sum = sum_of(sum, product_of(table.chances[n], rates->listed[TRANSITION_DEATH][n]));
  return sum;
}

static void check_chain(const ListedRates *rates, int64_t first, int64_t last, Real first_weight,
                        Random *random) {
  const Model model = {.kind = MODEL_CHAIN, .chain = {0, last, first, last, &rates->rates}};
  const Table table = table_of(rates, first, last, first_weight);
  const Real throughput = mean_death_rate(rates, first, table);
  check(&model, mean_of(PART_MODEL, 0, METRIC_THROUGHPUT), throughput);
  check(&model, mean_of(PART_MODEL, 0, METRIC_EMPTY), table.chances[0]);
  if (first < last)
    check(&model, mean_of(PART_MODEL, 0, METRIC_RESPONSE),
          quotient_of(table_moment(table, 1), throughput));
  check_law(&model, mean_of(PART_MODEL, 0, METRIC_JOBS), table, random);
}

/* Mostly small, but now and then too long for a double, or for a Fraction. */
static Real random_rate(Random *random) {
  const Real long_one = real_fraction(INT64_MAX - 24, INT64_MAX / 3);
  const int kind = random_between(random, 0, 60);
  if (kind > 2) return random_fraction(random, 30, 3);
  if (kind == 2) return real_integer(1 << 25);
  return kind ? long_one : product_of(long_one, long_one);
}

Test(chain, agrees_with_a_sum_over_states) {
  Random random = {6};
  for (int trial = 0; trial < 44; trial++) {
    const bool is_long = trial >= 40;
    const int first = trial % 2 ? random_between(&random, 1, 5) : 0;
    const int last =
        first + (is_long ? 4093 + trial % 40 * 2 : random_between(&random, 0, trial * 4));
    const ListedRates rates = rates_up_to(last);
    for (int n = 0; n <= last; n++)
      for (int transition = 0; transition < 2; transition++)
        rates.listed[transition][n] = random_rate(&random);
    const Real one = real_integer(1);
    check_chain(&rates, first, last, is_long ? real_widen(oracle_calculator(), one, 300) : one,
                &random);
  }
}

Test(chain, keeps_a_tiny_variance_far_from_its_first_state) {
  enum { LAST = 7000, PEAK = 4500 };
  const ListedRates rates = rates_up_to(LAST);
  for (int n = 0; n <= LAST; n++) {
    rates.listed[TRANSITION_BIRTH][n] = real_integer(n < PEAK ? 1000000000000000 : 1);
    rates.listed[TRANSITION_DEATH][n] = real_integer(n > PEAK ? 1000000000000000 : 1);
  }
  Random random = {7};
  check_chain(&rates, 0, LAST, real_widen(oracle_calculator(), real_integer(1), 350), &random);
}

Test(chain, gives_an_enclosure_when_a_rate_is_irrational) {
  const ListedRates rates = rates_up_to(1);
  const Real root = real_root(oracle_calculator(), real_integer(2), 2);
  rates.listed[TRANSITION_BIRTH][0] = root;
  rates.listed[TRANSITION_DEATH][1] = real_integer(1);
  const Model model = {.kind = MODEL_CHAIN, .chain = {0, 1, 0, 1, &rates.rates}};
  const Real jobs =
      answer_to(&model, mean_of(PART_MODEL, 0, METRIC_JOBS), (Accuracy){100, true}).value;
  cr_assert_eq(real_equal(jobs, difference_of(real_integer(2), root)), TRUTH_OPEN);
  cr_assert_geq(real_accuracy(jobs), 100);
}

/* The rates of the paper's equations (1) and (2). */
static ListedRates multiprocessor_rates(const Multiprocessor *machine) {
  const ListedRates rates = rates_up_to(machine->processes);
  for (int64_t w = 0; w <= machine->processes; w++) {
    const int64_t runnable = w + (w < machine->processes);
    const Real share = runnable > machine->processors ? real_fraction(machine->processors, runnable)
                                                      : real_integer(1);
    rates.listed[TRANSITION_BIRTH][w] = quotient_of(share, machine->critical);
    rates.listed[TRANSITION_DEATH][w] =
        quotient_of(product_of(share, real_integer(w)), machine->parallel);
  }
  return rates;
}

static Real throughput_of(const Multiprocessor *machine) {
  const ListedRates rates = multiprocessor_rates(machine);
  return mean_death_rate(&rates, 0, table_of(&rates, 0, machine->processes, real_integer(1)));
}

Test(chain, of_a_multiprocessor_has_the_published_rates) {
  Random random = {8};
  for (int trial = 0; trial < 60; trial++) {
    const int size = trial % 6 ? 6 : 150;
    const int64_t processors = random_between(&random, 1, size),
                  all = random_between(&random, 1, size);
    const Real parallel = random_fraction(&random, size, 2);
    const Multiprocessor machine = {processors, all, parallel, random_fraction(&random, 3, 3)};
    const Multiprocessor alone = {1, all, parallel, machine.critical};
    const Model model = {.kind = MODEL_MULTIPROCESSOR, .multiprocessor = machine};
    const ListedRates rates = multiprocessor_rates(&machine);
    const Table table = table_of(&rates, 0, all, real_integer(1));
    const Real throughput = throughput_of(&machine),
               speedup = quotient_of(throughput, throughput_of(&alone));
    const Real locked = difference_of(real_integer(1), table.chances[all]);
    check(&model, mean_of(PART_MODEL, 0, METRIC_THROUGHPUT), throughput);
    check(&model, mean_of(PART_MODEL, 0, METRIC_RESPONSE),
          quotient_of(real_integer(all), throughput));
    check(&model, mean_of(PART_MODEL, 0, METRIC_SPEEDUP), speedup);
    check(&model, mean_of(PART_MODEL, 0, METRIC_EFFICIENCY),
          quotient_of(speedup, real_integer(processors)));
    check(&model, mean_of(PART_MODEL, 0, METRIC_LOCKED), locked);
    check(&model, mean_of(PART_MODEL, 0, METRIC_WAITING),
          difference_of(real_integer(all), sum_of(table_moment(table, 1), locked)));
    const Table jobs = table_new(all);
    jobs.chances[all] = real_integer(1);
    check_law(&model, mean_of(PART_MODEL, 0, METRIC_JOBS), jobs, &random);
  }
}
