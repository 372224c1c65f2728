/* The steps of tile_steps.h, compiled once for each width as the table TILE_STEPS. The order of
 * each sum is part of the error bound: see docs/methods/kernels.md. */
#pragma once

#include "solver/balanced/intervals/tile_steps.h"
#include "solver/numeric/octet.h"

#include <math.h>

enum {
  ROW_VECTORS = TILE_SIDE / VECTOR_LANES,
  ROW_OCTETS = TILE_SIDE / 8,
  /* The part of a product that stays in registers. */
  PATCH_ROWS = 4,
  PATCH_VECTORS = VECTOR_LANES == 8 ? 4 : 2,
};

VECTOR_INLINE void add_patch(Vector *out, const double *a, const Vector *b, WideFactor factor,
                             const double *ahead) {
  Vector sums[PATCH_ROWS][PATCH_VECTORS];
  UNROLLED
  for (size_t r = 0; r < PATCH_ROWS; r++) {
    UNROLLED
    for (size_t v = 0; v < PATCH_VECTORS; v++) sums[r][v] = a[r * TILE_SIDE] * b[v];
  }
  for (size_t m = 1; m < TILE_SIDE; m++) {
    __builtin_prefetch(ahead + 8 * m);
    UNROLLED
    for (size_t r = 0; r < PATCH_ROWS; r++) {
      UNROLLED
      for (size_t v = 0; v < PATCH_VECTORS; v++)
        sums[r][v] += a[r * TILE_SIDE + m] * b[m * ROW_VECTORS + v];
    }
  }
  UNROLLED
  for (size_t r = 0; r < PATCH_ROWS; r++) {
    UNROLLED
    for (size_t v = 0; v < PATCH_VECTORS; v++)
      out[r * ROW_VECTORS + v] += sums[r][v] * factor.first * factor.second;
  }
}

VECTOR_CODE static void add_product(double *out, TilePair pair, WideFactor factor, TilePair next) {
  for (size_t row = 0; row < TILE_SIDE; row += PATCH_ROWS) {
    /* Each row of patches fetches a quarter of one tile. */
    const double *const ahead =
        (row < TILE_SIDE / 2 ? next.b : next.a) + 2 * row * TILE_SIDE % TILE_AREA;
    __builtin_prefetch(ahead);
    for (size_t v = 0; v < ROW_VECTORS; v += PATCH_VECTORS)
      add_patch((Vector *)out + row * ROW_VECTORS + v, pair.a + row * TILE_SIDE,
                (const Vector *)pair.b + v, factor, ahead);
  }
}

VECTOR_CODE static void add_outer_product(double *out, const double *column, const double *row,
                                          WideFactor factor) {
  for (size_t v = 0; v < ROW_VECTORS; v++) {
    const Vector part = ((const Vector *)row)[v];
    UNROLLED
    for (size_t r = 0; r < TILE_SIDE; r++)
      ((Vector *)out)[r * ROW_VECTORS + v] += column[r] * part * factor.first * factor.second;
  }
}

VECTOR_INLINE void sum_rows(Vector *sums, const double *rows, const double *weights, size_t count) {
  UNROLLED
  for (size_t v = 0; v < ROW_VECTORS; v++) sums[v] = (Vector){0};
  for (size_t r = 0; r < count; r++) {
    UNROLLED
    for (size_t v = 0; v < ROW_VECTORS; v++)
      sums[v] += weights[r] * ((const Vector *)rows)[r * ROW_VECTORS + v];
  }
}

VECTOR_CODE static void row_times_tile(double *out, const double *row, const double *tile) {
  Vector sums[ROW_VECTORS];
  sum_rows(sums, tile, row, TILE_SIDE);
  UNROLLED
  for (size_t v = 0; v < ROW_VECTORS; v++) ((Vector *)out)[v] = sums[v];
}

VECTOR_CODE static void tile_times_column(double *restrict out, const double *tile,
                                          const double *column) {
  for (size_t r = 0; r < TILE_SIDE; r++) {
    const double *const row = tile + r * TILE_SIDE;
    Octet sum = octet_mul(octet_load(row), octet_load(column));
    UNROLLED
    for (size_t at = 8; at < TILE_SIDE; at += 8)
      sum = octet_add(sum, octet_mul(octet_load(row + at), octet_load(column + at)));
    UNROLLED
    for (int bit = 4; bit > 0; bit /= 2) sum = octet_add(sum, octet_moved(sum, bit, true));
    out[r] = sum.parts[0][0];
  }
}

VECTOR_CODE static bool matches(const Dyad *dyad, const double *tile, double tolerance) {
  VectorMask apart = {0};
  for (size_t r = 0; r < TILE_SIDE; r++) {
    UNROLLED
    for (size_t v = 0; v < ROW_VECTORS; v++) {
      const Vector entry = ((const Vector *)tile)[r * ROW_VECTORS + v];
      const Vector error = dyad->column[r] * ((const Vector *)dyad->row)[v] - entry;
      apart |= (Vector)((VectorMask)error & INT64_MAX) > entry * tolerance;
    }
  }
  for (size_t lane = 0; lane < VECTOR_LANES; lane++)
    if (apart[lane]) return false;
  return true;
}

VECTOR_INLINE size_t in_order(size_t step, size_t count, bool reversed) {
  return reversed ? count - 1 - step : step;
}

