#include "compiler/real_text.h"
#include "solver/numeric/phase/tails.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

enum { BITS = 36, FINE_BITS = 2000 };

static Arena arena;
static const Calculator FINE = {&arena, FINE_BITS};

static void release(void) {
  arena_free(&arena);
}

TestSuite(phase_law, .init = real_prepare_thread, .fini = release);

static Real number(const char *text) {
  Real value;
  cr_assert(real_parse(&arena, text, &value));
  return value;
}

/* With 0 bits, any bounded enclosure will do. */
static void assert_encloses(Real value, Real truth, long bits) {
  cr_assert(real_equal(value, truth) != TRUTH_FALSE, "%s is not %s", real_brief(&arena, value),
            real_brief(&arena, truth));
  cr_assert(bits ? real_accuracy(value) >= (double)bits : real_is_bounded(value), "%s has %g bits",
            real_brief(&arena, truth), real_accuracy(value));
}

static PhaseLaw *law_of(const PhaseSource *source, long bits, bool rational) {
  return phase_law_new(source,
                       &(Problem){.accuracy = {bits, rational}, .limit = {60, 1e9}, .threads = 2});
}

static Real tail_of(PhaseLaw *law, PhaseSide side, Real point) {
  const PhaseRange range = side == PHASE_ABOVE ? (PhaseRange){point, real_unknown()}
                                               : (PhaseRange){real_unknown(), point};
  return phase_law_probability(law, range, law->accuracy, &arena);
}

static Real quantile_of(PhaseLaw *law, Real level) {
  return phase_law_value(law, &(Question){.statistic = STATISTIC_QUANTILE, .argument = level},
                         &arena);
}

/* Equal phases in a row: Erlang's law, or the negative binomial. */
typedef struct {
  PhaseSource source;
  size_t phases;
  Real rate;
  bool adds;
} Row;

static PhaseGraph build_row(const PhaseSource *source, const Arithmetic *arithmetic) {
  const Row *const row = (const Row *)source;
  PhaseGraph graph = phase_graph_new(arithmetic, row->phases, row->phases);
  for (uint32_t last = 0; last < row->phases; last++) {
    scalar_set_real(arithmetic, phase_graph_add_move(&graph, last, PHASE_END), row->rate);
    const uint32_t state = phase_graph_add_state(&graph);
    scalar_set_real(arithmetic, &graph.rates[state], row->rate);
    scalar_set_integer(arithmetic, &graph.shares[state], 1);
    graph.states[state].adds_one = row->adds;
  }
  return graph;
}

static Row row_of(size_t phases, const char *rate, bool counts) {
  return (Row){{build_row, {.rational_bits = 64}, counts}, phases, number(rate)};
}

/* Fewer than `phases` events of a Poisson stream, or successes in Bernoulli trials. */
static Real row_above(const Row *row, Real point) {
  const Real one = real_integer(1), base = real_add(FINE, one, row->rate);
  const bool counts = row->source.counts;
  const Real decay = counts ? real_mul(FINE, real_log(FINE, base), real_add(FINE, point, one))
                            : real_mul(FINE, row->rate, point);
  Real term = real_exp(FINE, real_negate(FINE, decay)), sum = term;
  for (int64_t i = 1; i < (int64_t)row->phases; i++) {
    const Real span = counts ? real_div(FINE, real_add(FINE, point, real_integer(i)), base) : point;
    term = real_div(FINE, real_mul(FINE, term, real_mul(FINE, span, row->rate)), real_integer(i));
    sum = real_add(FINE, sum, term);
  }
  return sum;
}

static void check_row(Row row, const char *point_text, long bits) {
  const Real point = number(point_text);
  const Real added = real_integer(row.adds ? (int64_t)row.phases : 0);
  const Real above = row_above(&row, real_sub(FINE, point, added));
  PhaseLaw *const law = law_of(&row.source, bits, false);
  assert_encloses(tail_of(law, PHASE_ABOVE, point), above, bits);
  assert_encloses(tail_of(law, PHASE_AT_MOST, point), real_sub(FINE, real_integer(1), above), bits);
  phase_law_free(law);
}

Test(phase_law, erlang_tails_on_both_sides) {
  static const char *const times[] = {"1e-30", "0.001", "1", "7", "40", "1000", "1e9"};
  for (size_t i = 0; i < COUNT_OF(times); i++) {
    check_row(row_of(1, "1", false), times[i], BITS);
    check_row(row_of(7, "1.5", false), times[i], BITS);
    check_row(row_of(7, "1.5", false), times[i], 200);
  }
  check_row(row_of(3, "1e-400", false), "2e400", BITS);
  check_row(row_of(3, "1e400", false), "2e-400", BITS);
}

