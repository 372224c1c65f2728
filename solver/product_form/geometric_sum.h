/* The law of a count whose series is start(z) / the product of (1 - ratio z). Near counts are read
 * from a table, and far ones reached by powers of the matrix that takes one count to the next. */
#pragma once

#include "solver/numeric/series.h"

typedef struct {
  const Arithmetic *arithmetic;
  Series start;
  size_t count;         /* of ratios */
  const Scalar *ratios; /* each below 1 */
  const Scalar *rests;  /* 1 - each, formed exactly */
  /* The rest starts zeroed. */
  Series table;     /* the weights of the first counts */
  Scalar *partials; /* the table's last weight after each ratio in turn; then the weight past it */
  Scalar **powers;  /* the matrix to the power 1, 2, 4, ... */
  size_t power_count;
} GeometricSum;

/* Releases what it has worked out, but not the fields that it was given. */
void geometric_sum_clear(GeometricSum *sum);

/* P(low <= X <= high) for whole counts; `high` is not read if the range is endless. */
Real geometric_sum_probability(GeometricSum *sum, Real low, Real high, bool endless, Arena *arena);

/* In multiplications and in Scalars, for counts up to 2^log2_farthest. */
typedef struct {
  double operations, scalars;
} GeometricWork;
GeometricWork geometric_sum_work(double start_count, double ratio_count, double log2_farthest);
