/* Walker's alias table: a choice among any number of weighted outcomes in constant time. */
#pragma once

#include "support/arena.h"

#include <stdint.h>

typedef struct {
  double kept; /* the share of this column that is its own outcome */
  size_t other;
} AliasColumn;

typedef struct {
  const AliasColumn *columns;
  size_t count;
} Alias;

/* No weight is negative, and some are positive. An outcome of weight 0 is never picked. */
Alias alias_make(Arena *arena, const double *weights, size_t count);

/* `uniform` is in (0, 1). */
static inline size_t alias_pick(const Alias *alias, double uniform) {
  const double scaled = uniform * (double)(int64_t)alias->count;
  const int64_t index = (int64_t)scaled;
  const AliasColumn *const column = &alias->columns[index];
  const size_t outcomes[] = {column->other, (size_t)index};
  return outcomes[scaled - (double)index < column->kept];
}