Test(phase_law, a_concentrated_time) {
  static const char *const times[] = {"1200", "1900", "2000", "2300", "5000"};
  for (size_t i = 0; i < COUNT_OF(times); i++) check_row(row_of(2000, "1", false), times[i], BITS);
  for (long bits = 45; bits < 80; bits += 8) check_row(row_of(400, "1", false), "410", bits);
}

Test(phase_law, negative_binomial_tails) {
  static const char *const counts[] = {"0", "1", "2", "30", "70", "5000"};
  for (size_t i = 0; i < COUNT_OF(counts); i++) {
    check_row(row_of(1, "0.1", true), counts[i], BITS);
    check_row(row_of(100, "2", true), counts[i], BITS);
    check_row(row_of(4, "1e-12", true), counts[i], BITS);
    check_row(row_of(4, "1e30", true), counts[i], 100);
  }
  check_row(row_of(2000, "0.1", true), "21000", BITS);
  check_row(row_of(4, "1e-12", true), "3e13", BITS);
  check_row(row_of(90, "1e-40", true), "1e42", BITS);
}

Test(phase_law, phases_that_add_one) {
  static const char *const counts[] = {"50", "51", "200", "3000", "9000"};
  Row row = row_of(50, "0.01", true);
  row.adds = true;
  for (size_t i = 0; i < COUNT_OF(counts); i++) check_row(row, counts[i], BITS);
  PhaseLaw *const law = law_of(&row.source, BITS, false);
  cr_assert(real_is_zero(tail_of(law, PHASE_AT_MOST, real_integer(49))));
  phase_law_free(law);
  row.rate = number("1e-12");
  check_row(row, "6e13", BITS);
}

Test(phase_law, a_tail_beyond_the_exponents_is_bounded) {
  const Row row = row_of(2, "1", false);
  PhaseLaw *const law = law_of(&row.source, BITS, false);
  const Real tail = tail_of(law, PHASE_ABOVE, number("1e30"));
  cr_assert_eq(real_less(tail, number("1e-10000")), TRUTH_TRUE);
  cr_assert_eq(real_less_equal(real_integer(0), tail), TRUTH_TRUE);
  phase_law_free(law);
}

Test(phase_law, quantiles_of_a_time) {
  static const char *const levels[] = {"1e-30", "0.3", "0.99", "0.999999999999"};
  const Row row = row_of(1, "1e-12", false);
  for (long bits = BITS; bits < FINE_BITS; bits *= 30)
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
      PhaseLaw *const law = law_of(&row.source, bits, false);
      const Real beyond = real_sub(FINE, real_integer(1), number(levels[i]));
      assert_encloses(quantile_of(law, number(levels[i])),
                      real_mul(FINE, real_log(FINE, beyond), real_integer(-1000000000000)), bits);
      phase_law_free(law);
    }
}

Test(phase_law, quantiles_of_a_count_are_the_least_that_reach_the_level) {
  static const char *const levels[] = {"1e-9", "0.25", "0.5", "0.99", "0.999999999999"};
  const Row rows[] = {row_of(1, "1", true), row_of(2, "1", true), row_of(300, "0.1", true),
                      row_of(3, "1e-12", true), row_of(2, "1e9", true)};
  for (size_t r = 0; r < COUNT_OF(rows); r++)
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
      PhaseLaw *const law = law_of(&rows[r].source, BITS, false);
      const Real count = quantile_of(law, number(levels[i]));
      const Real beyond = real_sub(FINE, real_integer(1), number(levels[i]));
      cr_assert(real_is_int64(count), "row %zu at %s: %s", r, levels[i], real_brief(&arena, count));
      cr_assert_neq(real_less_equal(row_above(&rows[r], count), beyond), TRUTH_FALSE);
      if (!real_is_zero(count))
        cr_assert_eq(real_less(beyond, row_above(&rows[r], real_sub(FINE, count, real_integer(1)))),
                     TRUTH_TRUE);
      phase_law_free(law);
    }
}

/* A random graph with repeated rates, rates far apart, instant states and perhaps forks. */
typedef struct {
  PhaseSource source;
  uint64_t seed;
  bool forks;
} Tangle;

