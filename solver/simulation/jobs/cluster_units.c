#include "solver/simulation/jobs/cluster_units.h"

#include "solver/simulation/quotient.h"

#include <stdlib.h>
#include <string.h>

typedef enum { BORDER_NONE, BORDER_OF_UNIT, BORDER_OF_SECTION } Border;

/* The least of independent copies is one faster copy only if they are exponential. */
static bool servers_merge(const Problem *problem) {
  const Cluster *const cluster = &problem->model->cluster;
  if (problem->sampling.trace || discipline_has_one_server(cluster->discipline)) return false;
  for (size_t c = 0; cluster->discipline == DISCIPLINE_REDUNDANCY && c < cluster->class_count; c++)
    if (cluster->classes[c].size.kind != DISTRIBUTION_EXPONENTIAL) return false;
  return true;
}

static bool *drawn_pools(const Cluster *cluster) {
  bool *const drawn = MEMORY_NEW(bool, cluster->pool_count);
  for (size_t c = 0; c < cluster->class_count; c++)
    for (size_t d = 0; d < cluster->classes[c].draw_count; d++)
      drawn[cluster->classes[c].draws[d].pool] = true;
  return drawn;
}

size_t units_bound(const Problem *problem) {
  const Cluster *const cluster = &problem->model->cluster;
  if (!servers_merge(problem)) return cluster->server_count;
  bool *const drawn = drawn_pools(cluster);
  size_t count = 0;
  for (size_t p = 0; p < cluster->pool_count; p++)
    count += drawn[p] ? cluster->pools[p].servers.count : 1;
  free(drawn);
  for (size_t c = 0; c < cluster->class_count; c++) count += 2 * cluster->classes[c].fixed_count;
  for (size_t q = 0; q < problem->question_count; q++)
    count += problem->questions[q].part.kind == PART_SERVER ? 2 : 0;
  return count < cluster->server_count ? count : cluster->server_count;
}

/* What begins at each server. */
static uint8_t *find_borders(const Problem *problem) {
  const Cluster *const cluster = &problem->model->cluster;
  uint8_t *const borders = MEMORY_NEW(uint8_t, cluster->server_count + 1);
  for (size_t c = 0; c < cluster->class_count; c++)
    for (size_t r = 0; r < cluster->classes[c].fixed_count; r++) {
      const ServerRange range = cluster->classes[c].fixed[r];
      borders[range.first] = borders[range.first + range.count] = BORDER_OF_UNIT;
    }
  const bool merge = servers_merge(problem);
  bool *const drawn = drawn_pools(cluster);
  for (size_t p = 0; p < cluster->pool_count; p++) {
    const ServerRange range = cluster->pools[p].servers;
    if (!merge || drawn[p]) memset(borders + range.first, BORDER_OF_UNIT, range.count);
    borders[range.first] = BORDER_OF_SECTION;
  }
  free(drawn);
  for (size_t q = 0; q < problem->question_count; q++) {
    const Part part = problem->questions[q].part;
    if (part.kind == PART_SERVER) borders[part.index] = borders[part.index + 1] = BORDER_OF_SECTION;
  }
  return borders;
}

Units units_make(const Problem *problem, Real fastest_rate, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  uint8_t *const borders = find_borders(problem);
  size_t unit_count = 0, section_count = 0;
  for (size_t s = 0; s < cluster->server_count; s++) {
    unit_count += borders[s] != BORDER_NONE;
    section_count += borders[s] == BORDER_OF_SECTION;
  }
  Unit *const units = ARENA_NEW(arena, Unit, unit_count);
  Section *const sections = ARENA_NEW(arena, Section, section_count);
  uint32_t *const unit_of = ARENA_NEW(arena, uint32_t, cluster->server_count);
  uint32_t next_unit = 0, next_section = 0;
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++) {
    double speed = 0;
    for (size_t k = 0, s = pool->servers.first; k < pool->servers.count; k++, s++) {
      if (k == 0 || !pool->uniform) speed = quotient_to_double(pool->rates[k], fastest_rate);
      if (borders[s] == BORDER_OF_SECTION)
        sections[next_section++] = (Section){.first = next_unit, .capacity = pool->capacity};
      if (borders[s] != BORDER_NONE) {
        units[next_unit++].section = next_section - 1;
        sections[next_section - 1].count++;
      }
      unit_of[s] = next_unit - 1;
      units[next_unit - 1].speed += speed;
      units[next_unit - 1].servers++;
      sections[next_section - 1].speed += speed;
    }
  }
  free(borders);
  return (Units){units, sections, unit_count, section_count, unit_of};
}
