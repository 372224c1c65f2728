/* Many classes or queues may share one long `empirical` list, which is then gone through once. */
#pragma once

#include "compiler/ir.h"
#include "support/index_map.h"

/* The place that was offered when this law's points were first seen. */
static inline size_t shared_points_place(IndexMap *seen, Arena *arena, const Distribution *law,
                                         size_t offered) {
  const uintptr_t key[] = {(uintptr_t)law->points, law->point_count};
  const size_t place = index_map_find(seen, key, sizeof key);
  if (place != NO_INDEX) return place;
  return index_map_add(seen, arena, ARENA_COPY(arena, uintptr_t, key, COUNT_OF(key)), sizeof key,
                       offered);
}
