#include "solver/balanced/intervals/tile_sums.h"

#include "solver/balanced/kernel_doubles.h"
#include "support/pages.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static const double LEAST_SERVER_SUM = 0x1p-400; /* underflows come to less than 2^-460 */

/* Room for a value at each place of three turns. */
static size_t place_count(const Tiles *tiles) {
  return (tiles->cluster->ring ? 3 : 1) * tiles->side * TILE_SIDE;
}

/* A ring is read in its second turn, so that every arc that matters begins at a node. */
static size_t turn_offset(const Tiles *tiles) {
  return tiles->cluster->ring ? tiles->nodes : 0;
}

/* Classes */

double tiles_class_roundings(const IntervalCluster *cluster, int divisor_roundings) {
  return tiles_outside_roundings(cluster, divisor_roundings) + 2 * (double)tiles_nodes(cluster) + 2;
}

static void add_row(const Tiles *tiles, int64_t exponent, size_t place, double *columns) {
  const size_t row = place / TILE_SIDE;
  _Alignas(64) double spare[TILE_SIDE];
  for (size_t column = row; column <= tiles_last_column(tiles, row); column++) {
    const size_t index = tiles_index(tiles, row, column);
    const size_t at = index * TILE_AREA + place % TILE_SIDE * TILE_SIDE;
    tiles->steps->add_row_product(
        columns + column * TILE_SIDE, tiles->outside.values + at,
        tiles_inside_row(tiles, at, spare),
        wide_factor(tiles->outside.exponents[index] + tiles->inside[index].exponent - exponent));
  }
}

/* `columns` sums the rows so far, and `beyond` the columns from each on. */
void tiles_sum_classes(const Tiles *tiles, int64_t exponent, double *sums) {
  const IntervalCluster *const cluster = tiles->cluster;
  const size_t servers = cluster->server_count, offset = turn_offset(tiles);
  double *const columns = PAGES_NEW(double, 2 * place_count(tiles));
  double *const beyond = columns + place_count(tiles);
  memset(columns, 0, place_count(tiles) * sizeof *columns);
  for (size_t node = 0; node < offset + servers; node++) {
    const size_t place = tiles_place(tiles, node), last = tiles_last_node(tiles, node);
    add_row(tiles, exponent, place, columns);
    if (node < offset) continue;
    const size_t *const starts = tiles->by_first.starts + (node - offset);
    if (starts[0] + 1 == starts[1]) continue;
    double sum = 0;
    for (size_t column = tiles_place(tiles, last); column > place + 1; column--)
      beyond[column] = sum += columns[column];
    for (size_t at = starts[0] + 1; at < starts[1]; at++) {
      const size_t class = tiles->by_first.terms[at] - servers;
      const size_t end = node + cluster->arcs[class].length + 1;
      sums[class] = end <= last ? beyond[tiles_place(tiles, end)] : 0;
    }
  }
  free(columns);
}

/* Servers */

typedef struct {
  const Tiles *tiles;
  int64_t exponent;
  const double *traffics;
  size_t node, place; /* of the server */
  /* By place: the traffic of the server's classes that begin at the present row or later, and end
   * just before that node, or anywhere before it. */
  double *ending, *within;
  size_t classes;
  _Alignas(64) double sums[TILE_SIDE];
} Summing;

/* Takes in the server's classes that begin after this node, and says whether there were any. */
static bool add_classes_from(Summing *summing, size_t node) {
  const Tiles *const tiles = summing->tiles;
  const IntervalCluster *const cluster = tiles->cluster;
  const size_t servers = cluster->server_count, before = summing->classes;
  const size_t *const starts = tiles->by_first.starts + (node < servers ? node : node - servers);
  for (size_t at = starts[0] + 1; at < starts[1]; at++) {
    const size_t class = tiles->by_first.terms[at] - servers;
    const size_t end = node + cluster->arcs[class].length + 1;
    if (end <= summing->node) continue;
    summing->ending[tiles_place(tiles, end)] += summing->traffics[class];
    summing->classes++;
  }
  return summing->classes > before;
}

static void update_within(const Summing *summing) {
  const Tiles *const tiles = summing->tiles;
  const size_t last = tiles_place(tiles, tiles_last_node(tiles, summing->node));
  double sum = 0;
  for (size_t place = summing->place + 1; place <= last; place++)
    summing->within[place] = sum += summing->ending[place];
}

