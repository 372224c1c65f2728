#pragma once

#include "solver/simulation/jobs/job_simulation.h"

/* Sets the simulation's ledger plan, estimators, pilot and count of sums. */
void ledger_plan(JobSimulation *simulation, Accounts pilot, Field pilot_field, Arena *arena);
