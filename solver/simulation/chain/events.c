#include "solver/simulation/chain/events.h"

#include "solver/simulation/chain/draws.h"

#include <math.h>

_Static_assert(EVENT_BLOCK == LANES * CELLS_PER_COUNTER, "a block is one group of cells");

__extension__ typedef unsigned __int128 Product;

/* Uniform below `count`, if the bits are uniform. */
static uint64_t scale_bits(uint64_t bits, uint64_t count) {
  return (uint64_t)((Product)bits * count >> 64);
}

static uint32_t whole_cells(const MoveFamily *family) {
  return (uint32_t)(family->chance * CELL_COUNT);
}

static double cells_left_over(const MoveFamily *family) {
  return (family->chance * CELL_COUNT - whole_cells(family)) * (double)family->count;
}

static void give_cells(Events *events, const MoveFamily *family, Arena *arena) {
  const uint32_t cells = whole_cells(family);
  for (int64_t index = 0; cells > 0 && index < family->count; index++) {
    CellOwner owner = {family->first, events->owned_cells};
    owner.move.least += index;
    for (uint32_t cell = 0; cell < cells; cell++)
      events->owner_of_cell[owner.first_cell + cell] = (uint16_t)events->owners.count;
    events->owned_cells += cells;
    LIST_PUSH(arena, events->owners, owner);
  }
}

/* Each remainder is rounded by itself and the sums are exact, so a rare one keeps its digits. */
static void share_remainders(Events *events, Arena *arena) {
  const size_t count = events->chain->families.count;
  const double unit = 0x1p63 / (CELL_COUNT - events->owned_cells);
  events->remainders = ARENA_NEW(arena, uint64_t, count);
  uint64_t total = 0;
  for (size_t index = 0; index < count; index++) {
    total += (uint64_t)round(cells_left_over(&events->chain->families.items[index]) * unit);
    events->remainders[index] = total;
  }
  events->guide = ARENA_NEW(arena, size_t, count);
  for (size_t slice = 0, index = 0; slice < count; slice++) {
    const uint64_t least = scale_bits(UINT64_MAX / count * slice, total);
    while (events->remainders[index] <= least) index++;
    events->guide[slice] = index;
  }
}

Events events_new(const Uniformized *chain, uint64_t seed, Arena *arena) {
  Events events = {chain, seed, .owner_of_cell = ARENA_NEW(arena, uint16_t, CELL_COUNT)};
  for (size_t index = 0; index < chain->families.count; index++)
    give_cells(&events, &chain->families.items[index], arena);
  if (events.owned_cells < CELL_COUNT) share_remainders(&events, arena);
  return events;
}

Move events_remainder(const Events *events, uint64_t position) {
  const size_t count = events->chain->families.count;
  const WideDraw bits = draw_wide(events->seed, DRAW_FOR_REMAINDER, position);
  const uint64_t point = scale_bits(bits.first, events->remainders[count - 1]);
  size_t index = events->guide[scale_bits(bits.first, count)];
  while (events->remainders[index] <= point) index++;
  const MoveFamily *const family = &events->chain->families.items[index];
  Move move = family->first;
  move.least += (int64_t)scale_bits(bits.second, (uint64_t)family->count);
  return move;
}

size_t events_draw(const Events *events, uint64_t position, uint64_t limit, Move *moves) {
  uint64_t counters[LANES];
  for (size_t lane = 0; lane < LANES; lane++) counters[lane] = position / CELLS_PER_COUNTER + lane;
  Row cells[CELLS_PER_COUNTER];
  draw_cells(events->seed, counters, 1, cells);

  const size_t skipped = position % CELLS_PER_COUNTER;
  const size_t count = limit < EVENT_BLOCK - skipped ? limit : EVENT_BLOCK - skipped;
  const CellOwner *const owners = events->owners.items;
  const uint16_t *const owner_of_cell = events->owner_of_cell;
  const uint32_t owned_cells = events->owned_cells;
  for (size_t index = 0; index < count; index++) {
    const size_t place = skipped + index;
    const uint16_t cell = cells[place % CELLS_PER_COUNTER].lane[place / CELLS_PER_COUNTER];
    moves[index] = __builtin_expect(cell < owned_cells, 1)
                       ? owners[owner_of_cell[cell]].move
                       : events_remainder(events, position + index);
  }
  return count;
}
