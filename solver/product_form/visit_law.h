/* The wait and the response of one visit to a first-come station of a closed network. */
#pragma once

#include "solver/structure/traffic.h"

/* Any statistic but the mean. */
Answer visit_law_answer(const Problem *problem, const TrafficPlan *traffic,
                        const Question *question, Arena *arena);

/* Beyond that of the station's marginal law. */
double visit_law_seconds(const Problem *problem, const Question *question);
