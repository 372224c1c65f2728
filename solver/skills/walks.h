/* Writes the walks of one component into a phase graph. */
#pragma once

#include "solver/numeric/phase_graph.h"
#include "solver/skills/plan.h"
#include "solver/skills/tables.h"

/* Upper bounds on what the next two functions add. */
PhaseSize skill_time_walk_size(const Graph *graph, const Strand *strands, size_t count);
PhaseSize skill_jobs_walk_size(const Graph *graph);

/* The wait of the strands' jobs, or with `served` their response, for jobs of this mean size.
 * Returns its state, whose mass is the sum of the strands' shares. */
uint32_t skill_time_walk(PhaseGraph *graph, const SkillTables *tables, const Strand *strands,
                         size_t count, Real size, bool served);

/* The jobs present, within the event that the number of busy servers is in the range. */
uint32_t skill_jobs_walk(PhaseGraph *graph, const SkillTables *tables, CountRange busy);
