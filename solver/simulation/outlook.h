#pragma once

#include "solver/simulation/statistics/driver.h"

/* Sets `least_events`, `slowness` and `resting_jobs`. The events are those of this engine. */
Outlook outlook_of(const Problem *problem, const Engine *engine, Arena *arena);
