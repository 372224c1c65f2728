#pragma once

#include "solver/simulation/statistics/driver.h"

/* Sets `least_events` and `resting_jobs`. */
Outlook outlook_of(const Problem *problem, Arena *arena);
