#include "solver/balanced/intervals/tiles.h"

#include "support/stages.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
  RANGE_BITS = 450,      /* a stored entry is within 2^RANGE_BITS of 1, either way */
  LEAST_SOLVED = -700,   /* with inverse gaps up to 2^300, a sum is then far above any underflow */
  BACKWARD_START = 256,  /* the backward sweep's values shrink, so they start high */
  DYAD_RANGE_BITS = 150, /* RANGE_BITS for a dyad, whose row is a ratio of two entries */
  DYAD_TOLERANCE = 32,   /* roundings */
  DYAD_ROUNDINGS = DYAD_TOLERANCE + 3, /* with those of the check, and one more product */
};

static double power_of_two(int64_t exponent) {
  const uint64_t bits = (uint64_t)(exponent + DBL_MAX_EXP - 1) << (DBL_MANT_DIG - 1);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

WideFactor wide_factor(int64_t exponent) {
  const int64_t half = exponent / 2;
  if (half < DBL_MIN_EXP) return (WideFactor){0, 0};
  if (half >= DBL_MAX_EXP - 1) return (WideFactor){INFINITY, INFINITY};
  return (WideFactor){power_of_two(half), power_of_two(exponent - half)};
}

double tiles_inside_roundings(const IntervalCluster *cluster, int divisor_roundings) {
  const double nodes = (double)tiles_nodes(cluster), side = (double)tiles_side(cluster);
  /* At each split a product, two last additions, the division and a trifle for underflows; then the
   * sums within diagonal tiles (2.5 a node), within the two end tiles (1), and between them, where
   * each part may be a dyad. */
  return nodes * (4.5 + divisor_roundings + 2.5 + 1) +
         side * (2 * TILE_SIDE + side + 2 * DYAD_ROUNDINGS);
}

double tiles_outside_roundings(const IntervalCluster *cluster, int divisor_roundings) {
  const double nodes = (double)tiles_nodes(cluster), side = (double)tiles_side(cluster);
  /* The path from the whole adds sums within tiles (1 a node) and across them, and a division. */
  return tiles_inside_roundings(cluster, divisor_roundings) + nodes +
         side * (2 * TILE_SIDE + 2 * side + DYAD_ROUNDINGS) + divisor_roundings + 5;
}

/* The tiles that no product reaches are where a sweep starts: forward, the empty arc that joins two
 * tiles; backward, the longest arcs. Returns the exponent. */
static int64_t set_start(const Tiles *tiles, size_t row, bool backward, double *sum) {
  const size_t last = (row + 1 < tiles->side ? TILE_SIDE - 1 : (tiles->nodes - 1) % TILE_SIDE);
  if (!backward) {
    sum[last * TILE_SIDE] = 1;
    return 0;
  }
  if (tiles->cluster->ring)
    for (size_t i = 0; i <= last; i++) sum[i * TILE_SIDE + i] = power_of_two(BACKWARD_START);
  else
    sum[(tiles->nodes - 1) % TILE_SIDE] = power_of_two(BACKWARD_START);
  return -BACKWARD_START;
}

/* Keeping a tile of `inside` */

static double *take_room(const Tiles *tiles, size_t doubles) {
  return tiles->room->start + atomic_fetch_add(&tiles->room->used, doubles);
}

static bool keep_dyad(const Tiles *tiles, InsideTile *kept, const double *tile) {
  if (tile[0] == 0) return false;
  Dyad dyad;
  for (size_t m = 0; m < TILE_SIDE; m++) {
    dyad.column[m] = tile[m * TILE_SIDE];
    dyad.row[m] = tile[m] / tile[0];
  }
  if (!tiles->steps->matches(&dyad, tile, DYAD_TOLERANCE * 0x1p-53)) return false;
  kept->dyad = memcpy(take_room(tiles, sizeof dyad / sizeof(double)), &dyad, sizeof dyad);
  return true;
}

static void keep_whole(const Tiles *tiles, InsideTile *kept, const double *tile) {
  kept->values = memcpy(take_room(tiles, TILE_AREA), tile, TILE_AREA * sizeof *tile);
  if (!tiles->keeps_transposed) return;
  double *const transposed = take_room(tiles, TILE_AREA);
  for (size_t i = 0; i < TILE_SIDE; i++)
    for (size_t j = 0; j < TILE_SIDE; j++) transposed[i * TILE_SIDE + j] = tile[j * TILE_SIDE + i];
  kept->transposed = transposed;
}

/* Solving one tile */

static const double *diagonal_tile(const Tiles *tiles, size_t row, bool transposed) {
  const InsideTile *const tile = &tiles->inside[tiles_index(tiles, row, row)];
  return transposed ? tile->transposed : tile->values;
}

static bool solve_tile(const Tiles *tiles, size_t row, size_t column, bool backward) {
  _Alignas(64) double tile[TILE_AREA] = {0};
  int64_t exponent;
  if (!tiles_add_products(tiles, row, column, backward, tile, &exponent))
    exponent = set_start(tiles, row, backward, tile);
  const size_t index = tiles_index(tiles, row, column);
  double *const inverses = tiles->outside.values + index * TILE_AREA;
  tiles->steps->solve(tile, inverses, diagonal_tile(tiles, row, backward),
                      diagonal_tile(tiles, column, backward), backward);

  Extent extent = tiles->steps->extent(tile, inverses);
  if (extent.total == 0 && isinf(extent.least)) extent = (Extent){1, 1}; /* it holds no arc */
  if (!isfinite(extent.total) || extent.least < power_of_two(LEAST_SOLVED)) return false;
  const int low = ilogb(extent.least), high = ilogb(extent.total) + 2, middle = (low + high) / 2;
  if (high - low >= 2 * RANGE_BITS) return false;
  tiles->steps->scale(backward ? inverses : tile, tile, ldexp(1, -middle));
  if (backward) {
    tiles->outside.exponents[index] = exponent + middle;
    return true;
  }
  InsideTile *const kept = &tiles->inside[index];
  kept->exponent = exponent + middle;
  if (high - low >= 2 * DYAD_RANGE_BITS || !keep_dyad(tiles, kept, tile))
    keep_whole(tiles, kept, tile);
  return true;
}

/* From the middle outward, so that a split suffers only as many additions as its shorter side. */
static double sum_splits(const double *tile, size_t i, size_t j) {
  const size_t middle = (i + j) / 2;
  double left = 0, right = 0;
  for (size_t m = middle; m > i; m--) left += tile[i * TILE_SIDE + m] * tile[m * TILE_SIDE + j];
  for (size_t m = middle + 1; m < j; m++)
    right += tile[i * TILE_SIDE + m] * tile[m * TILE_SIDE + j];
  return left + right;
}

/* A column is proportional to the factor of the node before it, which is chosen here, to bring the
 * column's first entry near 1. */
static bool solve_column(double *tile, const double *inverses, size_t j, double *factor) {
  for (size_t i = j; i-- > 0;) {
    const size_t at = i * TILE_SIDE + j;
    tile[at] = (i + 1 == j ? 1 : sum_splits(tile, i, j)) * inverses[at];
    if (!isfinite(tile[at]) || tile[at] < power_of_two(LEAST_SOLVED)) return false;
  }
  const double scale = ldexp(1, -ilogb(tile[j]));
  for (size_t i = 0; i < j; i++) tile[i * TILE_SIDE + j] *= scale;
  *factor *= scale;
  return true;
}

/* These multiply the entries of other tiles in place, so their exponent must be 0. */
static bool solve_diagonal(const Tiles *tiles, size_t row) {
  const size_t index = tiles_index(tiles, row, row), rest = tiles->nodes - row * TILE_SIDE;
  const size_t nodes = rest < TILE_SIDE ? rest : TILE_SIDE;
  const double *const inverses = tiles->outside.values + index * TILE_AREA;
  _Alignas(64) double tile[TILE_AREA] = {0};
  for (size_t j = 1; j < nodes; j++)
    if (!solve_column(tile, inverses, j, &tiles->factors[row * TILE_SIDE + j - 1])) return false;
  keep_whole(tiles, &tiles->inside[index], tile);
  const Extent extent = tiles->steps->extent(tile, inverses);
  return extent.least >= power_of_two(-RANGE_BITS) && extent.total <= power_of_two(RANGE_BITS);
}

/* Sweeps */

static bool do_tile(const Tiles *tiles, size_t row, size_t column, bool backward) {
  return row == column && !backward ? solve_diagonal(tiles, row)
                                    : solve_tile(tiles, row, column, backward);
}

/* A step is the tiles at one distance from the diagonal. A tile needs the last step in its own row
 * and in one beside it, if it has tiles there; those needed all the rest. */
static void await_neighbours(const Tiles *tiles, const atomic_size_t *steps_done, size_t row,
                             size_t step, bool backward) {
  const size_t side = tiles->side;
  const bool open = backward && !tiles->cluster->ring;
  if (!open || row < step) wait_for_count(&steps_done[row], step);
  const size_t before = (row > 0 ? row : side) - 1, after = row + 1 < side ? row + 1 : 0;
  if (!open || row > 0) wait_for_count(&steps_done[backward ? before : after], step);
}

static bool sweep(const Tiles *tiles, bool backward) {
  const size_t farthest = tiles_last_column(tiles, 0);
  atomic_size_t *const steps_done = MEMORY_NEW(atomic_size_t, tiles->side);
  atomic_bool failed = false;
  Stages stages = {0};
#pragma omp parallel num_threads(tiles->threads)
  {
    StageCursor cursor = {&stages};
    for (size_t step = 0; step <= farthest; step++) {
      const size_t distance = backward ? farthest - step : step;
      const size_t rows = tiles->side - (tiles->cluster->ring ? 0 : distance);
      for (size_t row; stage_next_at_once(&cursor, rows, &row);) {
        await_neighbours(tiles, steps_done, row, step, backward);
        if (!failed && !do_tile(tiles, row, row + distance, backward)) failed = true;
        steps_done[row] = step + 1;
      }
    }
  }
  free(steps_done);
  return !failed;
}

bool tiles_forward(const Tiles *tiles) {
  return sweep(tiles, false);
}

bool tiles_backward(const Tiles *tiles) {
  return sweep(tiles, true);
}
