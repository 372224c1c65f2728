#include "solver/structure/outcomes.h"

#include <math.h>

/* One draw, as it runs through its outcomes. */
typedef struct {
  DrawKind kind;
  ServerRange pool;
  size_t size;
  size_t *picks; /* a window's start; or the servers drawn, or left out if those are fewer */
  size_t pick_count;
} Dial;

double binomial_estimate(size_t n, size_t k) {
  if (k > n - k) k = n - k;
  double value = 1;
  for (size_t i = 0; i < k && isfinite(value); i++)
    value = value * (double)(n - i) / (double)(i + 1);
  return value;
}

static bool holds_pool(const ServerRange *fixed, size_t count, const Pool *pool) {
  return ranges_overlap(fixed, count, pool->servers) == pool->servers.count;
}

static bool draw_matters(const Cluster *cluster, const JobClass *job_class, Draw draw) {
  return !holds_pool(job_class->fixed, job_class->fixed_count, &cluster->pools[draw.pool]);
}

bool draw_is_global(const Cluster *cluster, Draw draw) {
  return draw.kind == DRAW_GLOBAL ||
         (draw.kind == DRAW_RING && draw.size + 1 == cluster->pools[draw.pool].servers.count);
}

static bool is_expanded(const Cluster *cluster, const JobClass *job_class, Draw draw,
                        bool expand_global) {
  return (expand_global || !draw_is_global(cluster, draw)) &&
         draw_matters(cluster, job_class, draw);
}

static size_t picks_of(Draw draw, size_t servers) {
  if (draw.kind != DRAW_GLOBAL) return 1;
  return 2 * draw.size <= servers ? draw.size : servers - draw.size;
}

OutcomesSize outcomes_size(const Cluster *cluster, const JobClass *job_class, bool expand_global) {
  OutcomesSize size = {1, (double)job_class->fixed_count};
  for (size_t i = 0; i < job_class->draw_count; i++) {
    const Draw draw = job_class->draws[i];
    const size_t servers = cluster->pools[draw.pool].servers.count;
    if (!is_expanded(cluster, job_class, draw, expand_global)) continue;
    size.count *= draw.kind == DRAW_GLOBAL ? binomial_estimate(servers, draw.size)
                  : draw.kind == DRAW_RING ? (double)servers
                                           : (double)(servers - draw.size + 1);
    size.ranges += (double)picks_of(draw, servers) + 1;
  }
  return size;
}

static void dial_reset(Dial *dial) {
  for (size_t i = 0; i < dial->pick_count; i++) dial->picks[i] = i;
}

/* False once it has come full circle. */
static bool dial_turn(Dial *dial) {
  const size_t end = dial->pool.count - (dial->kind == DRAW_LINE ? dial->size - 1 : 0);
  for (size_t i = dial->pick_count; i--;) {
    if (dial->picks[i] + dial->pick_count - i == end) continue;
    dial->picks[i]++;
    while (++i < dial->pick_count) dial->picks[i] = dial->picks[i - 1] + 1;
    return true;
  }
  dial_reset(dial);
  return false;
}

/* Writes at most pick_count + 1 ranges, some perhaps empty. */
static ServerRange *dial_read(const Dial *dial, ServerRange *out) {
  const size_t base = dial->pool.first, servers = dial->pool.count;
  if (dial->kind != DRAW_GLOBAL) {
    const size_t start = dial->picks[0];
    const size_t wrapped = start + dial->size > servers ? start + dial->size - servers : 0;
    *out++ = (ServerRange){base, wrapped};
    *out++ = (ServerRange){base + start, dial->size - wrapped};
  } else if (dial->pick_count == dial->size) {
    for (size_t i = 0; i < dial->size; i++) *out++ = (ServerRange){base + dial->picks[i], 1};
  } else {
    for (size_t i = 0, start = 0; i <= dial->pick_count; i++) {
      const size_t end = i < dial->pick_count ? dial->picks[i] : servers;
      *out++ = (ServerRange){base + start, end - start};
      start = end + 1;
    }
  }
  return out;
}

static void keep_draws(DrawOutcome *outcome, const Cluster *cluster, const JobClass *job_class,
                       Arena *arena) {
  Draw *kept = NULL;
  for (size_t i = 0; i < job_class->draw_count; i++) {
    const Draw draw = job_class->draws[i];
    if (!draw_is_global(cluster, draw) ||
        holds_pool(outcome->fixed, outcome->fixed_count, &cluster->pools[draw.pool]))
      continue;
    if (!kept) kept = ARENA_NEW(arena, Draw, job_class->draw_count);
    kept[outcome->draw_count++] = draw;
  }
  outcome->draws = kept;
}

void outcomes_add(DrawOutcomes *out, const Cluster *cluster, const JobClass *job_class,
                  size_t class_index, bool expand_global, Arena *arena) {
  if (!job_class->draw_count) {
    LIST_PUSH(arena, *out, (DrawOutcome){class_index, 1, job_class->fixed, job_class->fixed_count});
    return;
  }
  Dial *const dials = ARENA_NEW(arena, Dial, job_class->draw_count);
  size_t dial_count = 0;
  for (size_t i = 0; i < job_class->draw_count; i++) {
    const Draw draw = job_class->draws[i];
    if (!is_expanded(cluster, job_class, draw, expand_global)) continue;
    const ServerRange pool = cluster->pools[draw.pool].servers;
    const size_t picks = picks_of(draw, pool.count);
    dials[dial_count] = (Dial){draw.kind, pool, draw.size, ARENA_NEW(arena, size_t, picks), picks};
    dial_reset(&dials[dial_count++]);
  }
  const OutcomesSize size = outcomes_size(cluster, job_class, expand_global);
  ServerRange *const ranges = ARENA_NEW(arena, ServerRange, (size_t)size.ranges);
  const size_t first = out->count;
  for (bool more = true; more;) {
    ServerRange *end = ranges;
    for (size_t i = 0; i < job_class->fixed_count; i++) *end++ = job_class->fixed[i];
    for (size_t i = 0; i < dial_count; i++) end = dial_read(&dials[i], end);
    const size_t count = ranges_normalise(ranges, (size_t)(end - ranges));
    DrawOutcome outcome = {class_index, 0, ARENA_COPY(arena, ServerRange, ranges, count), count};
    if (!expand_global) keep_draws(&outcome, cluster, job_class, arena);
    LIST_PUSH(arena, *out, outcome);
    more = false;
    for (size_t i = dial_count; i-- && !more;) more = dial_turn(&dials[i]);
  }
  for (size_t i = first; i < out->count; i++) out->items[i].one_in = out->count - first;
}
