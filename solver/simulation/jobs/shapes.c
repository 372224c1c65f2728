#include "solver/simulation/jobs/variates.h"

#include "solver/simulation/shared_points.h"

#include <math.h>

/* Beyond this a parameter changes nothing that a run could see. */
static double tamed(Real parameter) {
  return fmin(fmax(real_to_double(parameter), 1e-12), 1e12);
}

static double over_mean(const Distribution *distribution, size_t point, Arena *arena) {
  return real_to_double(real_div((Calculator){arena, GMP_NUMB_BITS}, distribution->points[point],
                                 distribution->mean));
}

static Shape empirical_shape(const Distribution *distribution, Arena *arena) {
  double *const points = ARENA_NEW(arena, double, distribution->point_count);
  for (size_t i = 0; i < distribution->point_count; i++)
    if (!real_is_zero(distribution->points[i]))
      points[i] = fmax(over_mean(distribution, i, arena), LEAST_VARIATE);
  return (Shape){DISTRIBUTION_EMPIRICAL, .points = points,
                 .point_count = distribution->point_count};
}

static Shape parametric_shape(DistributionKind kind, double parameter) {
  const double square = parameter * parameter;
  int sign;
  switch (kind) {
  case DISTRIBUTION_ERLANG: return (Shape){DISTRIBUTION_GAMMA, parameter};
  case DISTRIBUTION_GAMMA: return (Shape){kind, fmax(1 / square, 1e-12)};
  case DISTRIBUTION_LOGNORMAL: return (Shape){kind, sqrt(log1p(square)), -log1p(square) / 2};
  case DISTRIBUTION_HYPEREXPONENTIAL: /* the chance of the slow phase */
    return (Shape){kind, 1 / ((square + 1) * (1 + sqrt((square - 1) / (square + 1))))};
  case DISTRIBUTION_PARETO: return (Shape){kind, 1 / parameter, (parameter - 1) / parameter};
  default: return (Shape){kind, 1 / parameter, -lgamma_r(1 + 1 / parameter, &sign)};
  }
}

static Shape shape_of(const Distribution *distribution, Arena *arena) {
  switch (distribution->kind) {
  case DISTRIBUTION_EXPONENTIAL:
  case DISTRIBUTION_DETERMINISTIC: return (Shape){distribution->kind};
  case DISTRIBUTION_EMPIRICAL:
    if (real_is_zero(distribution->mean)) return (Shape){DISTRIBUTION_DETERMINISTIC};
    return empirical_shape(distribution, arena);
  case DISTRIBUTION_UNIFORM: {
    const double low = over_mean(distribution, 0, arena);
    return (Shape){DISTRIBUTION_UNIFORM, low, 2 * (1 - low)};
  }
  default: return parametric_shape(distribution->kind, tamed(distribution->shape));
  }
}

/* The gamma and Weibull laws have P(X < x) ~ x^shape. */
static bool crowds_zero(const Shape *shape) {
  if (shape->kind == DISTRIBUTION_GAMMA) return shape->first < 0.5;
  if (shape->kind == DISTRIBUTION_WEIBULL) return shape->first > 2;
  for (size_t i = 0; shape->points && i < shape->point_count; i++)
    if (shape->points[i] > 0 && shape->points[i] < 0x1p-20) return true;
  return false;
}

static size_t add_shape(Shapes *shapes, Shape shape, Arena *arena) {
  const double key[] = {shape.kind, shape.first, shape.second};
  if (!shape.points) {
    const size_t index = index_map_find(&shapes->known, key, sizeof key);
    if (index != NO_INDEX) return index;
    index_map_add(&shapes->known, arena, ARENA_COPY(arena, double, key, COUNT_OF(key)), sizeof key,
                  shapes->shapes.count);
  }
  shapes->crowd_zero |= crowds_zero(&shape);
  LIST_PUSH(arena, shapes->shapes, ARENA_COPY(arena, Shape, &shape, 1));
  return shapes->shapes.count - 1;
}

Shapes shapes_start(Arena *arena) {
  Shapes shapes = {0};
  add_shape(&shapes, (Shape){DISTRIBUTION_UNIFORM, 0, 1}, arena);
  add_shape(&shapes, (Shape){DISTRIBUTION_EXPONENTIAL}, arena);
  return shapes;
}

size_t shapes_add(Shapes *shapes, const Distribution *distribution, Arena *arena) {
  const size_t count = shapes->shapes.count;
  if (distribution->kind == DISTRIBUTION_EMPIRICAL && !real_is_zero(distribution->mean)) {
    const size_t first = shared_points_place(&shapes->known_points, arena, distribution, count);
    if (first < count) {
      const Shape *const shape = shapes->shapes.items[first];
      LIST_PUSH(arena, shapes->shapes, shape);
      return count;
    }
  }
  return add_shape(shapes, shape_of(distribution, arena), arena);
}
