/* The three ways to a tail of a phase graph whose depth is not 0. Each takes an outline in the
 * arithmetic of its effort. docs/methods/redundancy.md proves their bounds. */
#pragma once

#include "solver/numeric/phase/outline.h"

typedef enum { PHASE_AT_MOST, PHASE_ABOVE } PhaseSide;

/* P(X <= point) or P(X > point). The enclosure is about 2^-bits of some bound on it, which is
 * seldom far above it. */
typedef struct {
  PhaseSide side;
  Real point; /* exact */
  long bits;
  bool counts, adds;   /* as in the outline */
  long cancelled_bits; /* that partial fractions have been seen to lose */
} PhaseQuery;

typedef struct {
  Arithmetic arithmetic;
  double seconds; /* infinite if the method does not apply */
  double scalars; /* held, besides the graph's */
} PhaseEffort;

/* For so many bits; in hardware, results keep all that they have. */
static inline Arithmetic phase_arithmetic(long bits) {
  const long most_in_hardware = 56;
  return arithmetic_for((Accuracy){.bits = bits > most_in_hardware ? bits : most_in_hardware});
}

/* The trapezoid rule on a vertical line, or on a circle for a count. The point is positive. */
PhaseEffort phase_inversion_effort(PhaseSize size, const PhaseQuery *query);
Real phase_invert(const PhaseOutline *outline, const PhaseQuery *query, int threads, Arena *arena);

/* The probability of each count up to the point, or the atom of a time at 0. Only this method works
 * in rationals. */
PhaseEffort phase_series_effort(PhaseSize size, const PhaseQuery *query, bool rational);
Real phase_sum_series(const PhaseOutline *outline, const PhaseQuery *query, Arena *arena);

/* Partial fractions, of a graph that neither forks nor adds. Once found, they serve every point. */
typedef struct PhaseFractions PhaseFractions;
PhaseEffort phase_fractions_effort(PhaseSize size, const PhaseQuery *query);
PhaseFractions *phase_fractions_new(const PhaseOutline *outline);
Real phase_fractions_tail(const PhaseFractions *fractions, const PhaseOutline *outline,
                          const PhaseQuery *query, Arena *arena);
void phase_fractions_free(PhaseFractions *fractions);
