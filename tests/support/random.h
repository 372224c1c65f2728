/* Seeded random numbers for property tests (SplitMix64). */
#pragma once

#include <stdint.h>

typedef struct {
  uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
  uint64_t z = random->state += UINT64_C(0x9e3779b97f4a7c15);
  z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
  return z ^ z >> 31;
}

/* Both ends included. */
static inline int random_between(Random *random, int low, int high) {
  return low + (int)(random_bits(random) % (uint64_t)(high - low + 1));
}

static inline double random_unit(Random *random) {
  return (double)(random_bits(random) >> 11) * 0x1p-53;
}
