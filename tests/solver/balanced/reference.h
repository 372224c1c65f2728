/* Every mean of a small cluster in rationals, by the published recursion over all sets of servers
 * and one forward derivative for each quantity. It shares no code with the solver. */
#pragma once

#include "compiler/question.h"

typedef struct {
  LIST_OF(Question) questions;
  LIST_OF(Real) values;
} Reference;

Reference reference_means(const Cluster *cluster, Arena *arena);
