/* A network as its queues and routes. */
#include "compiler/ir_text.h"
#include "compiler/real_text.h"
#include "runtime/output/graph/sketch.h"

#include <inttypes.h>

enum { MOST_QUEUES = 40, QUEUES_WHEN_TOO_MANY = 8, MOST_ROUTES = 200 };

static const char *share_text(Arena *arena, Real share) {
  const Real percent = real_mul((Calculator){arena, GMP_NUMB_BITS}, share, real_integer(100));
  return arena_printf(arena, "%s%%", real_brief(arena, percent));
}

/* Returns each queue's glyph; those left out share the last. The overloaded are always shown. */
static const size_t *add_queues(Sketch *sketch, const Network *network) {
  Arena *const arena = sketch->arena;
  size_t *const glyphs = ARENA_NEW(arena, size_t, network->queue_count), hidden = 0;
  for (size_t i = 0; i < network->queue_count; i++) {
    const Queue *const queue = &network->queues[i];
    const bool overloaded = part_is_overloaded(sketch, i);
    glyphs[i] = NO_INDEX;
    if (network->queue_count > MOST_QUEUES && i >= QUEUES_WHEN_TOO_MANY &&
        !(overloaded && sketch->glyphs.count < MOST_QUEUES)) {
      hidden++;
      continue;
    }
    const char *label = arena_printf(arena, "%s\n%s", queue->name,
                                     queue_summary(arena, sketch->model, queue, "\n"));
    /* Links that fan out from one hub would cross each other's labels. */
    if (network->has_visits)
      label = arena_printf(arena, "%s\nvisits = %s", label, real_brief(arena, queue->visits));
    glyphs[i] = sketch_add(sketch, (Glyph){GLYPH_SERVER, label, .overloaded = overloaded,
                                           .has_part = true, .part = {PART_QUEUE, i}});
  }
  if (hidden)
    sketch_add(sketch, (Glyph){GLYPH_SERVERS, arena_printf(arena, "%zu more queues", hidden)});
  for (size_t i = 0; i < network->queue_count; i++)
    if (glyphs[i] == NO_INDEX) glyphs[i] = sketch->glyphs.count - 1;
  return glyphs;
}

static bool is_linked(const Sketch *sketch, size_t from, size_t to) {
  for (size_t i = 0; i < sketch->links.count; i++)
    if (sketch->links.items[i].from == from && sketch->links.items[i].to == to) return true;
  return false;
}

static bool is_queue(const Sketch *sketch, size_t glyph) {
  return sketch->glyphs.items[glyph].kind == GLYPH_SERVER;
}

static void add_routes(Sketch *sketch, const Network *network, const size_t *glyphs) {
  for (size_t i = 0; i < network->route_count; i++) {
    const Route *const route = &network->routes[i];
    const size_t from = glyphs[route->from], to = glyphs[route->to];
    if (sketch->links.count >= MOST_ROUTES) {
      sketch_caption(sketch, arena_printf(sketch->arena, "%zu more routes are not shown",
                                          network->route_count - i));
      return;
    }
    if (is_queue(sketch, from) && is_queue(sketch, to))
      sketch_link(sketch, from, to, LINK_PLAIN, share_text(sketch->arena, route->share));
    else if (from != to && !is_linked(sketch, from, to))
      sketch_link(sketch, from, to, LINK_CHANCE, NULL);
  }
}

static void add_entries_and_exits(Sketch *sketch, const Network *network, const size_t *glyphs) {
  const Calculator calculator = {sketch->arena, GMP_NUMB_BITS};
  const Glyph outside = {GLYPH_OUTSIDE, ""};
  for (size_t i = 0, route = 0; i < network->queue_count; i++) {
    Real leaving = real_integer(1);
    for (; route < network->route_count && network->routes[route].from == i; route++)
      leaving = real_sub(calculator, leaving, network->routes[route].share);
    if (!is_queue(sketch, glyphs[i])) continue;
    const Real arrivals = network->queues[i].arrivals;
    if (!real_is_zero(arrivals))
      sketch_link(sketch, sketch_add(sketch, outside), glyphs[i], LINK_PLAIN,
                  arena_printf(sketch->arena, "λ = %s",
                               model_rate_text(sketch->arena, sketch->model, arrivals)));
    if (!real_is_zero(leaving))
      sketch_link(sketch, glyphs[i], sketch_add(sketch, outside), LINK_PLAIN,
                  share_text(sketch->arena, leaving));
  }
}

static void add_visits(Sketch *sketch, const Network *network, const size_t *glyphs) {
  const size_t hub = sketch_add(sketch, (Glyph){GLYPH_DRAW, "each cycle"});
  for (size_t i = 0; i < network->queue_count; i++)
    if (!is_linked(sketch, hub, glyphs[i])) sketch_link(sketch, hub, glyphs[i], LINK_CHANCE, NULL);
}

void sketch_network(Sketch *sketch) {
  const Network *const network = &sketch->model->network;
  sketch->sideways = true;
  if (network->population != UNLIMITED)
    sketch_caption(
        sketch, arena_printf(sketch->arena, "closed, with %" PRId64 " jobs", network->population));
  const size_t *const glyphs = add_queues(sketch, network);
  add_routes(sketch, network, glyphs);
  if (network->has_visits)
    add_visits(sketch, network, glyphs);
  else
    add_entries_and_exits(sketch, network, glyphs);
}
