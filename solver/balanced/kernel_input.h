/* A plain graph in the forms that the kernels take. */
#pragma once

#include "solver/balanced/intervals/intervals.h"
#include "solver/balanced/kernel_common.h"
#include "solver/balanced/subsets/subsets.h"
#include "solver/structure/layout.h"

/* With the nodes in the given order, or in their own if that is NULL. */
KernelNumbers graph_numbers(const Graph *graph, const size_t *order, Arena *arena);

/* The size of the largest gap, as an integer over the common denominator of all the rates and
 * traffics. With unlike denominators that is far longer than any one of them. */
double graph_gap_bits(const Graph *graph);

/* Of a line or a ring, with the servers by position. */
IntervalCluster graph_interval_cluster(const Graph *graph, const Layout *layout, Arena *arena);

/* That side has at most SUBSETS_MOST_MEMBERS. */
SubsetCluster graph_subset_cluster(const Graph *graph, SubsetSide side, Arena *arena);
