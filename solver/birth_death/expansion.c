#include "solver/birth_death/expansion.h"

#include "solver/birth_death/law.h"
#include "solver/numeric/special.h"

#include <math.h>

enum { SLOW_TAIL_TIMES = 4 }; /* as long as the head */

Expansion expansion_poisson(const Arithmetic *arithmetic, Arena *arena, Real mean) {
  return (Expansion){arithmetic, arithmetic_calculator(arithmetic, arena),
                     growth_counting(mean, affine_constant()), mean, mean};
}

Expansion expansion_negative_binomial(const Arithmetic *arithmetic, Arena *arena, Real shape,
                                      Real decay) {
  const Calculator calculator = arithmetic_calculator(arithmetic, arena);
  const Calculator fine = {arena, calculator.precision + real_bits_below_one(decay)};
  const Real left = real_decay(fine, decay);
  const Real gone = real_complement(fine, left);
  return (Expansion){arithmetic, calculator, growth_counting(gone, (Affine){shape, 1}),
                     real_div(calculator, real_mul(calculator, shape, gone), left),
                     real_mul(calculator, shape, decay)};
}

Real expansion_term(const Expansion *series, int64_t state) {
  if (real_is_zero(series->mean)) return real_integer(state == 0);
  Walker walker = {series->arithmetic, series->calculator};
  return walk_ratio(&walker, &series->growth, 0, state);
}

/* Whichever side of a state lacks the mean is summed, and the other is what the total leaves. */
static bool is_past_mean(const Expansion *series, int64_t state) {
  return real_less(series->mean, real_integer(state)) == TRUTH_TRUE;
}

static Real summed_head(const Expansion *series, int64_t state) {
  if (state == 0) return real_integer(0);
  const Process process = process_of(0, state - 1, series->growth);
  Law law = law_open(&process, series->arithmetic, 0, series->calculator.arena);
  return real_mul(series->calculator, law_total(&law), expansion_term(series, law.centre));
}

static Real summed_tail_factor(const Expansion *series, int64_t state) {
  if (real_is_zero(series->mean)) return real_integer(1);
  Walker walker = {series->arithmetic, series->calculator, .moments = 1};
  return walk_sums(&walker, &series->growth, state, UNLIMITED, true).sums[0];
}

static Real discounted(const Expansion *series, Real x, Real discount) {
  return real_mul(series->calculator, x, real_decay(series->calculator, discount));
}

static Real total_less(const Expansion *series, Real part, Real discount) {
  const Calculator calculator = series->calculator;
  return real_sub(calculator,
                  real_decay(calculator, real_sub(calculator, discount, series->log_total)),
                  discounted(series, part, discount));
}

Real expansion_head(const Expansion *series, int64_t state, Real discount) {
  if (!is_past_mean(series, state)) return discounted(series, summed_head(series, state), discount);
  return total_less(series,
                    real_mul(series->calculator, expansion_term(series, state),
                             summed_tail_factor(series, state)),
                    discount);
}

static Real tail_factor_from_total(const Expansion *series, int64_t state, Real discount) {
  return real_div(series->calculator, total_less(series, summed_head(series, state), discount),
                  expansion_term(series, state));
}

/* The ratios of a negative binomial series stay above its factor, which may be near 1. */
static bool has_slow_tail(const Expansion *series, int64_t state) {
  const Walker walker = {series->arithmetic, series->calculator};
  return series->growth.top.slope != 0 &&
         walk_length(&walker, &series->growth, state, UNLIMITED) / SLOW_TAIL_TIMES > state;
}

Real expansion_tail_factor(const Expansion *series, int64_t state, Real discount) {
  if (!is_past_mean(series, state)) return tail_factor_from_total(series, state, discount);
  if (!has_slow_tail(series, state))
    return discounted(series, summed_tail_factor(series, state), discount);
  const double cancelled =
      real_to_double(series->log_total) / M_LN2 - real_log2_estimate(expansion_term(series, state));
  const Arithmetic finer =
      arithmetic_for((Accuracy){series->arithmetic->bits + (long)cancelled + 1, false});
  const Real shape = series->growth.top.base;
  const Expansion closer =
      expansion_negative_binomial(&finer, series->calculator.arena, shape,
                                  real_div(series->calculator, series->log_total, shape));
  return tail_factor_from_total(&closer, state, discount);
}
