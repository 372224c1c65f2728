/* Random bits as a function of seed, stream and position (Philox4x32-10), so that any part of a
 * trajectory can be made anywhere, in any order. Each use of randomness has its own stream. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { RANDOM_BLOCK_WORDS = 64 };

typedef struct {
  uint64_t seed, stream;
} RandomKey;

/* Writes blocks `first` to `first + count - 1` of the stream. Word 16 j + i of block b is word j of
 * Philox with the key `seed` and the counter (16 b + i, stream). */
void random_fill(RandomKey key, uint64_t first, size_t count, uint32_t *words);
