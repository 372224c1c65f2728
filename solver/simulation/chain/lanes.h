/* Advances many paths of a small network at once, one in each 16-bit lane of a vector. It gives
 * the states and sums that walk.h does. */
#pragma once

#include "solver/simulation/chain/draws.h"
#include "solver/simulation/chain/tally.h"

enum { LANES_MOST_STEPS = 1 << 14 };

/* The fewest paths for which lanes are quicker than walking each; above LANES if they never are,
 * or cannot serve. It is for the widest vectors, so that every rank plans alike. */
size_t lanes_least_paths(const Tally *tally);

/* How many times as many paths it takes on this machine. */
size_t lanes_slowdown(void);

/* Whether the paths' positions are equal modulo CELLS_PER_COUNTER, and their jobs fit in lanes. */
bool lanes_can_take(const Tally *tally, Path *const *paths, size_t count);

/* Up to LANES paths, and up to LANES_MOST_STEPS steps. */
void lanes_walk(const Tally *tally, Path *const *paths, size_t count, uint64_t steps);
