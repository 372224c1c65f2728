/* The subsets of a few members in order of size. Those of one size do not depend on each other. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { LEVELS_MOST_MEMBERS = 9 };

typedef struct {
  uint16_t sets[1 << LEVELS_MOST_MEMBERS];
  size_t starts[LEVELS_MOST_MEMBERS + 2]; /* where the sets of each size begin */
} Levels;

static inline void levels_fill(Levels *levels, int members) {
  size_t count = 0;
  *levels = (Levels){0};
  for (int size = 0; size <= members; size++) {
    levels->starts[size] = count;
    for (unsigned set = 0; set < 1U << members; set++)
      if (__builtin_popcount(set) == size) levels->sets[count++] = (uint16_t)set;
  }
  levels->starts[members + 1] = count;
}

static inline size_t levels_width(const Levels *levels, int size) {
  return levels->starts[size + 1] - levels->starts[size];
}

static inline size_t levels_set(const Levels *levels, int size, size_t position) {
  return levels->sets[levels->starts[size] + position];
}
