#include "solver/simulation/chain/draws.h"

#include "solver/numeric/vector_clones.h"

#include <Random123/threefry.h>

__attribute__((always_inline)) static inline threefry4x32_ctr_t
scramble(uint64_t seed, DrawPurpose purpose, uint32_t low, uint32_t high) {
  const threefry4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32), purpose, 0}};
  const threefry4x32_ctr_t counter = {{low, high, 0, 0}};
  return threefry4x32(counter, key);
}

VECTOR_CLONES void draw_cells(uint64_t seed, const uint64_t counters[LANES], size_t groups,
                              Row *rows) {
  for (size_t group = 0; group < groups; group++, rows += CELLS_PER_COUNTER) {
    alignas(Row) uint32_t low[LANES], high[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
      low[lane] = (uint32_t)(counters[lane] + group);
      high[lane] = (uint32_t)((counters[lane] + group) >> 32);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
      const threefry4x32_ctr_t bits = scramble(seed, DRAW_FOR_CELL, low[lane], high[lane]);
#pragma GCC unroll 4
      for (size_t word = 0; word < 4; word++) {
        rows[2 * word].lane[lane] = (uint16_t)bits.v[word];
        rows[2 * word + 1].lane[lane] = (uint16_t)(bits.v[word] >> 16);
      }
    }
  }
}

WideDraw draw_wide(uint64_t seed, DrawPurpose purpose, uint64_t position) {
  const threefry4x32_ctr_t bits =
      scramble(seed, purpose, (uint32_t)position, (uint32_t)(position >> 32));
  return (WideDraw){bits.v[0] | (uint64_t)bits.v[1] << 32, bits.v[2] | (uint64_t)bits.v[3] << 32};
}
