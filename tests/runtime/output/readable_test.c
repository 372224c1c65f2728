#include "runtime/output/readable.h"
#include "tests/runtime/output/written.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

static void assert_reads(Figure figure, NumberStyle style, const char *expected) {
  Text text = {0};
  add_readable_alone(&text, test_arena(), &figure, style);
  cr_expect_str_eq(text.data, expected, "`%s`, not `%s`", text.data, expected);
  text_free(&text);
}

static void assert_quantity(int64_t numerator, int64_t denominator, int power, const char *text) {
  assert_reads(figure_of("x", real_fraction(numerator, denominator), power), (NumberStyle){6},
               text);
}

Test(readable, a_value_gets_a_unit_that_suits_it) {
  assert_quantity(3, 1000000000, 1, "3 ns");
  assert_quantity(1, 3000, 1, "333.333 µs");
  assert_quantity(-1, 5, 1, "-200 ms");
  assert_quantity(90, 1, 1, "90 s");
  assert_quantity(630, 1, 1, "10.5 min");
  assert_quantity(200, 1, 1, "200 s");
  assert_quantity(129600, 1, 1, "36 h");
  assert_quantity(864000, 1, 1, "10 day");
  assert_quantity(1, 1000000000000000, 1, "1e-15 s");
  assert_quantity(0, 1, 1, "0 s");
  assert_quantity(1, 1, -1, "1 /s");
  assert_quantity(1, 40, -1, "1.5 /min");
  assert_quantity(100, 3600, -1, "100 /h");
  assert_quantity(1, 10000, 2, "100 ms^2");
}

Test(readable, an_exact_value_is_scaled_exactly) {
  assert_reads(figure_of("x", real_fraction(7, 3000), 1), (NumberStyle){30, true},
               "2.33333333333333333333333333333 = 7/3 ms");
  assert_reads(figure_of("x", real_integer(12), 0), (NumberStyle){10, true}, "12");
  assert_reads(figure_of("x", real_integer(1234), 0), (NumberStyle){2, true}, "1.2e+3 = 1234");
}

static void assert_sample(double estimate, double low, double high, int power, const char *text) {
  assert_reads(figure_of("x", real_sampled(estimate, low, high), power), (NumberStyle){10}, text);
}

Test(readable, a_sampled_value_keeps_only_meaningful_digits) {
  assert_sample(1.618934, 1.6075, 1.6303, 0, "1.619 ± 0.012");
  assert_sample(36412.7, 36100, 36725, 0, "36410 ± 320");
  assert_sample(0.25134, 0.24901, 0.25367, 1, "251.3 ± 2.4 ms");
  assert_sample(1.234e-7, 1.2e-7, 1.268e-7, 0, "1.234e-07 ± 3.4e-09");
  assert_sample(-0.0001, -0.5, 0.4998, 0, "0.00 ± 0.50");
  assert_sample(0, 0, 3e-6, 0, "0 [0, 3.0e-06]");
  assert_sample(0.28, 0.014, 0.641, 0, "0.28 [0.01, 0.65]");
  assert_sample(5.4321, 0, INFINITY, 0, "5.43 ± inf");
  assert_sample(2, 2, 2, 0, "2 ± 0");
}

Test(readable, a_bound_is_rounded_up) {
  const Figure figure = {.kind = FIGURE_NEAR_ZERO, .number = real_fraction(104, 100000000000)};
  assert_reads(figure, (NumberStyle){10}, "0 ± 1.1e-9");
}

Test(readable, a_swept_value_keeps_its_digits_and_a_found_one_does_not) {
  Figure param = swept_figure("rho", real_fraction(999999999999, 1000000000000));
  assert_reads(param, (NumberStyle){3}, "0.999999999999");
  assert_reads(swept_figure("x", real_fraction(-1001, 8)), (NumberStyle){3}, "-125.125");
  assert_reads(swept_figure("x", real_fraction(1, 1000)), (NumberStyle){3}, "0.001");
  assert_reads(swept_figure("x", real_fraction(2, 3)), (NumberStyle){3}, "0.667");
  param.swept = false;
  assert_reads(param, (NumberStyle){3}, "1.00");
}