/* The arcs that begin at `count` places of one tile, from `first` on. */
static void add_rows(Summing *summing, size_t first, size_t count) {
  const Tiles *const tiles = summing->tiles;
  const InsideTile *const inside = tiles->inside;
  const TileTable outside = tiles->outside;
  const size_t row = first / TILE_SIDE, middle = summing->place / TILE_SIDE;
  if (count == 0) return;
  _Alignas(64) double weights[TILE_SIDE], spare[TILE_SIDE];
  const size_t before = tiles_entry(tiles, first, summing->place);
  for (size_t r = 0; r < count; r++) weights[r] = tiles_inside_value(tiles, before + r * TILE_SIDE);
  const int64_t exponent = inside[before / TILE_AREA].exponent - summing->exponent;
  for (size_t column = middle; column <= tiles_last_column(tiles, row); column++) {
    const size_t parent = tiles_entry(tiles, first, column * TILE_SIDE);
    const size_t after = tiles_entry(tiles, summing->place, column * TILE_SIDE);
    tiles->steps->add_weighted_rows(summing->sums, outside.values + parent, weights, count,
                                    wide_factor(exponent + outside.exponents[parent / TILE_AREA] +
                                                inside[after / TILE_AREA].exponent),
                                    tiles_inside_row(tiles, after, spare),
                                    summing->within + column * TILE_SIDE);
  }
}

/* The walk's first step on a ring, at which all the server's classes count. */
static double whole_ring_term(const Summing *summing) {
  const Tiles *const tiles = summing->tiles;
  const size_t last = summing->place + tiles->side * TILE_SIDE;
  const size_t entry = tiles_entry(tiles, summing->place, last);
  const WideFactor factor =
      wide_factor(tiles->inside[entry / TILE_AREA].exponent - summing->exponent);
  return tiles_inside_value(tiles, entry) * factor.first * factor.second * summing->within[last];
}

static double take_sums(Summing *summing) {
  double total = 0;
  for (size_t lane = 0; lane < TILE_SIDE; lane++) total += summing->sums[lane];
  memset(summing->sums, 0, sizeof summing->sums);
  return total;
}

/* Goes left from the server. Rows wait while they share a tile and their traffics. */
static void sum_server(Summing *summing, ServerSum *out) {
  const Tiles *const tiles = summing->tiles;
  const IntervalCluster *const cluster = tiles->cluster;
  const size_t farthest = cluster->ring ? summing->node - tiles->nodes : 0;
  size_t waiting = 0;
  out->sum = 0;
  for (size_t node = summing->node; node-- > farthest;) {
    const size_t place = tiles_place(tiles, node);
    if (add_classes_from(summing, node)) {
      add_rows(summing, place + 1, waiting);
      out->sum += take_sums(summing);
      waiting = 0;
      update_within(summing);
    }
    waiting++;
    if (place % TILE_SIDE && node > farthest) continue;
    add_rows(summing, place, waiting);
    out->sum += take_sums(summing);
    waiting = 0;
  }
  if (cluster->ring) out->sum += whole_ring_term(summing);
  /* The traffic within an arc, then the sums over a tile's rows, tiles, lanes and groups of rows.
   */
  out->roundings = tiles_outside_roundings(cluster, tiles->divisor_roundings) +
                   (double)(summing->classes + 2 * tiles->nodes + 2 * tiles->side) + 3 * TILE_SIDE;
}

bool tiles_sum_servers(const Tiles *tiles, int64_t exponent, ServerSum *sums, size_t count) {
  const IntervalCluster *const cluster = tiles->cluster;
  const size_t places = place_count(tiles) + TILE_SIDE, work_length = 2 * places;
  double *const work =
      PAGES_NEW(double, work_length *(size_t)tiles->threads + cluster->class_count);
  double *const traffics = work + work_length * (size_t)tiles->threads;
  for (size_t i = 0; i < cluster->class_count; i++)
    traffics[i] = scaled_double(cluster->traffics[i], tiles->exponent);
#pragma omp parallel for num_threads(tiles->threads) schedule(dynamic, 8)
  for (size_t s = 0; s < count; s++) {
    double *const own = work + work_length * (size_t)omp_get_thread_num();
    memset(own, 0, work_length * sizeof *own);
    const size_t node = turn_offset(tiles) + (sums[s].server + 1) % tiles->nodes;
    Summing summing = {tiles, exponent,    traffics, node, tiles_place(tiles, node),
                       own,   own + places};
    sum_server(&summing, &sums[s]);
  }
  free(work);
  for (size_t s = 0; s < count; s++)
    if (!isfinite(sums[s].sum) || sums[s].sum < LEAST_SERVER_SUM) return false;
  return true;
}
