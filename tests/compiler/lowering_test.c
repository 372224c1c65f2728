#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

Test(lowering, joins_and_sorts_the_servers_of_a_class) {
  const Model *const model = compile_model(
      "cluster m { pool a { servers = 5; service = 2 ms }; pool b { rate = [1/s, 2/s] }\n"
      "class c { arrivals = 0; assign = [b[1], a[[5, 1]], a[4 .. 5], ring(a, 1), line(a, 2)] }\n"
      "class d { arrivals = 1/s; size = gamma(2, 1); assign = global(b, 2) } }");
  const JobClass *const c = &model->cluster.classes[0], *const d = &model->cluster.classes[1];
  cr_assert(model->has_units && model->cluster.server_count == 7);
  cr_assert_eq(real_to_double(pool_rate(&model->cluster.pools[0], 3)), 500);
  cr_assert(c->fixed_count == 2 && c->fixed[0].count == 1 && c->fixed[1].first == 3 &&
            c->fixed[1].count == 3);
  cr_assert(c->draw_count == 2 && c->draws[0].kind == DRAW_GLOBAL && c->draws[1].kind == DRAW_LINE);
  cr_assert(d->draw_count == 0 && d->fixed[0].first == 5 &&
            d->size.kind == DISTRIBUTION_EXPONENTIAL);
}

Test(lowering, finds_a_chains_closed_class) {
  const Chain chain = compile_model("chain c { states = 2 .. 5000; birth(n) = max(0, 3000 - n)\n"
                                    "death(n) = if n == 1500 then 0 else 1 }")
                          ->chain;
  cr_assert(chain.first == 2 && chain.closed_first == 1500 && chain.closed_last == 3000);
}

static void add_formula(Text *out, Random *random, int depth) {
  static const char *const LEAVES[] = {"n", "n", "3", "0.7", "0", "1e17", "t[1 + mod(n, 3)]"};
  static const char *const FORMS[] = {
      "(@ + @)",   "(@ - @)",    "(@ * @)",     "(@ / (1 + n^2))",
      "min(@, @)", "max(@, -@)", "mod(@, 2.5)", "(if @ < @ or not n != 4 then @ else @)"};
  if (!depth) {
    text_add(out, LEAVES[random_between(random, 0, COUNT_OF(LEAVES) - 1)]);
    return;
  }
  for (const char *at = FORMS[random_between(random, 0, COUNT_OF(FORMS) - 1)]; *at; at++) {
    if (*at == '@')
      add_formula(out, random, random_between(random, 0, depth - 1));
    else
      text_add_char(out, *at);
  }
}

Test(lowering, a_chains_quick_rates_equal_its_general_ones) {
  enum { STATES = 150 };
  Random random = {5};
  int quick_count = 0;
  for (int round = 0; round < 200; round++) {
    Text formula = {0};
    add_formula(&formula, &random, 4);
    const ChainRates *const rates =
        compile_model(
            "param t = [2, 0.5, 9]\nchain c { states = 0 .. %d; birth(n) = max(0, %s); death = 1 }",
            STATES, formula.data)
            ->chain.rates;
    Fraction quick[STATES];
    rates->fill(rates, TRANSITION_BIRTH, 0, STATES, quick);
    for (int n = 0; n < STATES; n++) {
      if (!quick[n].denominator) continue;
      const Real general = rates->at(rates, TRANSITION_BIRTH, n, (Calculator){test_arena(), 64});
      cr_assert_eq(real_compare(general, real_fraction(quick[n].numerator, quick[n].denominator)),
                   0, "%s at %d", formula.data, n);
      quick_count++;
    }
    text_free(&formula);
  }
  cr_assert_gt(quick_count, 100 * STATES);
}

Test(lowering, long_sums_and_long_chains_of_params_do_not_recurse) {
  Text text = {0};
  text_add(&text, "param a0 = 1\nexpect a50000 == 50001\nexpect 50001 == 1");
  for (int i = 0; i < 50000; i++) text_add(&text, " + 1");
  for (int i = 50000; i > 0; i--) text_printf(&text, "\nparam a%d = a%d + 1", i, i - 1);
  cr_assert_eq(run_passing("", "%s", text.data)->points.items[0].checks.count, 2);
  text_free(&text);
}
