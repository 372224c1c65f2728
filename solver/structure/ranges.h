/* Sets of servers or nodes, as lists of ranges. */
#pragma once

#include "compiler/ir.h"

typedef LIST_OF(ServerRange) RangeList;

static inline size_t range_end(ServerRange range) {
  return range.first + range.count;
}

void ranges_sort(ServerRange *ranges, size_t count);

/* Sorts, drops the empty, and joins those that overlap or touch. Returns how many are left. */
size_t ranges_normalise(ServerRange *ranges, size_t count);

size_t ranges_total(const ServerRange *ranges, size_t count);

/* These two take ascending, disjoint ranges. How much of `other` they hold, and whether they hold
 * `item`. */
size_t ranges_overlap(const ServerRange *ranges, size_t count, ServerRange other);
static inline bool ranges_hold(const ServerRange *ranges, size_t count, size_t item) {
  return ranges_overlap(ranges, count, (ServerRange){item, 1}) == 1;
}

/* In a binary tree where place p has the children 2p and 2p + 1, and item k is place item_count +
 * k: the places whose leaves make up a range. Returns their number. */
enum { MOST_TREE_PLACES = 128 };
size_t range_tree_places(ServerRange range, size_t item_count, size_t *places);

/* The distinct ends of many ranges, ascending. Between two neighbours lies a segment. */
typedef struct {
  const size_t *positions;
  size_t count;
  const uint32_t *ranks; /* from positions[0] on, where the ends are dense; else NULL */
} Cuts;

/* Uses up `ends`, which is not empty. */
Cuts cuts_new(size_t *ends, size_t count, Arena *arena);
/* Of a position that is one of the cuts. */
size_t cuts_rank(const Cuts *cuts, size_t position);

/* How many of some ascending indices are less than `bound`. */
size_t indices_below(const size_t *indices, size_t count, size_t bound);

/* For qsort on an array of size_t. */
int compare_indices(const void *left, const void *right);
