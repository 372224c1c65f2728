#include "solver/numeric/quantile.h"

#include <criterion/criterion.h>

TestSuite(quantile, .init = real_prepare_thread);

/* P(X > t) = start * (the chance that fewer than `phases` events of rate 1 come by t). */
typedef struct {
  Tail tail;
  Real start;
  int phases, calls;
  long most_bits; /* that it can give, or 0 */
} ErlangTail;

static Real erlang_above(Tail *tail, Real time, long bits, Arena *arena) {
  ErlangTail *const erlang = (ErlangTail *)tail;
  erlang->calls++;
  if (real_is_zero(time)) return erlang->start;
  if (erlang->most_bits && bits > erlang->most_bits) bits = erlang->most_bits;
  const Calculator calculator = {arena, bits + 64};
  Real term = real_exp(calculator, real_negate(calculator, time)), sum = real_integer(0);
  for (int i = 1; i <= erlang->phases; i++) {
    sum = real_add(calculator, sum, term);
    term = real_div(calculator, real_mul(calculator, term, time), real_integer(i));
  }
  return real_widen(calculator, real_mul(calculator, erlang->start, sum), bits);
}

/* Checks the ends against the tail itself at a far higher precision. Returns the calls. */
static int check(ErlangTail erlang, Real level, Real guess, long bits, double least_accuracy) {
  Arena arena = {0};
  const Real x = tail_quantile(&erlang.tail, level, guess, bits, &arena);
  const int calls = erlang.calls;
  erlang.most_bits = 0;
  const Real beyond = real_sub((Calculator){&arena, 64}, real_integer(1), level);
  cr_assert_geq(real_accuracy(x), least_accuracy, "%d phases, %ld bits", erlang.phases, bits);
  const long fine = 2 * bits + 2000;
  cr_assert_eq(real_less(beyond, erlang_above(&erlang.tail, real_lower(&arena, x), fine, &arena)),
               TRUTH_TRUE);
  cr_assert_eq(real_less(erlang_above(&erlang.tail, real_upper(&arena, x), fine, &arena), beyond),
               TRUTH_TRUE);
  arena_free(&arena);
  return calls;
}

static ErlangTail erlang_tail(Real start, int phases) {
  return (ErlangTail){{erlang_above}, start, phases};
}

Test(quantile, converges_quickly_at_every_level_and_precision) {
  Arena arena = {0};
  const Calculator calculator = {&arena, 64};
  const Real tiny = real_power(calculator, real_integer(10), -100);
  const Real levels[] = {tiny, real_fraction(1, 1000), real_fraction(1, 2), real_fraction(99, 100),
                         real_sub(calculator, real_integer(1), tiny)};
  const int phases[] = {1, 2, 7, 200};
  for (size_t i = 0; i < COUNT_OF(levels); i++)
    for (size_t j = 0; j < COUNT_OF(phases); j++)
      for (long bits = 34; bits <= 3400; bits *= 10) {
        const int calls = check(erlang_tail(real_integer(1), phases[j]), levels[i],
                                real_integer(phases[j]), bits, (double)bits);
        cr_expect_leq(calls, 32, "level %zu, %d phases, %ld bits: %d calls", i, phases[j], bits,
                      calls);
      }
  arena_free(&arena);
}

Test(quantile, survives_a_wild_guess) {
  const ErlangTail tail = erlang_tail(real_integer(1), 5);
  check(tail, real_fraction(9, 10), real_fraction(1, INT64_MAX), 40, 40);
  check(tail, real_fraction(9, 10), real_integer(INT64_MAX), 40, 40);
}

Test(quantile, minds_an_atom_at_zero) {
  Arena arena = {0};
  ErlangTail tail = erlang_tail(real_fraction(1, 4), 3);
  const Real one = real_integer(1);
  cr_assert(real_is_zero(tail_quantile(&tail.tail, real_fraction(1, 2), one, 40, &arena)));
  cr_assert(real_is_zero(tail_quantile(&tail.tail, real_fraction(3, 4), one, 40, &arena)));
  check(tail, real_fraction(3000000000000000001, 4000000000000000000), one, 40, 40);

  tail.start = real_widen((Calculator){&arena, 200}, tail.start, 150);
  const Real tied = tail_quantile(&tail.tail, real_fraction(3, 4), one, 40, &arena);
  cr_assert(real_is_zero(real_lower(&arena, tied)));
  cr_assert_eq(real_less(tied, real_fraction(1, 1000)), TRUTH_TRUE);
  arena_free(&arena);
}

Test(quantile, stays_honest_with_a_rough_tail) {
  ErlangTail tail = erlang_tail(real_integer(1), 4);
  tail.most_bits = 50;
  check(tail, real_fraction(9, 10), real_integer(4), 100, 30);
}
