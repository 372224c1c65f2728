/* The arrivals that make more servers busy, where a state of the lattice counts the busy ones. They
 * are found from the state that they leave, and kept until the state that they reach is added. */
#pragma once

#include "solver/balanced/lattice.h"
#include "solver/numeric/phase_graph.h"

typedef struct Arrivals Arrivals;

/* An upper bound on their number. */
double arrivals_most(const Graph *graph);

Arrivals *arrivals_new(const Lattice *lattice);
void arrivals_free(Arrivals *arrivals);

/* From the visited state, which is `number` in the phase graph. */
void arrivals_leave(Arrivals *arrivals, size_t state, uint32_t number);
/* Adds a move for each that reaches the state, weighted by its traffic. False if there is none. */
bool arrivals_add_moves(const Arrivals *arrivals, size_t state, PhaseGraph *phases);
