/* A component's means from the subset kernel's sweeps in doubles, with a member for each server. */
#pragma once

#include "solver/skills/means.h"

/* Infinite where the kernel does not apply: with draws, too many servers or too many digits. */
Cost skill_subsets_cost(const Graph *graph, Accuracy accuracy);

/* Every mean is unknown if doubles prove too narrow. */
SkillMeans skill_means_by_subsets(const Graph *graph, int threads, Arena *arena);
