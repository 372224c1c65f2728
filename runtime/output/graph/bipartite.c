/* A cluster as its assignment graph: classes above, servers below in their pools. */
#include "runtime/output/graph/sketch.h"
#include "solver/structure/ranges.h"

#include <stdlib.h>

enum {
  MOST_CLASSES = 72,
  CLASSES_WHEN_TOO_MANY = 8,
  MOST_POOLS = 32,
  MOST_SERVER_BOXES = 32,
  MOST_DRAWN_SERVERS = 8, /* a draw links to each, so more are put in one box */
  MOST_DRAWS = 4,
};

typedef struct {
  Sketch *sketch;
  const Cluster *cluster;
  IndexList classes; /* those shown */
  RangeList boxes;   /* the servers of each glyph from `first_box` on */
  size_t first_box;
} Bipartite;

/* The overloaded come first, so that they are never the ones left out. */
static void choose_classes(Bipartite *graph) {
  const size_t count = graph->cluster->class_count;
  const size_t room = count <= MOST_CLASSES ? count : CLASSES_WHEN_TOO_MANY;
  for (int overloaded = 1; overloaded >= 0; overloaded--)
    for (size_t i = 0; i < count && graph->classes.count < room; i++)
      if (part_is_overloaded(graph->sketch, i) == overloaded)
        LIST_PUSH(graph->sketch->arena, graph->classes, i);
}

static void add_cut(Arena *arena, IndexList *cuts, ServerRange pool, ServerRange run) {
  const size_t ends[] = {run.first, range_end(run)};
  for (size_t i = 0; i < COUNT_OF(ends); i++)
    if (ends[i] > pool.first && ends[i] < range_end(pool)) LIST_PUSH(arena, *cuts, ends[i]);
}

/* Where a box of the pool must end: after each server, or where the classes shown differ. */
static IndexList cuts_of(const Bipartite *graph, size_t pool) {
  Arena *const arena = graph->sketch->arena;
  const ServerRange servers = graph->cluster->pools[pool].servers;
  IndexList cuts = {0};
  bool drawn = false;
  for (size_t i = 0; i < graph->classes.count; i++) {
    const JobClass *const job_class = &graph->cluster->classes[graph->classes.items[i]];
    for (size_t k = 0; k < job_class->fixed_count; k++)
      add_cut(arena, &cuts, servers, job_class->fixed[k]);
    for (size_t k = 0; k < job_class->draw_count; k++) drawn |= job_class->draws[k].pool == pool;
  }
  const Stability *const stability = &graph->sketch->stability;
  for (size_t k = 0; k < stability->servers.count; k++)
    add_cut(arena, &cuts, servers, stability->servers.items[k]);
  const size_t most = cuts.count && !drawn ? MOST_SERVER_BOXES : MOST_DRAWN_SERVERS;
  const bool apart =
      servers.count <= most && graph->cluster->server_count <= 2 * (size_t)MOST_SERVER_BOXES;
  for (size_t k = 1; apart && k < servers.count; k++) LIST_PUSH(arena, cuts, servers.first + k);
  LIST_PUSH(arena, cuts, range_end(servers));
  qsort(cuts.items, cuts.count, sizeof(size_t), compare_indices);
  return cuts;
}

static void add_pool(Bipartite *graph, size_t index) {
  Sketch *const sketch = graph->sketch;
  const Pool *const pool = &graph->cluster->pools[index];
  const IndexList cuts = cuts_of(graph, index);
  const char *const group =
      pool->servers.count > 1 || pool->capacity != UNLIMITED ? pool_label(sketch, pool) : NULL;
  for (size_t i = 0, first = pool->servers.first; first < range_end(pool->servers); i++) {
    const bool mixed =
        graph->boxes.count >= MOST_SERVER_BOXES && pool->servers.count > MOST_SERVER_BOXES;
    const ServerRange box = {first, (mixed ? range_end(pool->servers) : cuts.items[i]) - first};
    if (!box.count) continue;
    Glyph glyph = servers_glyph(sketch, box);
    glyph.group = group;
    if (!glyph.has_part && !mixed && pool->uniform &&
        graph->classes.count == graph->cluster->class_count) {
      /* Its servers are alike, so the first speaks for all. */
      glyph.has_part = true;
      glyph.part = (Part){PART_SERVER, first};
    }
    sketch_add(sketch, glyph);
    LIST_PUSH(sketch->arena, graph->boxes, box);
    first += box.count;
  }
}

static void link_servers(const Bipartite *graph, size_t from, const ServerRange *runs, size_t count,
                         LinkKind kind) {
  for (size_t i = 0; i < graph->boxes.count; i++) {
    const size_t held = ranges_overlap(runs, count, graph->boxes.items[i]);
    if (held)
      sketch_link(graph->sketch, from, graph->first_box + i, kind,
                  held < graph->boxes.items[i].count
                      ? arena_printf(graph->sketch->arena, "%zu of them", held)
                      : NULL);
  }
}

static void add_class(const Bipartite *graph, size_t index) {
  Sketch *const sketch = graph->sketch;
  const JobClass *const job_class = &graph->cluster->classes[index];
  const size_t glyph = sketch_add(sketch, class_glyph(sketch, index));
  link_servers(graph, glyph, job_class->fixed, job_class->fixed_count, LINK_PLAIN);
  for (size_t i = 0; i < job_class->draw_count && i <= MOST_DRAWS; i++) {
    const Draw draw = job_class->draws[i];
    const char *const label =
        i < MOST_DRAWS ? draw_label(sketch, draw)
                       : arena_printf(sketch->arena, "%zu more draws", job_class->draw_count - i);
    const size_t chance = sketch_add(sketch, (Glyph){GLYPH_DRAW, label});
    sketch_link(sketch, glyph, chance, LINK_PLAIN, NULL);
    if (i < MOST_DRAWS)
      link_servers(graph, chance, &graph->cluster->pools[draw.pool].servers, 1, LINK_CHANCE);
  }
}

void sketch_bipartite(Sketch *sketch) {
  const Cluster *const cluster = &sketch->model->cluster;
  Bipartite graph = {sketch, cluster, .first_box = sketch->glyphs.count};
  choose_classes(&graph);
  for (size_t i = 0; i < cluster->pool_count && i < MOST_POOLS; i++) add_pool(&graph, i);
  if (cluster->pool_count > MOST_POOLS) {
    const size_t first = cluster->pools[MOST_POOLS].servers.first;
    sketch_add(sketch,
               (Glyph){GLYPH_SERVERS, arena_printf(sketch->arena, "%zu more pools\n%zu servers",
                                                   cluster->pool_count - MOST_POOLS,
                                                   cluster->server_count - first)});
    LIST_PUSH(sketch->arena, graph.boxes, (ServerRange){first, cluster->server_count - first});
  }
  for (size_t i = 0; i < graph.classes.count; i++) add_class(&graph, graph.classes.items[i]);
  if (graph.classes.count < cluster->class_count)
    sketch_caption(sketch, arena_printf(sketch->arena, "%zu of its %zu classes are shown",
                                        graph.classes.count, cluster->class_count));
  /* A tall picture is easier to read than a wide one. */
  sketch->sideways = graph.classes.count > CLASSES_WHEN_TOO_MANY ||
                     graph.boxes.count > 2 * (size_t)MOST_DRAWN_SERVERS;
}
