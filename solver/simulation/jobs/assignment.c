#include "solver/simulation/jobs/assignment.h"

#include <stdlib.h>

enum { FEW = 8 }; /* up to here, comparing each with each is quickest */

static bool draws_may_overlap(const Cluster *cluster, const JobClass *job_class) {
  if (job_class->draw_count > FEW) return true;
  for (size_t d = 0; d < job_class->draw_count; d++) {
    const ServerRange pool = cluster->pools[job_class->draws[d].pool].servers;
    for (size_t e = 0; e < d; e++)
      if (job_class->draws[e].pool == job_class->draws[d].pool) return true;
    for (size_t r = 0; r < job_class->fixed_count; r++) {
      const ServerRange fixed = job_class->fixed[r];
      if (fixed.first < pool.first + pool.count && pool.first < fixed.first + fixed.count)
        return true;
    }
  }
  return false;
}

static UnitSet numbered(UnitRange *ranges, size_t count) {
  uint32_t before = 0;
  for (size_t r = 0; r < count; r++) {
    ranges[r].before = before;
    before += ranges[r].count;
  }
  return (UnitSet){ranges, count};
}

Assignment assignment_make(const Cluster *cluster, const JobClass *job_class, const Units *units,
                           Arena *arena) {
  UnitRange *const fixed = ARENA_NEW(arena, UnitRange, job_class->fixed_count);
  for (size_t r = 0; r < job_class->fixed_count; r++) {
    const ServerRange servers = job_class->fixed[r];
    fixed[r].first = units->unit_of[servers.first];
    fixed[r].count = units->unit_of[servers.first + servers.count - 1] - fixed[r].first + 1;
  }
  UnitDraw *const draws = ARENA_NEW(arena, UnitDraw, job_class->draw_count);
  size_t most_ranges = job_class->fixed_count;
  for (size_t d = 0; d < job_class->draw_count; d++) {
    const Draw *const draw = &job_class->draws[d];
    const ServerRange pool = cluster->pools[draw->pool].servers;
    draws[d] = (UnitDraw){draw->kind, units->unit_of[pool.first], (uint32_t)pool.count,
                          (uint32_t)draw->size};
    most_ranges += draw->kind == DRAW_GLOBAL ? draw->size : 2;
  }
  Assignment assignment = {numbered(fixed, job_class->fixed_count), draws, job_class->draw_count,
                           draws_may_overlap(cluster, job_class), most_ranges};
  /* One of the servers of a uniform draw is one of its pool, except near the ends of a line. */
  if (cluster->discipline == DISCIPLINE_RANDOM && job_class->fixed_count == 0 &&
      job_class->draw_count == 1 && draws->kind != DRAW_LINE) {
    const UnitRange pool = {draws->first, draws->among};
    assignment =
        (Assignment){.fixed = {ARENA_COPY(arena, UnitRange, &pool, 1), 1}, .most_ranges = 1};
  }
  return assignment;
}

/* Floyd's method: one random number for each unit drawn. */
static size_t draw_global(const UnitDraw *draw, Variates *variates, bool *taken, UnitRange *out) {
  for (uint32_t k = 0; k < draw->size; k++) {
    const uint32_t last = draw->among - draw->size + k;
    uint32_t unit = draw->first + variates_below(variates, last + 1);
    bool repeats = draw->size > FEW && taken[unit];
    for (uint32_t j = 0; draw->size <= FEW && j < k; j++) repeats |= out[j].first == unit;
    unit += repeats * (draw->first + last - unit);
    if (draw->size > FEW) taken[unit] = true;
    out[k] = (UnitRange){unit, 1};
  }
  for (uint32_t k = 0; draw->size > FEW && k < draw->size; k++) taken[out[k].first] = false;
  return draw->size;
}

static size_t draw_neighbours(const UnitDraw *draw, Variates *variates, UnitRange *out) {
  const uint32_t starts = draw->kind == DRAW_LINE ? draw->among - draw->size + 1 : draw->among;
  const uint32_t start = variates_below(variates, starts), room = draw->among - start;
  out[0] = (UnitRange){draw->first + start, draw->size < room ? draw->size : room};
  if (draw->size <= room) return 1;
  out[1] = (UnitRange){draw->first, draw->size - room};
  return 2;
}

static int compare_ranges(const void *left, const void *right) {
  const uint32_t a = ((const UnitRange *)left)->first, b = ((const UnitRange *)right)->first;
  return (a > b) - (a < b);
}

static size_t unite(UnitRange *ranges, size_t count) {
  qsort(ranges, count, sizeof *ranges, compare_ranges);
  UnitRange *last = ranges;
  for (size_t r = 1; r < count; r++) {
    const uint32_t end = ranges[r].first + ranges[r].count;
    if (ranges[r].first > last->first + last->count)
      *++last = ranges[r];
    else if (end > last->first + last->count)
      last->count = end - last->first;
  }
  return (size_t)(last - ranges) + 1;
}

UnitSet assignment_draw(const Assignment *assignment, Variates *variates, const Drawing *drawing) {
  UnitRange *const ranges = drawing->ranges;
  size_t count = 0;
  for (; count < assignment->fixed.count; count++) ranges[count] = assignment->fixed.ranges[count];
  for (size_t d = 0; d < assignment->draw_count; d++) {
    const UnitDraw *const draw = &assignment->draws[d];
    count += draw->kind == DRAW_GLOBAL ? draw_global(draw, variates, drawing->taken, ranges + count)
                                       : draw_neighbours(draw, variates, ranges + count);
  }
  return numbered(ranges, assignment->may_overlap ? unite(ranges, count) : count);
}