/* Adds the first `count` weights in that order, each times its row's octet: the nearest last. */
VECTOR_INLINE Octet add_weighted(Octet start, const double *weights, const double *octets,
                                 size_t count, bool reversed) {
#pragma GCC unroll 4
  for (size_t step = 0; step < count; step++) {
    const size_t m = in_order(step, TILE_SIDE, reversed);
    start = octet_add(start, octet_mul(octet_all(weights[m]), octet_load(octets + m * TILE_SIDE)));
  }
  return start;
}

/* Each entry waits for the one before. Scalars pass it on soonest, so they serve within an octet;
 * and the term of that last entry is added after the division, which shortens the wait. */
VECTOR_INLINE void solve_octet(double *restrict entries, const double *restrict earlier,
                               const double *restrict inverses, const double *restrict right,
                               bool backward) {
  double sums[8], value = 0;
  UNROLLED
  for (size_t lane = 0; lane < 8; lane++) sums[lane] = earlier[lane];
  UNROLLED
  for (size_t turn = 0; turn < 8; turn++) {
    const size_t m = in_order(turn, 8, backward), last = backward ? m + 1 : m - 1;
    const double rest = (entries[m] + sums[m]) * inverses[m];
    entries[m] = value = turn ? rest + value * (right[last * TILE_SIDE + m] * inverses[m]) : rest;
    UNROLLED
    for (size_t next = turn + 2; next < 8; next++)
      sums[in_order(next, 8, backward)] +=
          value * right[m * TILE_SIDE + in_order(next, 8, backward)];
  }
}

/* Each octet runs a row behind the one before, so that the processor can overlap their waits. */
VECTOR_INLINE void solve_toward(double *tile, const double *inverses, const double *left,
                                const double *right, bool backward) {
  _Alignas(64) double earlier[TILE_SIDE];
  for (size_t wave = 0; wave < TILE_SIDE + ROW_OCTETS - 1; wave++) {
    UNROLLED
    for (size_t o = 0; o < ROW_OCTETS; o++) {
      if (wave - o >= TILE_SIDE) continue;
      const size_t row = TILE_SIDE * in_order(wave - o, TILE_SIDE, !backward);
      const size_t base = 8 * in_order(o, ROW_OCTETS, backward);
      octet_store(tile + row + base, add_weighted(octet_load(tile + row + base), left + row,
                                                  tile + base, wave - o, !backward));
      octet_store(earlier + base,
                  add_weighted(octet_all(0), tile + row, right + base, 8 * o, backward));
    }
    UNROLLED
    for (size_t o = 0; o < ROW_OCTETS; o++) {
      if (wave - o >= TILE_SIDE) continue;
      const size_t base = 8 * in_order(o, ROW_OCTETS, backward);
      const size_t at = TILE_SIDE * in_order(wave - o, TILE_SIDE, !backward) + base;
      solve_octet(tile + at, earlier + base, inverses + at, right + base * (TILE_SIDE + 1),
                  backward);
    }
  }
}

VECTOR_CODE static void solve(double *tile, const double *inverses, const double *left,
                              const double *right, bool backward) {
  if (backward)
    solve_toward(tile, inverses, left, right, true);
  else
    solve_toward(tile, inverses, left, right, false);
}

VECTOR_CODE static Extent extent(const double *tile, const double *inverses) {
  Octet least = octet_all(INFINITY), total = octet_all(0);
  for (size_t at = 0; at < TILE_AREA; at += 8) {
    const Octet x = octet_load(tile + at), inverse = octet_load(inverses + at);
    total = octet_add(total, x);
    UNROLLED
    for (size_t p = 0; p < OCTET_PARTS; p++) {
      const VectorMask counts = inverse.parts[p] > 0;
      const VectorMask bits =
          (VectorMask)x.parts[p] | (~counts & (VectorMask)octet_all(INFINITY).parts[p]);
      const VectorMask lower = (Vector)bits < least.parts[p];
      least.parts[p] = (Vector)((bits & lower) | ((VectorMask)least.parts[p] & ~lower));
    }
  }
  Extent found = {INFINITY, 0};
  UNROLLED
  for (size_t lane = 0; lane < 8; lane++) {
    const double low = least.parts[lane / VECTOR_LANES][lane % VECTOR_LANES];
    if (low < found.least) found.least = low;
    found.total += total.parts[lane / VECTOR_LANES][lane % VECTOR_LANES];
  }
  return found;
}

VECTOR_CODE static void scale(double *out, const double *tile, double factor) {
  for (size_t v = 0; v < TILE_AREA / VECTOR_LANES; v++)
    ((Vector *)out)[v] = ((const Vector *)tile)[v] * factor;
}

VECTOR_CODE static void add_row_product(double *out, const double *a, const double *b,
                                        WideFactor factor) {
  UNROLLED
  for (size_t v = 0; v < ROW_VECTORS; v++)
    ((Vector *)out)[v] +=
        ((const Vector *)a)[v] * ((const Vector *)b)[v] * factor.first * factor.second;
}

VECTOR_CODE static void add_weighted_rows(double *out, const double *rows, const double *weights,
                                          size_t count, WideFactor factor, const double *a,
                                          const double *b) {
  Vector sums[ROW_VECTORS];
  sum_rows(sums, rows, weights, count);
  UNROLLED
  for (size_t v = 0; v < ROW_VECTORS; v++)
    ((Vector *)out)[v] +=
        sums[v] * factor.first * factor.second * ((const Vector *)a)[v] * ((const Vector *)b)[v];
}

const TileSteps TILE_STEPS = {
    add_product, add_outer_product, row_times_tile,   tile_times_column, matches, solve, extent,
    scale,       add_row_product,   add_weighted_rows};
