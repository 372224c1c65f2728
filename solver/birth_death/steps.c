#include "solver/birth_death/steps.h"

#include "solver/numeric/special.h"

#include <float.h>
#include <stdlib.h>

enum { TOP, BOTTOM, FLOW, TOP_CHANGE, BOTTOM_CHANGE, SCALAR_COUNT };
enum { VALUE, CHANGE };
enum { RATES_HELD = 512 };

#define SMALL_LIMIT (INT64_C(1) << DBL_MANT_DIG)

static Real denominator_of(Arena *arena, Real x) {
  if (x.form == REAL_RATIONAL) return real_from_mpz(arena, mpq_denref(x.rational));
  return real_integer(x.form == REAL_FRACTION ? x.fraction.denominator : 1);
}

static bool is_small(Real x) {
  return real_is_int64(x) && x.fraction.numerator < SMALL_LIMIT &&
         x.fraction.numerator > -SMALL_LIMIT;
}

/* Sets the top or the bottom to scale * affine(n). Returns whether it stays small. */
static bool open_term(Steps *steps, Calculator calculator, int term, Real scale, Affine affine) {
  const Real first = real_mul(calculator, scale, affine_at(calculator, affine, steps->next));
  const Real change = real_times(calculator, scale, (int64_t)steps->direction * affine.slope);
  scalar_set_real(steps->arithmetic, &steps->scalars[term], first);
  scalar_set_real(steps->arithmetic, &steps->scalars[TOP_CHANGE + term], change);
  if (!is_small(first) || !is_small(change) ||
      !is_small(real_add_product(calculator, first, change, real_integer(steps->remaining))))
    return false;
  steps->terms[term][VALUE] = first.fraction.numerator;
  steps->terms[term][CHANGE] = change.fraction.numerator;
  return true;
}

/* Clears the denominators: integers multiply quickly, and in rationals need no common divisors. */
static void open_formula(Steps *steps) {
  const Growth *const growth = steps->growth;
  Arena *const arena = &steps->scratch;
  const Calculator calculator = arithmetic_calculator(steps->arithmetic, arena);
  const Real bases = real_mul(calculator, denominator_of(arena, growth->top.base),
                              denominator_of(arena, growth->bottom.base));
  const Real scale = real_mul(calculator, bases, denominator_of(arena, growth->factor));
  const bool small_top =
      open_term(steps, calculator, TOP, real_mul(calculator, scale, growth->factor), growth->top);
  steps->small = open_term(steps, calculator, BOTTOM, scale, growth->bottom) && small_top;
}

void steps_open(Steps *steps, const Arithmetic *arithmetic, const Growth *growth, int64_t first,
                int direction, int64_t count) {
  Scalar *const scalars = scalars_new(arithmetic, SCALAR_COUNT);
  *steps = (Steps){
      .arithmetic = arithmetic,
      .growth = growth,
      .next = first,
      .remaining = count,
      .direction = direction,
      .top = &scalars[TOP],
      .bottom = &scalars[BOTTOM],
      .flow = &scalars[FLOW],
      .scalars = scalars,
  };
  if (growth->kind == GROWTH_FORMULA) open_formula(steps);
  if (growth->kind == GROWTH_RATES) {
    steps->births = MEMORY_NEW(Fraction, 2 * (size_t)lesser(count + 1, RATES_HELD));
    steps->deaths = steps->births + lesser(count + 1, RATES_HELD);
  }
}

void steps_close(Steps *steps) {
  scalars_free(steps->arithmetic, steps->scalars, SCALAR_COUNT);
  free(steps->births);
  arena_free(&steps->scratch);
}

static void move_on(Steps *steps, int64_t count) {
  steps->next += steps->direction * count;
  steps->remaining -= count;
  steps->started = true;
}

/* Makes sure that the next step's rates are held, and returns their index. */
static int64_t hold_rates(Steps *steps) {
  if (steps->next < steps->held_first || steps->next >= steps->held_first + steps->held_count) {
    const ChainRates *const rates = steps->growth->rates;
    const int64_t count = steps->held_count = lesser(steps->remaining, RATES_HELD);
    steps->held_first = steps->direction > 0 ? steps->next : steps->next - count + 1;
    rates->fill(rates, TRANSITION_BIRTH, steps->held_first, (size_t)count, steps->births);
    rates->fill(rates, TRANSITION_DEATH, steps->held_first + 1, (size_t)count, steps->deaths);
  }
  return steps->next - steps->held_first;
}

