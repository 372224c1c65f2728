#include "solver/structure/ranges.h"

#include <stdlib.h>

/* Up to this many positions for each end, a table is quicker than sorting. */
enum { DENSE_SPREAD = 16 };

int compare_indices(const void *left, const void *right) {
  const size_t a = *(const size_t *)left, b = *(const size_t *)right;
  return (a > b) - (a < b);
}

static int compare_ranges(const void *left, const void *right) {
  return compare_indices(&((const ServerRange *)left)->first, &((const ServerRange *)right)->first);
}

void ranges_sort(ServerRange *ranges, size_t count) {
  bool sorted = true;
  for (size_t i = 1; i < count; i++) sorted &= ranges[i - 1].first <= ranges[i].first;
  if (!sorted) qsort(ranges, count, sizeof *ranges, compare_ranges);
}

size_t ranges_normalise(ServerRange *ranges, size_t count) {
  ranges_sort(ranges, count);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (!ranges[i].count) continue;
    if (!kept || ranges[i].first > range_end(ranges[kept - 1]))
      ranges[kept++] = ranges[i];
    else if (range_end(ranges[i]) > range_end(ranges[kept - 1]))
      ranges[kept - 1].count = range_end(ranges[i]) - ranges[kept - 1].first;
  }
  return kept;
}

size_t ranges_total(const ServerRange *ranges, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += ranges[i].count;
  return total;
}

size_t ranges_overlap(const ServerRange *ranges, size_t count, ServerRange other) {
  size_t low = 0, high = count, total = 0;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (range_end(ranges[middle]) <= other.first)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < count && ranges[low].first < range_end(other); low++) {
    const size_t first = ranges[low].first > other.first ? ranges[low].first : other.first;
    const size_t end = range_end(ranges[low]);
    total += (end < range_end(other) ? end : range_end(other)) - first;
  }
  return total;
}

size_t range_tree_places(ServerRange range, size_t item_count, size_t *places) {
  size_t count = 0;
  for (size_t low = item_count + range.first, high = low + range.count; low < high;
       low /= 2, high /= 2) {
    if (low % 2) places[count++] = low++;
    if (high % 2) places[count++] = --high;
  }
  return count;
}

Cuts cuts_new(size_t *ends, size_t count, Arena *arena) {
  size_t least = ends[0], greatest = ends[0], kept = 0;
  for (size_t i = 1; i < count; i++) {
    if (ends[i] < least) least = ends[i];
    if (ends[i] > greatest) greatest = ends[i];
  }
  if (greatest - least > DENSE_SPREAD * count) {
    qsort(ends, count, sizeof *ends, compare_indices);
    for (size_t i = 0; i < count; i++)
      if (!kept || ends[i] != ends[kept - 1]) ends[kept++] = ends[i];
    return (Cuts){ends, kept, NULL};
  }
  uint32_t *const ranks = ARENA_NEW(arena, uint32_t, greatest - least + 1);
  for (size_t i = 0; i < count; i++) ranks[ends[i] - least] = 1;
  for (size_t position = least; position <= greatest; position++) {
    if (!ranks[position - least]) continue;
    ranks[position - least] = (uint32_t)kept;
    ends[kept++] = position;
  }
  return (Cuts){ends, kept, ranks};
}

size_t indices_below(const size_t *indices, size_t count, size_t bound) {
  size_t low = 0, high = count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (indices[middle] < bound)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

size_t cuts_rank(const Cuts *cuts, size_t position) {
  if (cuts->ranks) return cuts->ranks[position - cuts->positions[0]];
  return indices_below(cuts->positions, cuts->count, position);
}
