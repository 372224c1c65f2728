#include "solver/structure/overload_text.h"

#include <string.h>

enum { MOST_NAMED = 4 };

/* As in "a, b and c", or "a, b, c and 7 more". */
static void add_list(Text *out, const char *const *names, size_t named, size_t others) {
  for (size_t i = 0; i < named; i++)
    text_printf(out, "%s`%s`", !i ? "" : i + 1 == named && !others ? " and " : ", ", names[i]);
  if (others) text_printf(out, " and %zu more", others);
}

static const char *piece_name(const Cluster *cluster, const Pool *pool, ServerRange piece,
                              Arena *arena) {
  if (piece.count == 1) return cluster_server_name(arena, cluster, piece.first);
  const size_t first = piece.first - pool->servers.first;
  return arena_printf(arena, "%s[%zu .. %zu]", pool->name, first + 1, first + piece.count);
}

static void add_servers(Text *out, const Cluster *cluster, const RangeList *servers, Arena *arena) {
  const char *names[MOST_NAMED];
  size_t named = 0, others = ranges_total(servers->items, servers->count);
  text_add(out, others == 1 ? "server " : "servers ");
  for (size_t i = 0; i < servers->count; i++)
    for (ServerRange rest = servers->items[i]; rest.count && named < MOST_NAMED;) {
      const Pool *const pool = &cluster->pools[cluster_pool_of(cluster, rest.first)];
      const ServerRange piece = {rest.first, ranges_overlap(&pool->servers, 1, rest)};
      names[named++] = piece_name(cluster, pool, piece, arena);
      others -= piece.count;
      rest = (ServerRange){range_end(piece), rest.count - piece.count};
    }
  add_list(out, names, named, others);
}

static void add_classes(Text *out, const Cluster *cluster, const IndexList *classes) {
  const char *names[MOST_NAMED];
  const size_t named = classes->count < MOST_NAMED ? classes->count : MOST_NAMED;
  for (size_t i = 0; i < named; i++) names[i] = cluster->classes[classes->items[i]].name;
  text_add(out, named == 1 ? "class " : "classes ");
  add_list(out, names, named, classes->count - named);
}

static void add_comparison(Text *out, const Model *model, const Overload *overload, bool plural,
                           Arena *arena) {
  const char *const whose = plural ? "their" : "its";
  const Real excess = real_sub(exact_calculator(arena), overload->traffic, overload->capacity);
  const char *const capacity = model_rate_text(arena, model, overload->capacity);
  if (real_is_zero(excess))
    text_printf(out, ", which is exactly %s capacity", whose);
  else if (strcmp(capacity, model_rate_text(arena, model, overload->traffic)) == 0)
    text_printf(out, ", which passes %s capacity by %s", whose,
                model_rate_text(arena, model, excess));
  else
    text_printf(out, ", against a capacity of %s", capacity);
}

Stability overload_stability(const Model *model, const Overload *overload, bool each,
                             Arena *arena) {
  const RangeList *const servers = &overload->servers;
  const bool several = ranges_total(servers->items, servers->count) > 1;
  Text reason = {0};
  add_classes(&reason, &model->cluster, &overload->classes);
  text_printf(&reason, " %s a traffic of %s %s", overload->classes.count == 1 ? "brings" : "bring",
              model_rate_text(arena, model, overload->traffic),
              !each     ? "that only "
              : several ? "to each of "
                        : "to ");
  add_servers(&reason, &model->cluster, servers, arena);
  if (!each) text_add(&reason, " can serve");
  add_comparison(&reason, model, overload, several && !each, arena);
  return (Stability){
      STABILITY_UNSTABLE,
      text_finish(&reason, arena),
      each ? "under `random` a busy server gets no help: each needs a rate above its own traffic"
           : "the traffic (arrivals times mean size) must be below the capacity: lower it, add "
             "capacity, or assign more servers",
      {servers->items, servers->count, servers->capacity},
      overload->classes};
}
