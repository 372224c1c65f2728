#include "solver/structure/stability.h"

#include "compiler/real_text.h"
#include "solver/numeric/moments.h"

enum { UNUSED_PRECISION = 64 }; /* every number here is exact */

/* Every law has a finite mean, so a job that need not wait for ever leaves in finite mean time. */
static bool limits_itself(const Queue *queue) {
  return queue->capacity != UNLIMITED || queue->population != UNLIMITED ||
         queue->servers == UNLIMITED || queue->impatient || real_is_zero(queue->arrivals);
}

/* A load of exactly 1 is too much, unless nothing is left to chance. */
static Real servers_needed(Calculator calculator, const Queue *queue, Real traffic) {
  const bool clockwork =
      distribution_is_constant(&queue->interarrival) && distribution_is_constant(&queue->service);
  if (clockwork && real_is_integer(traffic)) return traffic;
  return real_add(calculator, real_floor(calculator, traffic), real_integer(1));
}

static const char *count_text(Arena *arena, Real count) {
  if (!real_is_int64(count)) return real_brief(arena, count);
  return arena_printf(arena, "%lld", (long long)count.fraction.numerator);
}

Stability queue_stability(const Model *model, Arena *arena) {
  const Queue *const queue = &model->queue;
  if (limits_itself(queue)) return (Stability){.verdict = STABILITY_STABLE};

  const Calculator calculator = {arena, UNUSED_PRECISION};
  const Real servers = real_integer(queue->servers);
  const Real traffic = real_mul(calculator, queue->arrivals, queue->service.mean);
  const Real needed = servers_needed(calculator, queue, traffic);
  if (real_compare(servers, needed) >= 0) return (Stability){.verdict = STABILITY_STABLE};

  const Real capacity = real_div(calculator, servers, queue->service.mean);
  return (Stability){
      .verdict = STABILITY_UNSTABLE,
      .reason = arena_printf(
          arena, "jobs arrive at %s and its %s at most %s (load %s); %s servers are needed",
          model_rate_text(arena, model, queue->arrivals),
          queue->servers == 1
              ? "server finishes"
              : arena_printf(arena, "%s servers finish", count_text(arena, servers)),
          model_rate_text(arena, model, capacity),
          real_brief(arena, real_div(calculator, traffic, servers)), count_text(arena, needed)),
      .help = arena_printf(arena, "set `servers = %s`, or give it a `capacity` or a `patience`",
                           count_text(arena, needed)),
  };
}
