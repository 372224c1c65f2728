/* What the two sweeps over tiles give for classes and servers. Sums leave out the division by the
 * total, but are scaled by its exponent. */
#pragma once

#include "solver/balanced/intervals/tiles.h"

/* sums[i] = the sum of outside * inside / 2^exponent over the arcs that hold class i */
void tiles_sum_classes(const Tiles *tiles, int64_t exponent, double *sums);
double tiles_class_roundings(const IntervalCluster *cluster, int divisor_roundings);

/* Over the arcs that hold a server, the traffic there of the server's classes times the weight with
 * which the walk removes it from there. On a ring this includes the whole. */
typedef struct {
  size_t server;
  double sum, roundings;
} ServerSum;

/* Traffics are scaled as the gaps are. False if underflows could matter to one of the sums. */
bool tiles_sum_servers(const Tiles *tiles, int64_t exponent, ServerSum *sums, size_t count);
