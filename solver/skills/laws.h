/* The laws of an fcfs cluster: wait and response, of a class or of all; its jobs and busy servers.
 */
#pragma once

#include "solver/skills/plan.h"
#include "solver/skills/tables.h"

/* Sets the group's size, and returns the cost of all its questions. */
Cost skills_law_plan(const SkillsPlan *plan, const Problem *problem, LawGroup *group);

/* A time must have some jobs. Returns the most precise arithmetic used. */
Arithmetic skills_law_solve(const SkillsPlan *plan, const Problem *problem, const LawGroup *group,
                            TableCache *cache, Arena *arena, Answer *answers);
