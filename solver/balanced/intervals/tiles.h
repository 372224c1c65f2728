/* The recursion over arcs in plain doubles, as triangular matrices cut into tiles.
 * Entry (i, j) is the arc of the servers strictly between nodes i and j, where node m is server
 * m - 1. A line has a further node at each end; a ring's nodes go on round it. Each turn is padded
 * to whole tiles with entries of 0. Each tile has an exponent of its own, so nothing overflows
 * however long the line. docs/methods/kernels.md proves the bounds. */
#pragma once

#include "solver/balanced/intervals/cluster.h"
#include "solver/balanced/intervals/tile_steps.h"

#include <stdatomic.h>

typedef struct {
  double *values;
  int64_t *exponents;
} TileTable;

/* The two ends of a long arc seldom affect each other, and its tile is then of rank one. */
typedef struct {
  const double *values, *transposed; /* the second only if there may be a backward sweep */
  const Dyad *dyad;                  /* instead of those two, or NULL */
  int64_t exponent;
} InsideTile;

/* Handed out in order, so that what dyads save is never touched. */
typedef struct {
  double *start;
  atomic_size_t used;
} TileRoom;

typedef struct {
  const IntervalCluster *cluster;
  const TileSteps *steps;
  int threads;
  size_t nodes, side; /* in one turn: the nodes, and the tiles that hold them */
  long exponent;      /* gaps are divided by 2^exponent */
  TermsByFirst by_first;
  int divisor_roundings;
  /* W(i, j) times the factors of nodes i to j - 1. They start as the servers' own gaps, and
   * are adjusted to keep the entries of a tile close together. */
  InsideTile *inside;
  TileRoom *room;
  bool keeps_transposed;
  double *factors;
  TileTable outside; /* holds the inverse gaps until the backward sweep replaces them */
} Tiles;

static inline size_t tiles_nodes(const IntervalCluster *cluster) {
  return cluster->server_count + (cluster->ring ? 0 : 2);
}

static inline size_t tiles_side(const IntervalCluster *cluster) {
  return (tiles_nodes(cluster) + TILE_SIDE - 1) / TILE_SIDE;
}

static inline size_t tiles_count(bool ring, size_t side) {
  return side * (side + 1) / (ring ? 1 : 2);
}

/* A node's row or column, with the padding. On a ring it may be in a later turn. */
static inline size_t tiles_place(const Tiles *tiles, size_t node) {
  size_t place = 0;
  for (; node >= tiles->nodes; node -= tiles->nodes) place += tiles->side * TILE_SIDE;
  return place + node;
}

/* The farthest node that makes an arc with this one, and the like for a row of tiles. */
static inline size_t tiles_last_node(const Tiles *tiles, size_t node) {
  return tiles->cluster->ring ? node + tiles->nodes : tiles->nodes - 1;
}

static inline size_t tiles_last_column(const Tiles *tiles, size_t row) {
  return tiles->cluster->ring ? row + tiles->side : tiles->side - 1;
}

/* The number of a tile. On a ring its row may be in the second turn. */
static inline size_t tiles_index(const Tiles *tiles, size_t row, size_t column) {
  const size_t side = tiles->side;
  if (!tiles->cluster->ring) return row * (2 * side + 1 - row) / 2 + column - row;
  return (row < side ? row : row - side) * (side + 1) + column - row;
}

/* Where an entry is among a table's values, given its places. */
static inline size_t tiles_entry(const Tiles *tiles, size_t row, size_t column) {
  return tiles_index(tiles, row / TILE_SIDE, column / TILE_SIDE) * TILE_AREA +
         row % TILE_SIDE * TILE_SIDE + column % TILE_SIDE;
}

/* Both take what tiles_entry gives. */
static inline double tiles_inside_value(const Tiles *tiles, size_t entry) {
  const InsideTile *const tile = &tiles->inside[entry / TILE_AREA];
  const size_t at = entry % TILE_AREA;
  return tile->dyad ? tile->dyad->column[at / TILE_SIDE] * tile->dyad->row[at % TILE_SIDE]
                    : tile->values[at];
}

/* The row of a tile that starts at this entry. It may be written in `spare`. */
static inline const double *tiles_inside_row(const Tiles *tiles, size_t entry,
                                             double *restrict spare) {
  const InsideTile *const tile = &tiles->inside[entry / TILE_AREA];
  if (!tile->dyad) return tile->values + entry % TILE_AREA;
  const double weight = tile->dyad->column[entry % TILE_AREA / TILE_SIDE];
  for (size_t j = 0; j < TILE_SIDE; j++) spare[j] = weight * tile->dyad->row[j];
  return spare;
}

/* 2^exponent; 0 where even two factors cannot reach down to it. */
WideFactor wide_factor(int64_t exponent);

/* Adds to `sum` the products that reach a tile from other tiles, and sets the sum's exponent. False
 * if there are none. */
bool tiles_add_products(const Tiles *tiles, size_t row, size_t column, bool backward, double *sum,
                        int64_t *exponent);

/* Each of these is false if doubles fall short. */

/* Sets the inverse gaps, the factors and divisor_roundings. */
bool tiles_find_gaps(Tiles *tiles, Arena *scratch);
bool tiles_forward(const Tiles *tiles);
/* Starts from 1 on the whole line, or on each arc that is the ring less one server. */
bool tiles_backward(const Tiles *tiles);

/* In an entry of `inside`, or a product of entries whose arcs do not overlap. */
double tiles_inside_roundings(const IntervalCluster *cluster, int divisor_roundings);
/* In an entry of `outside` times such a product within its arc. */
double tiles_outside_roundings(const IntervalCluster *cluster, int divisor_roundings);
