/* Tries the cheap bounds first, and lists the outcomes of draws only where those settle nothing. */
#include "solver/structure/overload.h"

#include "solver/structure/even_spread.h"
#include "solver/structure/gap.h"

#include <math.h>

/* What listing outcomes or sets may take, since stability comes before any limit is looked at. */
static const double MOST_SECONDS = 4, MOST_BYTES = 1.5e9, SECONDS_PER_TERM = 3e-7;

static bool is_affordable(ReductionSize size, const Cluster *cluster) {
  return size.edges <= (double)cluster->class_count ||
         (size.seconds <= MOST_SECONDS && size.bytes <= MOST_BYTES);
}

static Overload overload_of(const Graph *graph, const size_t *missing, Arena *arena) {
  Overload overload = {OVERLOAD_FOUND, .traffic = set_traffic(graph, missing, arena),
                       .capacity = set_capacity(graph, missing, arena)};
  for (size_t i = 0; i < graph->node_count; i++) {
    if (missing[i + 1] > missing[i]) continue;
    for (size_t j = 0; j < graph->nodes[i].range_count; j++)
      LIST_PUSH(arena, overload.servers, graph->nodes[i].servers[j]);
  }
  overload.servers.count = ranges_normalise(overload.servers.items, overload.servers.count);
  LIST_OF(Edge) confined = {0};
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    if (edge_can_lie_within(edge, missing)) LIST_PUSH(arena, confined, *edge);
  overload.classes =
      graph_classes(&(Graph){.edges = confined.items, .edge_count = confined.count}, arena);
  return overload;
}

/* Tries the first `count` unions of nodes, starting from all of them. */
static bool try_unions(const Graph *graph, uint64_t count, size_t *missing) {
  Arena scratch = {0};
  bool found = false;
  for (uint64_t absent = 0; absent < count && !found; absent++, arena_reset(&scratch)) {
    uint64_t bits = absent;
    for (size_t i = 0; i < graph->node_count; i++, bits /= 2)
      missing[i + 1] = missing[i] + (bits % 2 ? graph->nodes[i].count : 0);
    found = real_sign(set_gap(graph, missing, &scratch)) <= 0;
  }
  arena_free(&scratch);
  return found;
}

static Overload search(const Cluster *cluster, GraphOptions options, DrawBound bound, Arena *arena);

/* For a component that the flow left undecided. */
static Overload search_fully(const Cluster *cluster, const Graph *graph, size_t *missing,
                             Arena *arena) {
  if (try_unions(graph, 1, missing)) return overload_of(graph, missing, arena);
  const IndexList classes = graph_classes(graph, arena);
  const GraphOptions expanded = {SERVERS_MERGED, true, classes.items, classes.count};
  const ReductionSize size = reduction_size(cluster, expanded);
  const double unions = exp2((double)graph->node_count) - 1;
  const double seconds =
      unions * (double)(graph->node_count + 4 * graph->edge_count) * SECONDS_PER_TERM;
  if (size.seconds < seconds && is_affordable(size, cluster))
    return search(cluster, expanded, DRAWS_EXACT, arena);
  if (seconds > MOST_SECONDS) return (Overload){OVERLOAD_UNDECIDED};
  return try_unions(graph, (uint64_t)unions, missing) ? overload_of(graph, missing, arena)
                                                      : (Overload){OVERLOAD_NONE};
}

static Overload search_component(const Cluster *cluster, const Graph *graph, DrawBound bound,
                                 Arena *arena) {
  size_t *const missing = ARENA_NEW(arena, size_t, graph->node_count + 1);
  const OverloadVerdict verdict = graph->node_count > 1 ? graph_overload(graph, bound, missing)
                                  : real_sign(set_gap(graph, missing, arena)) <= 0 ? OVERLOAD_FOUND
                                                                                   : OVERLOAD_NONE;
  if (verdict == OVERLOAD_UNDECIDED && bound == DRAWS_EXACT)
    return search_fully(cluster, graph, missing, arena);
  return verdict == OVERLOAD_FOUND ? overload_of(graph, missing, arena) : (Overload){verdict};
}

