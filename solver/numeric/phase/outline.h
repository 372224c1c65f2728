/* A phase graph cut down to the states that its root needs, and the facts that its solvers use. */
#pragma once

#include "solver/numeric/phase_graph.h"

typedef struct {
  PhaseGraph graph;
  bool counts;
  bool adds;      /* some state adds one */
  PhaseSize size; /* as it is, but for `rational_bits`; at a depth of 0 the quantity is always 0 */
  int64_t least;  /* count that has a probability; INT64_MAX if the law has no mass */
  Real mass;
  Real slowest; /* exact, and at most each rate / share; not set in rational arithmetic */
} PhaseOutline;

/* Takes over the graph. */
PhaseOutline phase_outline(PhaseGraph graph, bool counts, bool partial, Arena *arena);

/* The probability that a time is 0. */
Real phase_atom(const PhaseOutline *outline, Arena *arena);
