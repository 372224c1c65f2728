/* Each state's value is a constant and a sum of c (g / (g + s))^order over the poles g. Rates that
 * the arithmetic cannot tell apart share a pole. That changes each stay by a factor within
 * 1 ± spread, and so their sum too: the tail is taken with every pole that uncertain. */
#include "solver/numeric/phase/methods.h"
#include "solver/numeric/scalar_bounds.h"
#include "support/index_map.h"

#include <stdlib.h>

enum { OPERATIONS_PER_EXPONENTIAL = 100, CANCELLED_BITS_PER_PHASE = 2, SPREAD_BITS = 24 };
enum { RATE, DIFFERENCE, KEPT, PASSED, CARRY, SCRATCH_COUNT };

typedef struct {
  size_t first, orders; /* its coefficients; the constant is the 0th of all */
} Pole;

struct PhaseFractions {
  Arithmetic arithmetic;
  Pole *poles;
  Scalar *rates; /* of the poles, with no error */
  size_t pole_count, pole_capacity;
  Scalar *spread;
  Scalar *coefficients; /* of the root */
  size_t width;
};

PhaseEffort phase_fractions_effort(PhaseSize size, const PhaseQuery *query) {
  const Arithmetic arithmetic = phase_arithmetic(query->bits + query->cancelled_bits +
                                                 (long)(CANCELLED_BITS_PER_PHASE * size.depth));
  /* Hardware leaves no room for the cancellation. */
  if (size.forks > 0 || query->adds || arithmetic.kind == ARITHMETIC_HARDWARE)
    return (PhaseEffort){arithmetic, INFINITY, 0};
  const double operations =
      size.states * (size.moves + 4 * size.states + OPERATIONS_PER_EXPONENTIAL);
  return (PhaseEffort){arithmetic, operations * arithmetic_seconds(&arithmetic, 0),
                       size.states * size.states};
}

/* The pole of a state that has a share; a new one if need be. */
static size_t find_pole(PhaseFractions *fractions, const PhaseGraph *graph, size_t state,
                        Scalar *scratch) {
  const Arithmetic *const arithmetic = &fractions->arithmetic;
  Scalar *const rate = &scratch[RATE], *const difference = &scratch[DIFFERENCE];
  scalar_div(arithmetic, rate, &graph->rates[state], &graph->shares[state]);
  const double alike = scalar_log2(arithmetic, rate) - (double)(arithmetic->bits + SPREAD_BITS);
  size_t pole = 0;
  for (; pole < fractions->pole_count; pole++) {
    scalar_sub(arithmetic, difference, rate, &fractions->rates[pole]);
    if (mpfi_has_zero(difference->interval) || scalar_log2(arithmetic, difference) < alike) break;
  }
  if (pole == fractions->pole_count) {
    scalar_set(arithmetic, &fractions->rates[fractions->pole_count++], rate);
    scalar_round_up(arithmetic, &fractions->rates[pole]);
  }
  scalar_sub(arithmetic, difference, rate, &fractions->rates[pole]);
  scalar_div(arithmetic, difference, difference, &fractions->rates[pole]);
  scalar_add_error(arithmetic, fractions->spread, difference);
  return pole;
}

/* Of each state, or NO_INDEX. */
static size_t *find_poles(PhaseFractions *fractions, const PhaseOutline *outline, Scalar *scratch) {
  const PhaseGraph *const graph = &outline->graph;
  size_t *const pole_of = MEMORY_NEW(size_t, graph->state_count);
  for (size_t state = 1; state < graph->state_count; state++) {
    pole_of[state] = NO_INDEX;
    if (scalar_is_zero(&graph->arithmetic, &graph->shares[state])) continue;
    pole_of[state] = find_pole(fractions, graph, state, scratch);
    Pole *const pole = &fractions->poles[pole_of[state]];
    pole->orders += (double)pole->orders < outline->size.depth;
  }
  fractions->width = 1;
  for (size_t i = 0; i < fractions->pole_count; i++) {
    fractions->poles[i].first = fractions->width;
    fractions->width += fractions->poles[i].orders;
  }
  return pole_of;
}

/* Multiplies by e = g / (g + s). For another pole's f = h / (h + s),
 * f e = f g / (g - h) + e h / (h - g). */
static void add_phase(const PhaseFractions *fractions, size_t own, Scalar *row, Scalar *scratch) {
  const Arithmetic *const arithmetic = &fractions->arithmetic;
  for (size_t other = 0; other < fractions->pole_count; other++) {
    Scalar *const coefficients = &row[fractions->poles[other].first];
    size_t orders = fractions->poles[other].orders;
    while (orders > 0 && scalar_is_zero(arithmetic, &coefficients[orders - 1])) orders--;
    if (other == own || orders == 0) continue;
    scalar_sub(arithmetic, &scratch[DIFFERENCE], &fractions->rates[own], &fractions->rates[other]);
    scalar_div(arithmetic, &scratch[KEPT], &fractions->rates[own], &scratch[DIFFERENCE]);
    scalar_set_integer(arithmetic, &scratch[PASSED], 1);
    scalar_sub(arithmetic, &scratch[PASSED], &scratch[PASSED], &scratch[KEPT]);
    scalar_set_integer(arithmetic, &scratch[CARRY], 0);
    while (orders-- > 0) {
      scalar_add(arithmetic, &scratch[CARRY], &scratch[CARRY], &coefficients[orders]);
      scalar_mul(arithmetic, &coefficients[orders], &scratch[CARRY], &scratch[KEPT]);
      scalar_mul(arithmetic, &scratch[CARRY], &scratch[CARRY], &scratch[PASSED]);
    }
    scalar_add(arithmetic, row, row, &scratch[CARRY]);
  }
  Scalar *const coefficients = &row[fractions->poles[own].first];
  for (size_t order = fractions->poles[own].orders; order-- > 0;)
    scalar_set(arithmetic, &coefficients[order], order ? &coefficients[order - 1] : row);
  scalar_set_integer(arithmetic, row, 0);
}

