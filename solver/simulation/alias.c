#include "solver/simulation/alias.h"

#include <stdlib.h>

Alias alias_make(Arena *arena, const double *weights, size_t count) {
  double total = 0;
  size_t heaviest = 0;
  for (size_t i = 0; i < count; i++) {
    total += weights[i];
    if (weights[i] > weights[heaviest]) heaviest = i;
  }
  AliasColumn *const columns = ARENA_NEW(arena, AliasColumn, count);
  /* Two stacks: short columns from the front, tall ones from the back. */
  size_t *const stacks = MEMORY_NEW(size_t, count);
  size_t short_end = 0, tall_start = count;
  for (size_t i = 0; i < count; i++) {
    columns[i] = (AliasColumn){weights[i] / total * (double)count, heaviest};
    stacks[columns[i].kept < 1 ? short_end++ : --tall_start] = i;
  }
  while (short_end > 0 && tall_start < count) {
    const size_t filled = stacks[--short_end], donor = stacks[tall_start];
    columns[filled].other = donor;
    columns[donor].kept -= 1 - columns[filled].kept;
    if (columns[donor].kept < 1) stacks[short_end++] = stacks[tall_start++];
  }
  free(stacks);
  return (Alias){columns, count};
}
