#include "solver/simulation/jobs/least_tree.h"

#include "solver/simulation/jobs/branchless.h"

#include <math.h>

enum { MOST_NODES_OF_RANGE = 64 };

static inline Least joined(Least a, Least b) {
  const double key = earlier(a.key, b.key);
  return (Least){key, a.ties * (a.key <= b.key) + b.ties * (b.key <= a.key)};
}

void least_tree_shift(LeastTree *tree, double origin) {
  Least *const nodes = tree->nodes;
  for (size_t node = tree->leaves; node < 2 * tree->leaves; node++)
    nodes[node] = (Least){nodes[node].key - origin, 1};
  for (size_t node = tree->leaves - 1; tree->indexed && node > 0; node--)
    nodes[node] = joined(nodes[2 * node], nodes[2 * node + 1]);
}

LeastTree least_tree_make(size_t units, size_t most_ranges, bool indexed, Arena *arena) {
  const size_t most = most_ranges * MOST_NODES_OF_RANGE;
  LeastTree tree = {ARENA_NEW(arena, Least, 2 * units), units, indexed,
                    ARENA_NEW(arena, size_t, (most < units ? most : units) + 1)};
  least_tree_shift(&tree, 0);
  return tree;
}

void least_tree_mend(LeastTree *tree, size_t unit) {
  size_t node = tree->leaves + unit;
  for (Least least = tree->nodes[node]; node > 1; node /= 2) {
    least = joined(least, tree->nodes[node ^ 1]);
    tree->nodes[node / 2] = least;
  }
}

/* Nodes that cover the set, each unit once. */
static size_t cover(const LeastTree *tree, UnitSet set) {
  size_t count = 0;
  for (const UnitRange *range = set.ranges; range < set.ranges + set.count; range++) {
    size_t low = tree->leaves + range->first, high = low + range->count;
    if (range->count <= WIDEST_SCAN)
      while (low < high) tree->found[count++] = low++;
    for (; low < high; low = (low + 1) / 2, high /= 2) {
      tree->found[count] = low;
      count += low % 2;
      tree->found[count] = high - 1;
      count += high % 2;
    }
  }
  return count;
}

uint32_t least_tree_pick(const LeastTree *tree, UnitSet set, Variates *variates) {
  const Least *const nodes = tree->nodes;
  const size_t count = cover(tree, set);
  double key = INFINITY;
  for (size_t i = 0; i < count; i++) key = earlier(key, nodes[tree->found[i]].key);
  size_t kept = 0;
  uint32_t ties = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t node = tree->found[kept] = tree->found[i];
    const bool least = nodes[node].key <= key;
    kept += least;
    ties += least * nodes[node].ties;
  }

  uint32_t rank = variates_below(variates, ties);
  const size_t *found = tree->found;
  if (ties == kept) {
    found += rank;
    rank = 0;
  }
  for (; rank >= nodes[*found].ties; found++) rank -= nodes[*found].ties;
  size_t node = *found;
  while (node < tree->leaves) {
    const uint32_t on_left = nodes[2 * node].ties * (nodes[2 * node].key <= key);
    const bool right = rank >= on_left;
    rank -= right * on_left;
    node = 2 * node + right;
  }
  return (uint32_t)(node - tree->leaves);
}
