/* Runs a simulation until its answers are good enough, and gives each a confidence interval. */
#pragma once

#include "solver/simulation/engine.h"

/* Fills the solution's answers, facts, events and flags. With `may_grow`, the model is not known
 * to be stable, and steady growth makes every answer ANSWER_UNSTABLE. */
void driver_run(const Problem *problem, const Simulation *simulation, const EnginePlan *plan,
                bool may_grow, Arena *arena, Solution *solution);
