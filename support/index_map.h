/* A hash table from strings, or any runs of bytes, to indices. Zeroed, it is empty. */
#pragma once

#include "support/arena.h"

#include <stdint.h>

#define NO_INDEX SIZE_MAX

typedef struct {
  struct IndexMapEntry *entries;
  size_t count, capacity;
} IndexMap;

/* NO_INDEX when the key is absent. */
size_t index_map_find(const IndexMap *map, const void *key, size_t size);
size_t index_map_find_name(const IndexMap *map, const char *name);

/* Returns the key's index: `index` if the key is new. The key is not copied, so it must last. */
size_t index_map_add(IndexMap *map, Arena *arena, const void *key, size_t size, size_t index);
size_t index_map_add_name(IndexMap *map, Arena *arena, const char *name, size_t index);
