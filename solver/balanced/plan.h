/* Chooses a method for each component, and turns what they find into answers. */
#pragma once

#include "solver/backend.h"
#include "solver/balanced/demand.h"

typedef LIST_OF(Component) Components;

typedef struct BalancedPlan {
  Demand demand;
  Components components;
} BalancedPlan;

/* With a method other than METHOD_ANY, it uses that one for every component or refuses. */
Plan balanced_plan(const Problem *problem, MethodId only, Arena *arena);

void balanced_solve(const Problem *problem, const Plan *plan, Arena *arena, Solution *solution);
