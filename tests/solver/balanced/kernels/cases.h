/* Seeded random clusters for the kernels, and checks of one result against another. */
#pragma once

#include "solver/balanced/intervals/intervals.h"
#include "solver/balanced/subsets/subsets.h"
#include "tests/support/random.h"

typedef enum {
  NUMBERS_PLAIN,
  NUMBERS_FRACTIONS, /* denominators with no small common multiple */
  NUMBERS_LONG,      /* 180 bits each */
  NUMBERS_HEAVY,     /* a load of 0.999 */
  NUMBERS_SATURATED, /* a load of 1 - 1e-40 */
  NUMBERS_LIGHT,     /* loads from 1e-2 to 1e-9 */
  NUMBERS_UNEVEN,    /* rates from 1e-6 to 1e6 */
  NUMBERS_EXTREME,   /* rates from 1e-400 to 1e400 */
  NUMBERS_COUNT,
} Numbers;

typedef enum { SHAPE_GRAPH, SHAPE_LINE, SHAPE_RING } Shape;

/* Stable. Some classes have no traffic, and some servers no class. */
typedef struct {
  Shape shape;
  size_t server_count, class_count;
  Real *rates, *traffics;
  Arc *arcs;  /* not of a graph */
  bool *uses; /* [class * server_count + server] */
} Case;

Case case_random(Random *random, Arena *arena, Shape shape, Numbers numbers, int servers,
                 int classes);
SubsetCluster case_subsets(const Case *given, SubsetSide side, Arena *arena);
IntervalCluster case_intervals(const Case *given);

/* Everything, to so many bits, or exactly for 0. */
KernelRequest request_all(long bits, int threads);

Real power_of_ten(Arena *arena, int exponent);

/* Each value holds the whole of the reference's, and has the accuracy. */
void check_encloses(const Case *given, KernelResult result, KernelResult reference, long bits);
void check_identical(const Case *given, KernelResult result, KernelResult other);
