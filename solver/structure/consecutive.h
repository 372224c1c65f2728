/* The consecutive-ones problem: an order of the items in which each of some sets is an interval. */
#pragma once

#include "support/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  const uint32_t *items; /* distinct */
  size_t count;
} ItemSet;

/* Writes the item at each position, or returns false if there is no such order. For sets of total
 * size m it takes O(m log item_count) steps. */
bool consecutive_order(const ItemSet *sets, size_t set_count, size_t item_count, size_t *order);
