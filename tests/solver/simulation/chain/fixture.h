/* A sketch made ready to walk. */
#pragma once

#include "solver/simulation/chain/tally.h"
#include "tests/solver/simulation/chain/networks.h"

typedef enum { SUM_JOBS, SUM_DETAILS, SUM_LAWS } Summed;

const Tally *tally_of(const Sketch *sketch, uint64_t seed, Summed summed, Arena *arena);

Path path_new(const Tally *tally, uint64_t position, Arena *arena);

bool paths_agree(const Tally *tally, const Path *a, const Path *b);
