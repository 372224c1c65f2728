#include "solver/numeric/quantile.h"
#include "solver/numeric/phase/tails.h"
#include "solver/numeric/special.h"

enum {
  /* The search asks for more bits than a comparison needs; hardware arithmetic has none to spare.
   */
  UNNEEDED_BITS = 14,
  LEAST_BITS = 16,
  TIE_BITS = 64,
  LARGEST_COUNT_BITS = 62, /* a larger quantile is found only to the accuracy */
};

typedef struct {
  Tail tail;
  PhaseLaw *law;
  Real beyond;    /* 1 - level */
  long lost_bits; /* -log2 of a level below 1/2, for which the lower tail is the one to compute */
} Search;

static Real above(const Search *search, Real point, Accuracy accuracy, Arena *arena) {
  PhaseRange range = {point, real_unknown()};
  if (search->lost_bits == 0) return phase_law_probability(search->law, range, accuracy, arena);
  const Calculator calculator = {arena, accuracy.bits + search->lost_bits + TIE_BITS};
  range = (PhaseRange){real_unknown(), point};
  return real_sub(calculator, real_integer(1),
                  phase_law_probability(search->law, range, accuracy, arena));
}

/* A count, or an atom at 0, may meet the level exactly; only rationals can then tell. */
static Real above_settled(const Search *search, Real point, long bits, Arena *arena) {
  Real value = above(search, point, (Accuracy){.bits = bits}, arena);
  if (!search->law->source->counts && !real_is_zero(point)) return value;
  const long raises[] = {LEAST_BITS / 2, LEAST_BITS, TIE_BITS + 2 * (long)real_size_in_bits(point)};
  for (size_t i = 0; i <= COUNT_OF(raises); i++) {
    if (real_less_equal(value, search->beyond) != TRUTH_OPEN) break;
    const Accuracy accuracy = {i < COUNT_OF(raises) ? bits + raises[i] : bits,
                               i == COUNT_OF(raises)};
    const Real better = above(search, point, accuracy, arena);
    if (real_is_bounded(better)) value = better;
  }
  return value;
}

static Real search_above(Tail *tail, Real time, long bits, Arena *arena) {
  const Search *const search = (const Search *)tail;
  if (search->law->source->counts) time = real_floor((Calculator){arena, TIE_BITS}, time);
  bits -= UNNEEDED_BITS + search->lost_bits;
  return above_settled(search, time, bits > LEAST_BITS ? bits : LEAST_BITS, arena);
}

/* The integer within the bracket, by bisection; what is left of the bracket if a step stays open.
 */
static Real pin_count(const Search *search, Real bracket, long bits, Arena *arena) {
  const Calculator calculator = {arena, bits + TIE_BITS};
  const Real lower = real_negate(calculator, real_lower(arena, bracket));
  Real low = real_negate(calculator, real_floor(calculator, lower));
  Real high = real_floor(calculator, real_upper(arena, bracket));
  while (real_compare(low, high) < 0) {
    const Real middle = real_floor(
        calculator, real_div(calculator, real_add(calculator, low, high), real_integer(2)));
    const Real value = above_settled(search, middle, bits > LEAST_BITS ? bits : LEAST_BITS, arena);
    const Truth reached = real_less_equal(value, search->beyond);
    if (reached == TRUTH_OPEN) return real_hull(calculator, low, high);
    if (reached == TRUTH_TRUE)
      high = middle;
    else
      low = real_add(calculator, middle, real_integer(1));
  }
  return high;
}

Real phase_law_quantile(PhaseLaw *law, Real level, Arena *arena) {
  if (law->outline.size.depth == 0) return real_integer(0);
  Search search = {.tail = {search_above},
                   .law = law,
                   .beyond = real_sub((Calculator){arena, TIE_BITS}, real_integer(1), level),
                   .lost_bits = (long)-real_log2_estimate(level)};
  const Real mean = phase_law_rough_mean(law);
  if (!law->source->counts)
    return tail_quantile(&search.tail, level, mean, law->accuracy.bits, arena);
  /* Far enough for the bracket to hold a few integers. */
  long bits = (long)fmax(real_log2_estimate(mean), 2);
  if (bits > LARGEST_COUNT_BITS && bits > law->accuracy.bits && !law->accuracy.rational)
    bits = law->accuracy.bits;
  const Real guess = real_max((Calculator){arena, TIE_BITS}, mean, real_integer(1));
  const Real bracket = tail_quantile(&search.tail, level, guess, bits, arena);
  if (real_is_exact(bracket) || !real_is_bounded(bracket)) return bracket;
  const bool vast = real_log2_estimate(bracket) > LARGEST_COUNT_BITS && !law->accuracy.rational;
  if (vast && real_accuracy(bracket) >= (double)law->accuracy.bits) return bracket;
  return pin_count(&search, bracket, bits + 2, arena);
}
