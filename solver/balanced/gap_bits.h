#pragma once

#include "solver/structure/graph.h"

/* The size of the largest gap, as an integer over the common denominator of all the rates and
 * traffics. With unlike denominators that is far longer than any one of them. */
double graph_gap_bits(const Graph *graph);
