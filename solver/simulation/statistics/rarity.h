/* What to tell the user about a value that rests on an event seen never or seldom. */
#pragma once

#include "solver/simulation/statistics/estimate.h"

const char *rarity_caveat(const Model *model, const Question *question, Estimate estimate,
                          unsigned long long events, Arena *arena);
