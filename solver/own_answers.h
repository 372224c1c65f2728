/* What the planner works out by itself, from the model's inputs. */
#pragma once

#include "solver/planner.h"

/* The stability of the model, and what its irrational inputs leave of the accuracy. False if
 * they are too coarse to tell. */
bool assess_model(const Model *model, Arena *arena, Verdict *verdict);

/* Pending unless it needs no back end. */
Answer own_answer(const Model *model, const Question *question, const Stability *stability,
                  Arena *arena);