static void expand(PhaseFractions *fractions, const PhaseGraph *graph, const size_t *pole_of,
                   Scalar *scratch) {
  const Arithmetic *const arithmetic = &fractions->arithmetic;
  const size_t width = fractions->width;
  Scalar *const rows = scalars_new(arithmetic, graph->state_count * width);
  scalar_set_integer(arithmetic, rows, 1);
  for (size_t state = 1; state < graph->state_count; state++) {
    Scalar *const row = &rows[state * width];
    for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++) {
      const Scalar *const next = &rows[graph->moves[i].first * width];
      scalar_div(arithmetic, &scratch[RATE], &graph->weights[i], &graph->rates[state]);
      for (size_t k = 0; k < width; k++)
        scalar_add_product(arithmetic, &row[k], &scratch[RATE], &next[k]);
    }
    if (pole_of[state] != NO_INDEX) add_phase(fractions, pole_of[state], row, scratch);
  }
  fractions->coefficients = scalars_new(arithmetic, width);
  for (size_t k = 0; k < width; k++)
    scalar_set(arithmetic, &fractions->coefficients[k], &rows[phase_graph_root(graph) * width + k]);
  scalars_free(arithmetic, rows, graph->state_count * width);
}

PhaseFractions *phase_fractions_new(const PhaseOutline *outline) {
  const PhaseGraph *const graph = &outline->graph;
  const Arithmetic *const arithmetic = &graph->arithmetic;
  PhaseFractions *const fractions = MEMORY_NEW(PhaseFractions, 1);
  *fractions = (PhaseFractions){.arithmetic = *arithmetic,
                                .poles = MEMORY_NEW(Pole, graph->state_count),
                                .rates = scalars_new(arithmetic, graph->state_count),
                                .pole_capacity = graph->state_count,
                                .spread = scalars_new(arithmetic, 1)};
  Scalar *const scratch = scalars_new(arithmetic, SCRATCH_COUNT);
  scalar_set_integer(arithmetic, fractions->spread, 1);
  size_t *const pole_of = find_poles(fractions, outline, scratch);
  expand(fractions, graph, pole_of, scratch);
  free(pole_of);
  scalars_free(arithmetic, scratch, SCRATCH_COUNT);
  return fractions;
}

/* A sum of `order` phases of rate g is above t with probability the sum over i < order of
 * exp(-gt) (gt)^i / i!; as a count, of C(t + i, i) g^i / (1 + g)^(t + 1 + i). */
static Real pole_tail(const PhaseFractions *fractions, size_t pole, const PhaseQuery *query,
                      Calculator calculator) {
  const Arithmetic *const arithmetic = &fractions->arithmetic;
  Arena *const arena = calculator.arena;
  const Real one = real_integer(1);
  const Real rate = real_mul(calculator, scalar_to_real(arithmetic, arena, fractions->spread),
                             scalar_to_real(arithmetic, arena, &fractions->rates[pole]));
  Real decay = real_mul(calculator, rate, query->point), ratio = decay;
  if (query->counts) {
    const Real base = real_add(calculator, one, rate);
    decay =
        real_mul(calculator, real_log(calculator, base), real_add(calculator, query->point, one));
    ratio = real_div(calculator, rate, base);
  }
  Real term = one, erlang = one, sum = real_integer(0);
  for (size_t i = 0; i < fractions->poles[pole].orders; i++) {
    if (i > 0) {
      const Real index = real_integer((int64_t)i);
      term = real_div(calculator, real_mul(calculator, term, ratio), index);
      if (query->counts)
        term = real_mul(calculator, term, real_add(calculator, query->point, index));
      erlang = real_add(calculator, erlang, term);
    }
    const Real coefficient = scalar_to_real(
        arithmetic, arena, &fractions->coefficients[fractions->poles[pole].first + i]);
    sum = real_add(calculator, sum, real_mul(calculator, coefficient, erlang));
  }
  return real_mul(calculator, sum, real_exp(calculator, real_negate(calculator, decay)));
}

Real phase_fractions_tail(const PhaseFractions *fractions, const PhaseOutline *outline,
                          const PhaseQuery *query, Arena *arena) {
  const Calculator calculator = arithmetic_calculator(&fractions->arithmetic, arena);
  Arena scratch = {0};
  /* log(1 + g) loses what the count then multiplies. */
  const long lost = query->counts ? (long)real_size_in_bits(query->point) : 0;
  Real above = real_integer(0);
  for (size_t pole = 0; pole < fractions->pole_count; pole++) {
    const Calculator finer = {&scratch, calculator.precision + lost};
    above = real_copy(arena, real_add(finer, above, pole_tail(fractions, pole, query, finer)));
    arena_reset(&scratch);
  }
  arena_free(&scratch);
  return query->side == PHASE_ABOVE ? above : real_sub(calculator, outline->mass, above);
}

void phase_fractions_free(PhaseFractions *fractions) {
  if (!fractions) return;
  free(fractions->poles);
  scalars_free(&fractions->arithmetic, fractions->rates, fractions->pole_capacity);
  scalars_free(&fractions->arithmetic, fractions->spread, 1);
  scalars_free(&fractions->arithmetic, fractions->coefficients, fractions->width);
  free(fractions);
}
