/* The law of the busy servers, alone or with that of the jobs. */
#pragma once

#include "solver/redundancy/busy_graph.h"

/* The law of the jobs, within the event that the busy servers are in a range. */
const PhaseSource *jobs_while_busy(const Components *components, CountRange busy, Arena *arena);

Cost busy_cost(const Components *components, Accuracy accuracy);

/* Keeps the probabilities between questions. */
typedef struct BusyLaw BusyLaw;

BusyLaw *busy_law_new(const Components *components, Accuracy accuracy, Arena *arena);
void busy_law_free(BusyLaw *law);
Real busy_law_answer(const BusyLaw *law, const Question *question, Arena *arena);
