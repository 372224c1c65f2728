/* Advances one path, in constant time for each event whatever the size of the network. */
#pragma once

#include "solver/simulation/chain/tally.h"

/* A second path at the same position, unless it is NULL, shares the draws. */
void path_walk(const Tally *tally, Path *path, Path *second, uint64_t steps);
