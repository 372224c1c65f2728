/* The mean of each metric of an fcfs cluster and its parts, from those of its components. */
#pragma once

#include "solver/skills/means.h"
#include "solver/skills/plan.h"

/* Whether it follows from the rates alone. */
bool skills_mean_is_plain(const Question *question);

/* `means` has an entry for each component, set where the plan needs it. A mean over jobs must have
 * some jobs. */
Real skills_mean(const SkillsPlan *plan, const SkillMeans *means, const Question *question,
                 Calculator calculator);
