#include "solver/balanced/intervals/tiles.h"

#include <string.h>

static const double LARGEST_GAP = 0x1p300; /* after scaling; its inverse is the least */

typedef struct {
  const Tiles *tiles;
  SplitTerms split;
  /* For each limb and node, the terms that begin at the present row or later and end before it. */
  double *ending;
  size_t columns;
  double *sums; /* of the present row, by node */
  double least_sum, greatest_sum;
} Gaps;

static void add_terms_from(const Gaps *gaps, size_t node) {
  const IntervalCluster *const cluster = gaps->tiles->cluster;
  const TermsByFirst by_first = gaps->tiles->by_first;
  const size_t server = node % cluster->server_count;
  for (size_t at = by_first.starts[server]; at < by_first.starts[server + 1]; at++) {
    const size_t term = by_first.terms[at];
    const size_t end = node + intervals_term_arc(cluster, term).length + 1;
    for (size_t limb = 0; limb < (size_t)gaps->split.limbs; limb++)
      gaps->ending[limb * gaps->columns + end] +=
          gaps->split.parts[limb * gaps->split.count + term];
  }
}

static void fill_row(Gaps *gaps, size_t node) {
  const Tiles *const tiles = gaps->tiles;
  const size_t from = node + 2, last = tiles_last_node(tiles, node);
  double *const sums = gaps->sums;
  for (size_t limb = 0; limb < (size_t)gaps->split.limbs; limb++) {
    const double *const ending = gaps->ending + limb * gaps->columns;
    double sum = 0;
    for (size_t j = from; j <= last; j++) {
      sum += ending[j];
      sums[j] = limb ? sums[j] + sum : sum;
    }
  }
  const double numerator = gaps->split.numerator;
  double least = gaps->least_sum, greatest = gaps->greatest_sum;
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
  gaps->least_sum = least;
  gaps->greatest_sum = greatest;
  tiles->factors[(node + 1) % tiles->nodes] = sums[from] / numerator;
}

/* Going from right to left, as arcs_gaps does. */
static void fill_rows(Gaps *gaps, Arena *scratch) {
  const IntervalCluster *const cluster = gaps->tiles->cluster;
  const size_t servers = cluster->server_count;
  gaps->columns = 3 * servers + 1;
  gaps->ending = ARENA_NEW(scratch, double, gaps->columns *(size_t)gaps->split.limbs);
  gaps->sums = ARENA_NEW(scratch, double, gaps->columns);
  gaps->least_sum = INFINITY;
  gaps->greatest_sum = 0;
  for (size_t node = cluster->ring ? 2 * servers : servers; node-- > 0;) {
    add_terms_from(gaps, node);
    if (node < servers) fill_row(gaps, node);
  }
}

bool tiles_find_gaps(Tiles *tiles, Arena *scratch) {
  const IntervalCluster *const cluster = tiles->cluster;
  const KernelNumbers numbers = intervals_numbers(cluster);
  const Real *const terms = kernel_gap_terms(&numbers, scratch);
  double *const inverses = tiles->outside.values;
  memset(inverses, 0, tiles_count(cluster->ring, tiles->side) * TILE_AREA * sizeof *inverses);
  tiles->factors[0] = 1;
  Gaps gaps = {tiles};
  do {
    gaps.split = split_terms(terms, cluster->server_count + cluster->class_count, tiles->exponent,
                             gaps.split.limbs + 1, scratch);
    if (gaps.split.limbs == 0) return false;
    fill_rows(&gaps, scratch);
  } while (gaps.least_sum < gaps.split.least);
  tiles->divisor_roundings = gaps.split.roundings;
  /* An empty arc has a sum of 1, and this for its inverse gap. */
  for (size_t node = 0; node < tiles->nodes && node < tiles_last_node(tiles, node); node++)
    inverses[tiles_entry(tiles, node, tiles_place(tiles, node + 1))] = tiles->factors[node];
  return gaps.least_sum / gaps.split.numerator >= 1 / LARGEST_GAP &&
         gaps.greatest_sum / gaps.split.numerator <= LARGEST_GAP;
}
