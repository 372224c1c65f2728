#include "support/index_map.h"

#include <string.h>

enum { FIRST_CAPACITY = 8 };

typedef struct IndexMapEntry {
  const unsigned char *key; /* NULL in a free entry */
  uint32_t size, hash;
  size_t index;
} Entry;

static uint64_t mix(uint64_t state, uint64_t word) {
  state = (state ^ word) * UINT64_C(0x9e3779b97f4a7c15);
  return state ^ state >> 32;
}

static uint32_t hash_of(const unsigned char *key, size_t size) {
  uint64_t state = size, word;
  for (; size >= sizeof word; size -= sizeof word, key += sizeof word) {
    memcpy(&word, key, sizeof word);
    state = mix(state, word);
  }
  for (word = 0; size; size--) word = word << 8 | key[size - 1];
  return (uint32_t)mix(mix(state, word), 0);
}

static Entry *probe(const IndexMap *map, const unsigned char *key, size_t size, uint32_t hash) {
  for (size_t at = hash;; at++) {
    Entry *const entry = &map->entries[at & (map->capacity - 1)];
    if (!entry->key) return entry;
    if (entry->hash == hash && entry->size == size && memcmp(entry->key, key, size) == 0)
      return entry;
  }
}

static void grow(IndexMap *map, Arena *arena) {
  const IndexMap old = *map;
  map->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
  map->entries = ARENA_NEW(arena, Entry, map->capacity);
  for (size_t i = 0; i < old.capacity; i++) {
    const Entry *const entry = &old.entries[i];
    if (entry->key) *probe(map, entry->key, entry->size, entry->hash) = *entry;
  }
}

size_t index_map_find(const IndexMap *map, const void *key, size_t size) {
  if (!map->count) return NO_INDEX;
  const Entry *const entry = probe(map, key, size, hash_of(key, size));
  return entry->key ? entry->index : NO_INDEX;
}

size_t index_map_add(IndexMap *map, Arena *arena, const void *key, size_t size, size_t index) {
  if (4 * map->count >= 3 * map->capacity) grow(map, arena);
  const uint32_t hash = hash_of(key, size);
  Entry *const entry = probe(map, key, size, hash);
  if (!entry->key) {
    *entry = (Entry){key, (uint32_t)size, hash, index};
    map->count++;
  }
  return entry->index;
}

size_t index_map_find_name(const IndexMap *map, const char *name) {
  return index_map_find(map, name, strlen(name));
}

size_t index_map_add_name(IndexMap *map, Arena *arena, const char *name, size_t index) {
  return index_map_add(map, arena, name, strlen(name), index);
}
