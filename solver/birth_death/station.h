/* The answers about one queue. */
#pragma once

#include "solver/backend.h"

/* Whether jobs can wait their turn. */
bool queue_has_line(const Queue *queue);
/* Whether they wait for service that is not exponential. */
bool queue_needs_pollaczek(const Queue *queue);
/* Whether the answer needs no sum over states. */
bool queue_has_formula(const Queue *queue, const Question *question);

void station_solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution);
