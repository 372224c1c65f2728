/* A cluster's servers as the engine holds them. Where jobs occupy all of their servers at once,
 * neighbours that no class tells apart are always free together, and act as one faster unit. Else
 * a unit is a server. */
#pragma once

#include "solver/problem.h"

typedef struct {
  double speed; /* of its servers together; the fastest server has 1 */
  uint32_t servers;
  uint32_t section;
} Unit;

/* A run of units in one pool that no question tells apart. */
typedef struct {
  uint32_t first, count;
  double speed;
  int64_t capacity; /* of each server */
} Section;

typedef struct {
  const Unit *units;
  const Section *sections;
  size_t unit_count, section_count;
  const uint32_t *unit_of; /* each server */
} Units;

Units units_make(const Problem *problem, Real fastest_rate, Arena *arena);
/* No fewer than units_make would give, in time that does not grow with the servers. */
size_t units_bound(const Problem *problem);
