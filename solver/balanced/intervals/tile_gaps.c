#include "solver/balanced/intervals/tiles.h"
#include "solver/numeric/split_terms.h"

#include <omp.h>
#include <string.h>

static const double LARGEST_GAP = 0x1p300; /* after scaling; its inverse is the least */

/* One thread's way through the rows, from right to left as in arcs_gaps. */
typedef struct {
  const Tiles *tiles;
  const SplitTerms *split;
  size_t node;    /* the present row */
  size_t columns; /* the nodes that a term can end before */
  /* For each limb and node, the terms that begin at the present row or later and end before it. */
  double *ending;
  double *sums; /* of the present row, by node */
  double least, greatest;
} Rows;

static void move_to(Rows *rows, size_t node) {
  const IntervalCluster *const cluster = rows->tiles->cluster;
  const SplitTerms *const split = rows->split;
  const TermsByFirst by_first = rows->tiles->by_first;
  while (rows->node > node) {
    const size_t server = --rows->node % cluster->server_count;
    for (size_t at = by_first.starts[server]; at < by_first.starts[server + 1]; at++) {
      const size_t term = by_first.terms[at];
      const size_t end = rows->node + intervals_term_arc(cluster, term).length + 1;
      for (size_t limb = 0; limb < (size_t)split->limbs; limb++)
        rows->ending[limb * rows->columns + end] += split->parts[limb * split->count + term];
    }
  }
}

static void fill_row(Rows *rows) {
  const Tiles *const tiles = rows->tiles;
  const size_t node = rows->node, from = node + 2, last = tiles_last_node(tiles, node);
  double *const sums = rows->sums;
  for (size_t limb = 0; limb < (size_t)rows->split->limbs; limb++) {
    const double *const ending = rows->ending + limb * rows->columns;
    double sum = 0;
    for (size_t j = from; j <= last; j++) {
      sum += ending[j];
      sums[j] = limb ? sums[j] + sum : sum;
    }
  }
  const double numerator = rows->split->numerator;
  double least = rows->least, greatest = rows->greatest;
  for (size_t j = from; j <= last;) {
    const size_t place = tiles_place(tiles, j);
    const size_t turn_end = j < tiles->nodes ? tiles->nodes - 1 : last;
    const size_t tile_end = j + (TILE_SIDE - 1 - place % TILE_SIDE);
    const size_t end = tile_end < turn_end ? tile_end : turn_end;
    for (double *out = tiles->outside.values + tiles_entry(tiles, node, place); j <= end; j++) {
      least = sums[j] < least ? sums[j] : least;
      greatest = sums[j] > greatest ? sums[j] : greatest;
      *out++ = numerator / sums[j];
    }
  }
  rows->least = least;
  rows->greatest = greatest;
  tiles->factors[(node + 1) % tiles->nodes] = sums[from] / numerator;
}

static void fill_tile_row(Rows *rows, size_t row) {
  const Tiles *const tiles = rows->tiles;
  const size_t count = tiles_last_column(tiles, row) - row + 1;
  memset(tiles->outside.values + tiles_index(tiles, row, row) * TILE_AREA, 0,
         count * TILE_AREA * sizeof(double));
  for (size_t node = (row + 1) * TILE_SIDE; node-- > row * TILE_SIDE;) {
    if (node >= tiles->cluster->server_count) continue;
    move_to(rows, node);
    fill_row(rows);
  }
}

typedef struct {
  double least, greatest;
} SumRange;

static SumRange fill_tiles(const Tiles *tiles, const SplitTerms *split, Arena *scratch) {
  const size_t start = tiles->cluster->server_count * (tiles->cluster->ring ? 2 : 1);
  const size_t columns = start + tiles->nodes + 1, length = columns * (size_t)(split->limbs + 1);
  double *const work = ARENA_NEW(scratch, double, length *(size_t)tiles->threads);
  double least = INFINITY, greatest = 0;
#pragma omp parallel num_threads(tiles->threads) reduction(min : least) reduction(max : greatest)
  {
    double *const own = work + length * (size_t)omp_get_thread_num();
    Rows rows = {tiles, split, start, columns, own + columns, own, INFINITY, 0};
#pragma omp for schedule(monotonic : dynamic) nowait
    for (size_t step = 1; step <= tiles->side; step++) fill_tile_row(&rows, tiles->side - step);
    least = rows.least;
    greatest = rows.greatest;
  }
  return (SumRange){least, greatest};
}

bool tiles_find_gaps(Tiles *tiles, Arena *scratch) {
  const IntervalCluster *const cluster = tiles->cluster;
  const KernelNumbers numbers = intervals_numbers(cluster);
  const Real *const terms = kernel_gap_terms(&numbers, scratch);
  tiles->factors[0] = 1;
  SplitTerms split = {0};
  SumRange range;
  do {
    split = split_terms(terms, cluster->server_count + cluster->class_count, tiles->exponent,
                        split.limbs + 1, scratch);
    if (split.limbs == 0) return false;
    range = fill_tiles(tiles, &split, scratch);
  } while (range.least < split.least);
  tiles->divisor_roundings = split.roundings;
  /* An empty arc has a sum of 1, and its first node's factor for an inverse gap. */
  for (size_t node = 0; node < tiles->nodes && node < tiles_last_node(tiles, node); node++)
    tiles->outside.values[tiles_entry(tiles, node, tiles_place(tiles, node + 1))] =
        tiles->factors[node];
  return range.least / split.numerator >= 1 / LARGEST_GAP &&
         range.greatest / split.numerator <= LARGEST_GAP;
}
