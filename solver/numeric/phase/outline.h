/* A phase graph cut down to the states that its root needs, and the facts that its solvers use. */
#pragma once

#include "solver/numeric/phase_law.h"

typedef struct {
  PhaseGraph graph;
  bool counts;
  bool adds;      /* some state adds one */
  PhaseSize size; /* of the graph as it is; at a depth of 0 the quantity is always 0 */
  int64_t least;  /* count that has a probability; INT64_MAX if the law has no mass */
  Real mass;
  Real slowest; /* exact, and at most each rate / share; not set in rational arithmetic */
} PhaseOutline;

PhaseOutline phase_outline(const PhaseSource *source, const Arithmetic *arithmetic, Arena *arena);

/* The probability that a time is 0. */
Real phase_atom(const PhaseOutline *outline, Arena *arena);