static PhaseGraph build_tangle(const PhaseSource *source, const Arithmetic *arithmetic) {
  static const int64_t denominators[] = {1, 1, 3, 3, 1000, 1000000000000};
  const Tangle *const tangle = (const Tangle *)source;
  Random random = {tangle->seed};
  const int states = random_between(&random, 2, 9);
  PhaseGraph graph = phase_graph_new(arithmetic, (size_t)states + 1, 3 * (size_t)states + 1);
  for (int last = 0; last < states; last++) {
    for (int move = random_between(&random, 0, 2); move >= 0; move--) {
      const int first = move ? random_between(&random, 0, last) : last;
      const int second = tangle->forks ? random_between(&random, 0, last) / 2 : PHASE_END;
      scalar_set_integer(arithmetic,
                         phase_graph_add_move(&graph, (uint32_t)first, (uint32_t)second),
                         random_between(&random, 1, 9));
    }
    const uint32_t state = phase_graph_add_state(&graph);
    scalar_set_fraction(arithmetic, &graph.rates[state], random_between(&random, 1, 2),
                        denominators[random_between(&random, 0, 5)]);
    scalar_set_integer(arithmetic, &graph.shares[state], last ? random_between(&random, 0, 2) : 1);
  }
  phase_graph_normalise(&graph);
  return graph;
}

/* With few bits, so that a bound that is too small would show. */
static Real inverted(PhaseLaw *law, PhaseSide side, Real point, long bits) {
  const PhaseQuery query = {side, point, bits, law->source->counts};
  const PhaseEffort effort = phase_inversion_effort(law->outline.size, &query);
  return phase_invert(phase_law_outline(law, &effort.arithmetic), &query, 1, &arena);
}

Test(phase_law, inversion_encloses_the_exact_probabilities_of_counts) {
  for (uint64_t seed = 0; seed < 60; seed++) {
    const Tangle tangle = {{build_tangle, {.rational_bits = 64}, true}, seed, seed % 2};
    const Real point = real_integer(1 + (int64_t)seed % 30);
    const PhaseSide side = seed % 3 ? PHASE_ABOVE : PHASE_AT_MOST;
    PhaseLaw *const law = law_of(&tangle.source, BITS, true);
    const Real truth = tail_of(law, side, point);
    cr_assert(real_is_exact(truth));
    for (long bits = 6; bits < 120; bits += 10 + bits / 8)
      assert_encloses(inverted(law, side, point, bits), truth, 0);
    assert_encloses(phase_law_probability(law, (PhaseRange){point, real_unknown()},
                                          (Accuracy){.bits = BITS}, &arena),
                    tail_of(law, PHASE_ABOVE, point), BITS);
    phase_law_free(law);
  }
}

Test(phase_law, inversion_and_partial_fractions_agree) {
  static const char *const points[] = {"1", "9", "400", "1e5", "2e12", "4e13"};
  for (uint64_t seed = 0; seed < 120; seed++) {
    const Tangle tangle = {{build_tangle, {.rational_bits = 64}, seed % 2}, seed, false};
    const PhaseQuery query = {seed % 5 < 3 ? PHASE_ABOVE : PHASE_AT_MOST,
                              number(points[seed / 2 % COUNT_OF(points)]), 800, seed % 2};
    PhaseLaw *const law = law_of(&tangle.source, BITS, false);
    const Arithmetic fine = phase_arithmetic(query.bits);
    PhaseFractions *const fractions = phase_fractions_new(phase_law_outline(law, &fine));
    const Real truth = phase_fractions_tail(fractions, &law->outline, &query, &arena);
    phase_fractions_free(fractions);
    cr_assert_gt(real_accuracy(truth), 200);
    for (long bits = 6; bits < 120; bits += 10 + bits / 8)
      assert_encloses(inverted(law, query.side, query.point, bits), truth, 0);
    assert_encloses(tail_of(law, query.side, query.point), truth, BITS);
    phase_law_free(law);
  }
}

Test(phase_law, moments_are_exact) {
  const Row time = row_of(5, "2", false), count = row_of(5, "2", true);
  const Question variance = {.statistic = STATISTIC_VARIANCE};
  PhaseLaw *const laws[] = {law_of(&time.source, BITS, true), law_of(&count.source, BITS, true)};
  cr_assert_eq(real_compare(phase_law_value(laws[0], &variance, &arena), real_fraction(5, 4)), 0);
  cr_assert_eq(real_compare(phase_law_value(laws[1], &variance, &arena), real_fraction(15, 4)), 0);
  phase_law_free(laws[0]);
  phase_law_free(laws[1]);
}