static Overload search(const Cluster *cluster, GraphOptions options, DrawBound bound,
                       Arena *arena) {
  const Reduction reduction = reduce_cluster(cluster, options, arena);
  Overload worst = {OVERLOAD_NONE};
  for (size_t i = 0; i < reduction.component_count && worst.verdict != OVERLOAD_FOUND; i++) {
    const Overload overload = search_component(cluster, &reduction.components[i], bound, arena);
    if (overload.verdict != OVERLOAD_NONE) worst = overload;
  }
  return worst;
}

/* The cluster with `global` draws for its windows, or NULL if it has none. Notes the shortest
 * window on each pool. */
static const Cluster *without_windows(const Cluster *cluster, size_t *shortest, Arena *arena) {
  JobClass *classes = NULL;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    Draw *draws = NULL;
    for (size_t j = 0; j < job_class->draw_count; j++) {
      if (job_class->draws[j].kind == DRAW_GLOBAL) continue;
      if (!classes) classes = ARENA_COPY(arena, JobClass, cluster->classes, cluster->class_count);
      if (!draws) draws = ARENA_COPY(arena, Draw, job_class->draws, job_class->draw_count);
      draws[j].kind = DRAW_GLOBAL;
      classes[i].draws = draws;
      size_t *const least = &shortest[draws[j].pool];
      if (!*least || draws[j].size < *least) *least = draws[j].size;
    }
  }
  if (!classes) return NULL;
  Cluster *const relaxed = ARENA_COPY(arena, Cluster, cluster, 1);
  relaxed->classes = classes;
  return relaxed;
}

/* Whether the windows, like the draws that stood for them, lie within the servers always or never.
 */
static bool windows_agree(const Cluster *cluster, const size_t *shortest,
                          const RangeList *servers) {
  for (size_t i = 0; i < cluster->pool_count; i++) {
    const ServerRange pool = cluster->pools[i].servers;
    const size_t held = ranges_overlap(servers->items, servers->count, pool);
    if (shortest[i] && held >= shortest[i] && held < pool.count) return false;
  }
  return true;
}

static Overload search_cluster(const Cluster *cluster, Arena *arena) {
  const GraphOptions options = {0};
  size_t *const shortest = ARENA_NEW(arena, size_t, cluster->pool_count);
  const Cluster *const relaxed = without_windows(cluster, shortest, arena);
  if (!relaxed) return search(cluster, options, DRAWS_EXACT, arena);
  const Overload bound = search(relaxed, options, DRAWS_AS_WINDOWS, arena);
  if (bound.verdict == OVERLOAD_NONE ||
      (bound.verdict == OVERLOAD_FOUND && windows_agree(cluster, shortest, &bound.servers)))
    return bound;
  if (is_affordable(reduction_size(cluster, options), cluster))
    return search(cluster, options, DRAWS_EXACT, arena);
  const Reduction reduction = reduce_cluster(relaxed, options, arena);
  for (size_t i = 0; i < reduction.component_count; i++) {
    const Graph *const graph = &reduction.components[i];
    size_t *const missing = ARENA_NEW(arena, size_t, graph->node_count + 1);
    if (try_unions(graph, 1, missing)) return overload_of(graph, missing, arena);
  }
  return (Overload){OVERLOAD_UNDECIDED};
}

Overload cluster_overload(const Cluster *cluster, Arena *arena) {
  if (traffic_spreads_evenly(cluster)) return (Overload){OVERLOAD_NONE};
  Arena scratch = {0};
  Overload overload = search_cluster(cluster, &scratch);
  if (overload.verdict == OVERLOAD_FOUND) {
    RangeList *const servers = &overload.servers;
    IndexList *const classes = &overload.classes;
    servers->items =
        ARENA_COPY(arena, ServerRange, servers->items, servers->capacity = servers->count);
    classes->items = ARENA_COPY(arena, size_t, classes->items, classes->capacity = classes->count);
    overload.traffic = real_copy(arena, overload.traffic);
    overload.capacity = real_copy(arena, overload.capacity);
  }
  arena_free(&scratch);
  return overload;
}
