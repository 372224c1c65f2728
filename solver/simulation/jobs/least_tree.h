/* Finds the unit with the least key in a set, ties at random. A narrow range is scanned; a wide one
 * is looked up in a tree, in logarithmic time. */
#pragma once

#include "solver/simulation/jobs/assignment.h"

enum { WIDEST_SCAN = 32 };

typedef struct {
  double key;
  uint32_t ties; /* the units below with that key */
} Least;

typedef struct {
  Least *nodes; /* unit i is nodes[leaves + i] */
  size_t leaves;
  bool indexed;  /* some range is wide, so the inner nodes are kept */
  size_t *found; /* scratch */
} LeastTree;

/* With every key 0. */
LeastTree least_tree_make(size_t units, size_t most_ranges, bool indexed, Arena *arena);
void least_tree_shift(LeastTree *tree, double origin);
void least_tree_mend(LeastTree *tree, size_t unit);
uint32_t least_tree_pick(const LeastTree *tree, UnitSet set, Variates *variates);

static inline void least_tree_set(LeastTree *tree, size_t unit, double key) {
  tree->nodes[tree->leaves + unit].key = key;
  if (tree->indexed) least_tree_mend(tree, unit);
}
