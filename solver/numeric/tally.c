#include "solver/numeric/tally.h"

#include <stdlib.h>

Real *tally_totals(Calculator calculator, const Tally *tally, size_t key_count) {
  Real *const totals = ARENA_NEW(calculator.arena, Real, key_count);
  size_t *const next = MEMORY_NEW(size_t, key_count + 1);
  Real *const sorted = MEMORY_NEW(Real, tally->count + 1);
  for (size_t i = 0; i < tally->count; i++) next[tally->items[i].key + 1]++;
  for (size_t key = 0; key < key_count; key++) next[key + 1] += next[key];
  for (size_t i = 0; i < tally->count; i++)
    sorted[next[tally->items[i].key]++] = tally->items[i].value;
  for (size_t key = 0, first = 0; key < key_count; first = next[key++])
    totals[key] = real_sum(calculator, &sorted[first], next[key] - first);
  free(sorted);
  free(next);
  return totals;
}
