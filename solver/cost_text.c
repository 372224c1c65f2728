#include "solver/planner.h"

#include <math.h>

typedef struct {
  const char *name;
  double size;
} Unit;

static const Unit TIMES[] = {{"us", 1e-6}, {"ms", 1e-3},    {"s", 1},           {"min", 60},
                             {"h", 3600},  {"days", 86400}, {"years", 31557600}};
static const Unit SIZES[] = {{"KiB", 0x1p10}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40}};

static const char *in_units(Arena *arena, double amount, const Unit *units, size_t count) {
  const Unit *unit = units;
  while (unit < units + count - 1 && !(amount < unit[1].size)) unit++;
  const double scaled = amount / unit->size;
  if (!(scaled < 1e300)) return arena_printf(arena, "1e300 %s or more", unit->name);
  return arena_printf(arena, scaled >= 99.5 && scaled < 1e4 ? "%.0f %s" : "%.2g %s", scaled,
                      unit->name);
}

const char *cost_text(Arena *arena, Cost cost) {
  return arena_printf(arena, "%s and %s",
                      in_units(arena, fmax(cost.seconds, TIMES[0].size), TIMES, COUNT_OF(TIMES)),
                      in_units(arena, fmax(cost.bytes, SIZES[0].size), SIZES, COUNT_OF(SIZES)));
}

const char *limit_text(Arena *arena, Cost cost, Cost limit) {
  if (cost.seconds <= limit.seconds)
    return arena_printf(arena, "memory limit of %s",
                        in_units(arena, limit.bytes, SIZES, COUNT_OF(SIZES)));
  return arena_printf(arena, "time limit of %s",
                      in_units(arena, limit.seconds, TIMES, COUNT_OF(TIMES)));
}
