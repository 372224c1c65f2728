/* The move at each position of a trajectory, as a function of the seed and the position alone.
 *
 * Each move owns as many of the 2^16 cells as its chance fills whole. An event whose cell has no
 * owner draws again, with 64 bits, from the fractions left over. So most events cost 16 random
 * bits, and yet a chance is off by no more than its own rounding and 2^-62. */
#pragma once

#include "solver/simulation/chain/uniformized.h"

enum { CELL_COUNT = 1 << 16, EVENT_BLOCK = 256 };

typedef struct {
  Move move;
  uint32_t first_cell;
} CellOwner;

typedef struct {
  const Uniformized *chain;
  uint64_t seed;
  LIST_OF(CellOwner) owners; /* in the order of their cells, which start at 0 */
  uint32_t owned_cells;
  uint16_t *owner_of_cell;
  uint64_t *remainders; /* running sums over the families, in units of their own */
  size_t *guide;        /* where to start looking, for each equal slice of the remainders */
} Events;

Events events_new(const Uniformized *chain, uint64_t seed, Arena *arena);

/* For a position whose cell has no owner. */
Move events_remainder(const Events *events, uint64_t position);

/* The moves from `position` on: at least one, and at most `limit` and EVENT_BLOCK. Returns how
 * many. */
size_t events_draw(const Events *events, uint64_t position, uint64_t limit, Move *moves);
