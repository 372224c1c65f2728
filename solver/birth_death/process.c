#include "solver/birth_death/process.h"

#include "solver/birth_death/walk.h"
#include "solver/numeric/special.h"

#include <math.h>

void process_extend(Process *process, int64_t last, Growth growth) {
  if (process->stretch_count ? last <= process->last : last < process->first) return;
  const int64_t first = process->stretch_count ? process->last + 1 : process->first;
  process->stretches[process->stretch_count++] = (Stretch){first, last, growth};
  process->last = last;
}

Process process_of(int64_t first, int64_t last, Growth growth) {
  Process process = {.first = first};
  process_extend(&process, last, growth);
  return process;
}

Process process_of_weights(const Real *weights, int64_t first, int64_t last) {
  return process_of(first, last, (Growth){.kind = GROWTH_WEIGHTS, .weights = weights});
}

const Stretch *process_stretch_of(const Process *process, int64_t state) {
  const Stretch *stretch = process->stretches;
  while (stretch->last < state && stretch->last < process->last) stretch++;
  return stretch;
}

static int64_t heaviest_listed(const Process *process) {
  const Real *const weights = process->stretches[0].growth.weights;
  int64_t peak = process->first;
  for (int64_t state = peak + 1; state <= process->last; state++)
    if (real_less(weights[peak], weights[state]) == TRUTH_TRUE) peak = state;
  return peak;
}

int64_t process_peak(Calculator calculator, const Process *process) {
  const GrowthKind kind = process->stretches[0].growth.kind;
  if (kind != GROWTH_FORMULA)
    return kind == GROWTH_RATES ? process->first : heaviest_listed(process);
  for (size_t i = 0; i < process->stretch_count; i++) {
    const Stretch *const stretch = &process->stretches[i];
    if (stretch->first == process->last) break;
    const int64_t peak = growth_peak(calculator, &stretch->growth, stretch->first);
    if (peak <= stretch->last) return peak;
  }
  return process->last;
}

Arithmetic process_arithmetic(const Process *process, Accuracy accuracy) {
  for (size_t i = 0; i < process->stretch_count; i++) {
    const Stretch *const stretch = &process->stretches[i];
    if (stretch->growth.kind != GROWTH_FORMULA) continue;
    if (!real_is_exact(stretch->growth.factor) ||
        (stretch->last == UNLIMITED && !growth_is_geometric(&stretch->growth)))
      accuracy.rational = false;
  }
  return arithmetic_for(accuracy);
}

/* What a step adds to the length of a rational. */
static double step_bits(Calculator calculator, const Growth *growth, int64_t step) {
  if (growth->kind == GROWTH_WEIGHTS) return 0;
  if (growth_is_geometric(growth))
    return real_equal(growth->factor, real_integer(1)) == TRUTH_TRUE
               ? 0
               : (double)real_size_in_bits(growth->factor);
  if (growth->kind == GROWTH_FORMULA)
    return (double)real_size_in_bits(growth->factor) +
           (double)real_size_in_bits(affine_at(calculator, growth->top, step)) / 2 +
           (double)real_size_in_bits(affine_at(calculator, growth->bottom, step));
  const Real birth = growth->rates->at(growth->rates, TRANSITION_BIRTH, step, calculator);
  const Real death = growth->rates->at(growth->rates, TRANSITION_DEATH, step + 1, calculator);
  if (!real_is_exact(birth) || !real_is_exact(death)) return 0;
  return (double)(real_size_in_bits(birth) + real_size_in_bits(death)) * 0.75;
}

/* Of one step, with the reading of a chain's rates. */
static double step_seconds(const Arithmetic *arithmetic, const Stretch *stretch) {
  const Growth *const growth = &stretch->growth;
  double seconds = walk_step_seconds(arithmetic, growth);
  if (growth->kind != GROWTH_RATES || stretch->first == stretch->last) return seconds;
  const int64_t middle = stretch->first + (stretch->last - stretch->first) / 2;
  for (Transition transition = TRANSITION_BIRTH; transition <= TRANSITION_DEATH; transition++) {
    Fraction rate;
    growth->rates->fill(growth->rates, transition, middle + transition, 1, &rate);
    seconds += rate.denominator ? 4e-9 : 3e-6 + 30 * arithmetic_seconds(arithmetic, 0);
  }
  return seconds;
}

/* Nothing is cut, each step is linear in the length of the numbers, and the few dozen operations
 * that follow each need a greatest common divisor. */
static Cost rational_cost(const Process *process, const Walker *walker, int64_t farthest) {
  double bits = 0, steps = 0, seconds = 0;
  for (size_t i = 0; i < process->stretch_count; i++) {
    const Stretch *const stretch = &process->stretches[i];
    const int64_t last = stretch->last == UNLIMITED ? farthest : stretch->last;
    if (last <= stretch->first) continue;
    const int64_t distance = last - stretch->first;
    const double length = (double)walk_length(walker, &stretch->growth, stretch->first, last);
    bits += (double)distance *
            step_bits(walker->calculator, &stretch->growth, stretch->first + distance / 2);
    steps += length;
    seconds += length * step_seconds(walker->arithmetic, stretch);
  }
  return (Cost){seconds + 8e-11 * steps * bits + 10 * arithmetic_seconds(walker->arithmetic, bits),
                200 * arithmetic_bytes(walker->arithmetic, bits)};
}

Cost process_cost(const Process *process, const Arithmetic *arithmetic, int64_t farthest,
                  Arena *arena) {
  const Walker walker = {arithmetic, arithmetic_calculator(arithmetic, arena), MOST_MOMENTS};
  if (arithmetic->kind == ARITHMETIC_RATIONAL) return rational_cost(process, &walker, farthest);
  const int64_t peak = process_peak(walker.calculator, process);
  /* The weights spread over the square root of such a state, at least. */
  if (peak == UNLIMITED) return (Cost){INFINITY, 0};
  Cost cost = {100 * arithmetic_seconds(arithmetic, 0), 1000 * arithmetic_bytes(arithmetic, 0)};
  for (size_t i = 0; i < process->stretch_count; i++) {
    const Stretch *const stretch = &process->stretches[i];
    const Growth *const growth = &stretch->growth;
    const int64_t near = clamped(peak, stretch->first, stretch->last);
    const double steps = (double)walk_length(&walker, growth, near, stretch->first) +
                         (double)walk_length(&walker, growth, near, stretch->last);
    cost.seconds += steps * step_seconds(arithmetic, stretch);
    if (growth->kind == GROWTH_FORMULA)
      cost.seconds += walk_ratio_seconds(arithmetic, growth, stretch->last - stretch->first);
  }
  return cost;
}
