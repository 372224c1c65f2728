/* The units that one job may use. */
#pragma once

#include "solver/simulation/jobs/cluster_units.h"
#include "solver/simulation/jobs/variates.h"

typedef struct {
  uint32_t first, count;
  uint32_t before; /* the units of the earlier ranges of its set */
} UnitRange;

/* Ranges that do not overlap. */
typedef struct {
  const UnitRange *ranges;
  size_t count;
} UnitSet;

typedef struct {
  DrawKind kind;
  uint32_t first, among, size;
} UnitDraw;

typedef struct {
  UnitSet fixed;
  const UnitDraw *draws;
  size_t draw_count;
  bool may_overlap;
  size_t most_ranges;
} Assignment;

Assignment assignment_make(const Cluster *cluster, const JobClass *job_class, const Units *units,
                           Arena *arena);

/* Room for one job's set. */
typedef struct {
  UnitRange *ranges;
  bool *taken; /* for each unit; all false between jobs */
} Drawing;

UnitSet assignment_draw(const Assignment *assignment, Variates *variates, const Drawing *drawing);

/* The set lasts until the next call. */
static inline UnitSet assignment_next(const Assignment *assignment, Variates *variates,
                                      const Drawing *drawing) {
  return assignment->draw_count == 0 ? assignment->fixed
                                     : assignment_draw(assignment, variates, drawing);
}

/* Each with the same chance. */
static inline uint32_t unit_set_pick(UnitSet set, Variates *variates) {
  const UnitRange *range = set.ranges;
  const uint32_t rank =
      variates_below(variates, range[set.count - 1].before + range[set.count - 1].count);
  for (size_t left = set.count; left > 1; left -= left / 2)
    range += range[left / 2].before <= rank ? left / 2 : 0;
  return range->first + (rank - range->before);
}
