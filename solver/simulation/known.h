/* Answers that a model's structure gives, and that sampling could never make exact: a loss with
 * unlimited room, the jobs of a closed network, anything about a part that no job reaches, and what
 * conservation.h gives. */
#pragma once

#include "solver/problem.h"

/* Sets those answers, and leaves the others pending. Returns whether anything ever happens. */
bool known_answers(const Problem *problem, Answer *answers, Arena *arena);
