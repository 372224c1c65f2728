/* 128 bits that stand for a set: the sum of a random key for each member. Two different sets agree
 * with probability about 2^-128, far below that of a fault in the hardware. */
#pragma once

#include <stdint.h>

typedef struct {
  uint64_t low, high;
} Fingerprint;

/* The output of SplitMix64 at a position. */
static inline uint64_t scrambled(uint64_t position) {
  uint64_t x = (position + 1) * UINT64_C(0x9e3779b97f4a7c15);
  x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
  return x ^ x >> 31;
}

static inline Fingerprint fingerprint_of(uint64_t member) {
  return (Fingerprint){scrambled(2 * member), scrambled(2 * member + 1)};
}

static inline Fingerprint fingerprint_add(Fingerprint a, Fingerprint b) {
  return (Fingerprint){a.low + b.low, a.high + b.high};
}

static inline Fingerprint fingerprint_negated(Fingerprint a) {
  return (Fingerprint){-a.low, -a.high};
}
