/* Vector steps on tiles: squares of doubles, stored by rows and aligned to 64 bytes. */
#pragma once

#include "solver/numeric/vector_level.h"

#include <stdbool.h>
#include <stddef.h>

enum { TILE_SIDE = 32, TILE_AREA = TILE_SIDE * TILE_SIDE };

/* A power of two as two factors, which together reach twice as far as a double. */
typedef struct {
  double first, second;
} WideFactor;

typedef struct {
  const double *a, *b;
} TilePair;

/* A tile of rank one: its entry (i, j) is column[i] * row[j]. */
typedef struct {
  _Alignas(64) double column[TILE_SIDE], row[TILE_SIDE];
} Dyad;

typedef struct {
  double least, total;
} Extent;

typedef struct {
  /* out += the matrix product of the pair, times the factor. Fetches the next pair meanwhile. */
  void (*add_product)(double *out, TilePair pair, WideFactor factor, TilePair next);
  /* out += the outer product of a column and a row, times the factor */
  void (*add_outer_product)(double *out, const double *column, const double *row,
                            WideFactor factor);
  void (*row_times_tile)(double *out, const double *row, const double *tile);
  void (*tile_times_column)(double *out, const double *tile, const double *column);
  /* Whether each of the dyad's entries is within this share of the tile's. */
  bool (*matches)(const Dyad *dyad, const double *tile, double tolerance);
  /* Solves X = (tile + left X + X right) * inverses, the last entry by entry, in place. `left` and
   * `right` are strictly upper triangular, or going backward strictly lower. */
  void (*solve)(double *tile, const double *inverses, const double *left, const double *right,
                bool backward);
  /* The least entry where the inverse is not 0, and the sum of all. */
  Extent (*extent)(const double *tile, const double *inverses);
  void (*scale)(double *out, const double *tile, double factor);
  /* On one row: out += a * b * factor, entry by entry */
  void (*add_row_product)(double *out, const double *a, const double *b, WideFactor factor);
  /* out += (the sum of `count` rows, each times its weight) * factor * a * b, entry by entry */
  void (*add_weighted_rows)(double *out, const double *rows, const double *weights, size_t count,
                            WideFactor factor, const double *a, const double *b);
} TileSteps;

extern const TileSteps TILE_STEPS_PORTABLE, TILE_STEPS_AVX2, TILE_STEPS_AVX512;

static inline const TileSteps *tile_steps_for(VectorLevel level) {
  if (level == VECTOR_AVX512) return &TILE_STEPS_AVX512;
  return level == VECTOR_AVX2 ? &TILE_STEPS_AVX2 : &TILE_STEPS_PORTABLE;
}
