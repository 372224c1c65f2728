/* Random values of the IR's distributions, made a block at a time. */
#pragma once

#include "compiler/ir.h"
#include "solver/simulation/random.h"
#include "support/index_map.h"

enum { VARIATE_BLOCK = 128 };

/* Stands for any smaller positive value, so that it does not become an atom at 0. */
#define LEAST_VARIATE 1e-200

/* A distribution scaled to mean 1. Those of one shape share their variates, unless it is empirical.
 */
typedef struct {
  DistributionKind kind;
  double first, second; /* parameters, as each kind's generator wants them */
  const double *points;
  size_t point_count;
} Shape;

/* The shapes that a model uses. The first is the uniform law on (0, 1), the second exponential. */
typedef struct {
  LIST_OF(const Shape *) shapes;
  IndexMap known, known_points;
  bool crowd_zero; /* some law has a fair chance of a positive value far below its mean */
} Shapes;

enum { SHAPE_UNIT_UNIFORM, SHAPE_EXPONENTIAL };

Shapes shapes_start(Arena *arena);
size_t shapes_add(Shapes *shapes, const Distribution *distribution, Arena *arena);

/* A distribution in an engine's units. */
typedef struct {
  size_t shape;
  double mean;
} Sampler;

typedef struct {
  size_t next, count;
  const Shape *shape;
  RandomKey key;
  uint64_t position;
  double values[VARIATE_BLOCK];
} Variates;

/* One for each shape, with streams that no other trajectory has. Release with free. */
Variates *variates_start(const Shapes *shapes, uint64_t seed, size_t trajectory);
/* Replaces the values by at least one new one. */
void variates_refill(Variates *variates);

static inline double variates_next(Variates *variates) {
  if (variates->next == variates->count) variates_refill(variates);
  return variates->values[variates->next++];
}

static inline double variates_sample(Variates *all, Sampler sampler) {
  return variates_next(&all[sampler.shape]) * sampler.mean;
}

static inline double variates_uniform(Variates *all) {
  return variates_next(&all[SHAPE_UNIT_UNIFORM]);
}

/* Uniform on 0 .. bound - 1. */
static inline uint32_t variates_below(Variates *all, uint32_t bound) {
  return (uint32_t)(variates_uniform(all) * bound);
}
