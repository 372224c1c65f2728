#include "solver/simulation/random.h"

#include "solver/numeric/vector_clones.h"

#include <Random123/philox.h>

enum { LANES = RANDOM_BLOCK_WORDS / 4 };

VECTOR_CLONES void random_fill(RandomKey key, uint64_t first, size_t count, uint32_t *words) {
  const philox4x32_key_t seed = {{(uint32_t)key.seed, (uint32_t)(key.seed >> 32)}};
  for (uint64_t block = first; block < first + count; block++, words += RANDOM_BLOCK_WORDS) {
    const uint64_t position = block * LANES;
    for (uint32_t lane = 0; lane < LANES; lane++) {
      const philox4x32_ctr_t counter = {{(uint32_t)position + lane, (uint32_t)(position >> 32),
                                         (uint32_t)key.stream, (uint32_t)(key.stream >> 32)}};
      const philox4x32_ctr_t bits = philox4x32(counter, seed);
      words[lane] = bits.v[0];
      words[LANES + lane] = bits.v[1];
      words[2 * LANES + lane] = bits.v[2];
      words[3 * LANES + lane] = bits.v[3];
    }
  }
}
