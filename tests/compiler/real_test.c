#include "compiler/real_text.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

/* Small, near the edge of 63 bits, or far beyond. */
static void random_rational(Random *random, mpq_t out) {
  for (int term = 0; term < 2; term++) {
    mpz_ptr z = term ? mpq_denref(out) : mpq_numref(out);
    const int kind = random_between(random, 0, 3);
    mpz_set_ui(z, kind == 0 ? random_bits(random) % 20
                            : random_bits(random) >> random_between(random, 0, 40));
    if (kind == 3) mpz_mul_2exp(z, z, (mp_bitcnt_t)random_between(random, 0, 1500));
    mpz_add_ui(z, z, 1);
  }
  mpq_canonicalize(out);
  if (random_bits(random) % 3 == 0) mpq_neg(out, out);
}

/* The number itself, or an enclosure of it in either inexact form. */
static Real disguised(Random *random, Calculator calculator, Real x) {
  const double value = real_to_double(x);
  switch (random_between(random, 0, 2)) {
  case 0: return x;
  case 1: return real_widen(calculator, x, random_between(random, 4, 90));
  default: return isnormal(value) ? real_within(calculator.arena, value, 0, 0x1p-51) : x;
  }
}

Test(real, operations_enclose_the_exact_result) {
  static Real (*const OURS[])(Calculator, Real, Real) = {real_add, real_sub, real_mul, real_div};
  static void (*const GMP[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {mpq_add, mpq_sub, mpq_mul,
                                                                 mpq_div};
  const Calculator calculator = {test_arena(), 100};
  Random random = {1};
  mpq_t a, b, c;
  mpq_inits(a, b, c, NULL);
  for (int round = 0; round < 20000; round++) {
    random_rational(&random, a);
    random_rational(&random, b);
    const Real x = real_from_mpq(calculator.arena, a), y = real_from_mpq(calculator.arena, b);
    GMP[round % 4](c, a, b);
    const Real truth = real_from_mpq(calculator.arena, c);
    cr_assert_eq(real_equal(OURS[round % 4](calculator, x, y), truth), TRUTH_TRUE);
    const Real near_x = disguised(&random, calculator, x),
               near_y = disguised(&random, calculator, y);
    const Real result = OURS[round % 4](calculator, near_x, near_y);
    cr_assert(real_is_bounded(result) && real_equal(result, truth) != TRUTH_FALSE, "round %d",
              round);
    cr_assert_neq(real_less(near_x, near_y), truth_of(mpq_cmp(a, b) >= 0));
  }
  mpq_clears(a, b, c, NULL);
}

Test(real, text_is_within_half_a_unit_and_bytes_round_trip) {
  const Calculator calculator = {test_arena(), 100};
  Random random = {2};
  mpq_t a;
  mpq_init(a);
  for (int round = 0; round < 5000; round++) {
    random_rational(&random, a);
    mpq_abs(a, a);
    const Real x = real_from_mpq(calculator.arena, a);
    const int digits = random_between(&random, 1, 30);
    Text text = {0};
    real_format(&text, x, digits);
    Real read;
    cr_assert(real_parse(calculator.arena, text.data, &read));
    const Real error = real_div(calculator, real_sub(calculator, read, x), x);
    cr_assert_leq(fabs(real_to_double(error)), 5.001 * pow(10, -digits), "%s", text.data);
    text_truncate(&text, 0);
    const Real sent = disguised(&random, calculator, x);
    real_pack(&text, sent);
    const Real got = real_unpack(&(ByteReader){text.data}, calculator.arena);
    cr_assert_eq(
        real_compare(real_lower(calculator.arena, got), real_lower(calculator.arena, sent)), 0);
    cr_assert_eq(
        real_compare(real_upper(calculator.arena, got), real_upper(calculator.arena, sent)), 0);
    text_free(&text);
  }
  mpq_clear(a);
}

static const char *formatted(Real x, int digits) {
  Text text = {0};
  real_format(&text, x, digits);
  return text_finish(&text, test_arena());
}

Test(real, drops_zeros_only_from_a_number_given_whole) {
  cr_assert_str_eq(formatted(real_fraction(1, 5), 10), "0.2");
  cr_assert_str_eq(formatted(real_within(test_arena(), 0.2, 0, 1e-15), 4), "0.2000");
  cr_assert_str_eq(formatted(real_fraction(-7, 3), 4), "-2.333");
  cr_assert_str_eq(formatted(real_integer(1200), 10), "1200");
  cr_assert_str_eq(formatted(real_integer(1234), 2), "1.2e+3");
  cr_assert_str_eq(formatted(real_fraction(99999, 100000), 3), "1.00");
  cr_assert_str_eq(formatted(real_fraction(1, 4000000), 10), "2.5e-7");
  cr_assert_str_eq(formatted(real_within(test_arena(), 1, -10000, 1e-15), 5), "5.0124e-3011");
}

Test(real, sampled_values_keep_their_estimate) {
  const Calculator calculator = {test_arena(), 100};
  const Real ratio = real_div(calculator, real_integer(1), real_sampled(2, 1, 5));
  cr_assert(ratio.certainty == CERTAINTY_SAMPLED && ratio.doubles.estimate == 0.5);
  cr_assert(ratio.doubles.low <= 0.2 && ratio.doubles.high == 1);
  cr_assert_not(real_is_bounded(real_div(calculator, real_integer(1), real_sampled(1, -1, 3))));
}
