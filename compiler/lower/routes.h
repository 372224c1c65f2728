/* A network's routes. */
#pragma once

#include "compiler/lower/settings.h"

/* Needs the queues. */
void lower_routes(const Block *model, const RepetitionList *contents);

/* Checks that the shares add up, and that no job is trapped. */
void check_routes(const Block *model);