/* The top, bottom and flow of two fractions, if they are in reach and small. */
static bool cross_multiply(Fraction birth, Fraction death, int64_t out[FLOW + 1]) {
  return birth.denominator != 0 && death.denominator != 0 &&
         !__builtin_mul_overflow(birth.numerator, death.denominator, &out[TOP]) &&
         !__builtin_mul_overflow(birth.denominator, death.numerator, &out[BOTTOM]) &&
         !__builtin_mul_overflow(birth.numerator, death.numerator, &out[FLOW]) &&
         (uint64_t)(out[TOP] | out[BOTTOM] | out[FLOW]) < (uint64_t)SMALL_LIMIT;
}

static void set_rate(Steps *steps, Scalar *out, Transition transition, Fraction quick) {
  if (quick.denominator > 0) {
    scalar_set_fraction(steps->arithmetic, out, quick.numerator, quick.denominator);
    return;
  }
  const ChainRates *const rates = steps->growth->rates;
  arena_reset(&steps->scratch);
  Real rate = rates->at(rates, transition, steps->next + (transition == TRANSITION_DEATH),
                        arithmetic_calculator(steps->arithmetic, &steps->scratch));
  if (steps->arithmetic->kind == ARITHMETIC_RATIONAL && !real_is_exact(rate)) {
    steps->irrational = true;
    rate = real_integer(1);
  }
  scalar_set_real(steps->arithmetic, out, rate);
}

static void take_rates(Steps *steps) {
  const int64_t index = hold_rates(steps);
  int64_t terms[FLOW + 1];
  if (cross_multiply(steps->births[index], steps->deaths[index], terms)) {
    for (int term = TOP; term <= FLOW; term++)
      scalar_set_integer(steps->arithmetic, &steps->scalars[term], terms[term]);
    return;
  }
  set_rate(steps, steps->top, TRANSITION_BIRTH, steps->births[index]);
  set_rate(steps, steps->bottom, TRANSITION_DEATH, steps->deaths[index]);
  scalar_mul(steps->arithmetic, steps->flow, steps->top, steps->bottom);
}

void steps_take(Steps *steps) {
  const Growth *const growth = steps->growth;
  if (growth->kind == GROWTH_RATES) {
    take_rates(steps);
  } else if (growth->kind == GROWTH_WEIGHTS) {
    scalar_set_real(steps->arithmetic, steps->top, growth->weights[steps->next + 1]);
    scalar_set_real(steps->arithmetic, steps->bottom, growth->weights[steps->next]);
  } else if (steps->started) {
    if (growth->top.slope)
      scalar_add(steps->arithmetic, steps->top, steps->top, &steps->scalars[TOP_CHANGE]);
    if (growth->bottom.slope)
      scalar_add(steps->arithmetic, steps->bottom, steps->bottom, &steps->scalars[BOTTOM_CHANGE]);
  }
  move_on(steps, 1);
}

void steps_apply(Steps *steps, Scalar *x) {
  steps_take(steps);
  scalar_mul(steps->arithmetic, x, x, steps->top);
  scalar_div(steps->arithmetic, x, x, steps->bottom);
}

static void take_small_terms(Steps *steps, SmallSteps *out) {
  out->count = (int)lesser(steps->remaining, MOST_SMALL_STEPS);
  for (int i = 0; i < out->count; i++) {
    out->top[i] = (double)steps->terms[TOP][VALUE];
    out->bottom[i] = (double)steps->terms[BOTTOM][VALUE];
    out->flow[i] = 0;
    steps->terms[TOP][VALUE] += steps->terms[TOP][CHANGE];
    steps->terms[BOTTOM][VALUE] += steps->terms[BOTTOM][CHANGE];
  }
}

static void take_small_rates(Steps *steps, SmallSteps *out) {
  int64_t index = hold_rates(steps), terms[FLOW + 1];
  const int64_t held = steps->direction > 0 ? steps->held_count - index : index + 1;
  const int most = (int)lesser(held, MOST_SMALL_STEPS);
  int count = 0;
  for (; count < most && cross_multiply(steps->births[index], steps->deaths[index], terms);
       count++, index += steps->direction) {
    out->top[count] = (double)terms[TOP];
    out->bottom[count] = (double)terms[BOTTOM];
    out->flow[count] = (double)terms[FLOW];
  }
  out->count = count;
}

void steps_take_small(Steps *steps, SmallSteps *out) {
  out->count = 0;
  if (steps->small) take_small_terms(steps, out);
  if (steps->growth->kind == GROWTH_RATES) take_small_rates(steps, out);
  if (out->count > 0) move_on(steps, out->count);
}
