/* How classes, servers, pools and draws are labelled. */
#include "compiler/ir_text.h"
#include "runtime/output/graph/sketch.h"
#include "solver/structure/ranges.h"

#include <inttypes.h>

Glyph class_glyph(const Sketch *sketch, size_t index) {
  Arena *const arena = sketch->arena;
  const JobClass *const job_class = &sketch->model->cluster.classes[index];
  const char *label = arena_printf(arena, "%s\nλ = %s", job_class->name,
                                   model_rate_text(arena, sketch->model, job_class->arrivals));
  if (job_class->size.kind != DISTRIBUTION_EXPONENTIAL ||
      real_compare(job_class->size.mean, real_integer(1)) != 0)
    label = arena_printf(arena, "%s\n%s", label,
                         distribution_text(arena, sketch->model, &job_class->size, false));
  return (Glyph){GLYPH_CLASS, label, .overloaded = part_is_overloaded(sketch, index),
                 .has_part = true, .part = {PART_CLASS, index}};
}

static const char *rates_text(const Sketch *sketch, const Pool *pool, size_t first, size_t count) {
  Real least = pool_rate(pool, first), most = least;
  for (size_t i = first + 1; i < first + count && !pool->uniform; i++) {
    if (real_compare(pool->rates[i], least) < 0) least = pool->rates[i];
    if (real_compare(pool->rates[i], most) > 0) most = pool->rates[i];
  }
  const char *const low = model_rate_text(sketch->arena, sketch->model, least);
  if (real_compare(least, most) == 0) return low;
  return arena_printf(sketch->arena, "%s to %s", low,
                      model_rate_text(sketch->arena, sketch->model, most));
}

Glyph servers_glyph(const Sketch *sketch, ServerRange servers) {
  Arena *const arena = sketch->arena;
  const Cluster *const cluster = &sketch->model->cluster;
  const size_t index = cluster_pool_of(cluster, servers.first);
  const Pool *const pool = &cluster->pools[index];
  const size_t first = servers.first - pool->servers.first;
  const char *const rates = rates_text(sketch, pool, first, servers.count);
  const Stability *const stability = &sketch->stability;
  Glyph glyph = {GLYPH_SERVER, .has_part = true, .part = {PART_SERVER, servers.first},
                 .overloaded = ranges_overlap(stability->servers.items, stability->servers.count,
                                              servers) > 0};
  if (servers.count == 1) {
    glyph.label = arena_printf(arena, "%s\nμ = %s",
                               cluster_server_name(arena, cluster, servers.first), rates);
    return glyph;
  }
  glyph.kind = GLYPH_SERVERS;
  glyph.label = arena_printf(arena, "%s[%zu .. %zu]\n%zu servers\nμ = %s", pool->name, first + 1,
                             first + servers.count, servers.count, rates);
  glyph.has_part = servers.count == pool->servers.count;
  glyph.part = (Part){PART_POOL, index};
  return glyph;
}

const char *pool_label(const Sketch *sketch, const Pool *pool) {
  const char *const label = arena_printf(sketch->arena, "pool %s", pool->name);
  if (pool->capacity == UNLIMITED) return label;
  return arena_printf(sketch->arena, "%s, capacity %" PRId64, label, pool->capacity);
}

const char *draw_label(const Sketch *sketch, Draw draw) {
  const size_t among = sketch->model->cluster.pools[draw.pool].servers.count;
  if (draw.kind == DRAW_GLOBAL)
    return arena_printf(sketch->arena, "any %zu of %zu", draw.size, among);
  return arena_printf(sketch->arena, "any %zu neighbours\non a %s of %zu", draw.size,
                      DRAW_NAMES[draw.kind], among);
}
