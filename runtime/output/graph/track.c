/* A cluster whose servers lie on a line or a ring, drawn as one. A long track keeps its ends. */
#include "runtime/output/graph/sketch.h"
#include "solver/structure/layout.h"

#include <math.h>

enum {
  FEWEST_SERVERS = 4,
  FEWEST_ON_RING = 4, /* sets of servers that jobs use */
  FEWEST_ON_LINE = 3,
  MOST_DRAWS_NAMED = 4,
  SLOTS_PER_STEP_UP = 4,
  MOST_SLOTS = 20,
  HEAD_SLOTS = 7,
  TAIL_SLOTS = 2,
  MOST_CLASSES = 40,
  MOST_NODES_RECOGNISED = 1000000,
};

/* Room for a line of annotation, and a gap. */
static const double EXTRA_HEIGHT = 0.4, MARGIN = 0.3, CLASS_DISTANCE = 1.5;
static const double LEAST_RADIUS = 2; /* so that a class fits inside */

typedef struct {
  Sketch *sketch;
  const Cluster *cluster;
  bool is_ring;
  size_t length;
  const Graph *graph; /* with `order`, the server at each position; else they are as numbered */
  const size_t *order;
  size_t slots, gap; /* the first glyphs are the slots; `gap` is the elided one, or NO_INDEX */
  double radius;
} Track;

static bool recognise(Track *track) {
  const Cluster *const cluster = track->cluster;
  Arena *const arena = track->sketch->arena;
  bool drawn = false, windowed = false;
  for (size_t i = 0; i < cluster->class_count; i++)
    for (size_t k = 0; k < cluster->classes[i].draw_count; k++) {
      drawn = true;
      windowed |= cluster->classes[i].draws[k].kind != DRAW_GLOBAL;
      track->is_ring |= cluster->classes[i].draws[k].kind == DRAW_RING;
    }
  if (drawn) return windowed && cluster->pool_count == 1;
  if (track->length < FEWEST_SERVERS || track->length > MOST_NODES_RECOGNISED) return false;
  const Reduction reduction = reduce_cluster(cluster, (GraphOptions){SERVERS_APART}, arena);
  if (reduction.component_count != 1 || reduction.components[0].node_count != track->length)
    return false;
  track->graph = reduction.components;
  const Layout layout = graph_layout(track->graph, arena);
  track->order = layout.order;
  track->is_ring = layout.shape == SHAPE_RING;
  /* Nearly any graph of a few classes is a ring, by accident; and pools in a row read better boxed.
   */
  const size_t edges = track->graph->edge_count;
  if (edges < (track->is_ring ? FEWEST_ON_RING : FEWEST_ON_LINE)) return false;
  return track->is_ring ||
         (layout.shape == SHAPE_LINE && !layout.nested && cluster->pool_count == 1);
}

static size_t position_of(const Track *track, size_t slot) {
  return slot <= track->gap ? slot : track->length - (track->slots - slot);
}

static size_t server_at(const Track *track, size_t slot) {
  const size_t position = position_of(track, slot);
  return track->order ? track->graph->nodes[track->order[position]].servers[0].first : position;
}

static void add_slots(Track *track) {
  Sketch *const sketch = track->sketch;
  const Stability *const stability = &sketch->stability;
  size_t overloaded = ranges_total(stability->servers.items, stability->servers.count);
  double spacing = 1;
  for (size_t slot = 0; slot < track->slots; slot++) {
    Glyph glyph = {GLYPH_SERVERS, arena_printf(sketch->arena, "%zu more\nservers",
                                               track->length + 1 - track->slots)};
    if (slot != track->gap) glyph = servers_glyph(sketch, (ServerRange){server_at(track, slot), 1});
    overloaded -= glyph.overloaded;
    spacing = fmax(spacing, label_width(glyph.label) + MARGIN);
    sketch_add(sketch, glyph);
    if (slot + 1 < track->slots || track->is_ring)
      sketch_link(sketch, slot, (slot + 1) % track->slots, LINK_NEIGHBOUR, NULL);
  }
  if (track->gap != NO_INDEX) sketch->glyphs.items[track->gap].overloaded = overloaded > 0;
  track->radius = fmax(spacing * 1.1 / (2 * sin(M_PI / (double)track->slots)), LEAST_RADIUS);
  for (size_t slot = 0; slot < track->slots; slot++) {
    const double angle = 2 * M_PI * (double)slot / (double)track->slots;
    sketch->glyphs.items[slot].x =
        track->is_ring ? track->radius * sin(angle) : spacing * (double)slot;
    sketch->glyphs.items[slot].y = track->is_ring ? track->radius * cos(angle) : 0;
  }
}

/* How the class may use each slot. Of a window, the first stands for all that could be drawn. */
static size_t find_uses(const Track *track, const JobClass *job_class, bool *used,
                        LinkKind *kinds) {
  size_t fixed = ranges_total(job_class->fixed, job_class->fixed_count), window = 0, shown = 0;
  for (size_t k = 0; k < job_class->draw_count; k++) {
    const Draw draw = job_class->draws[k];
    const size_t reach = draw.kind == DRAW_GLOBAL ? track->length : draw.size;
    if (reach > window) window = reach;
  }
  for (size_t slot = 0; slot < track->slots; slot++) {
    const bool held = slot != track->gap &&
                      ranges_hold(job_class->fixed, job_class->fixed_count, server_at(track, slot));
    fixed -= held;
    used[slot] = held || position_of(track, slot) < window;
    kinds[slot] = held ? LINK_PLAIN : LINK_CHANCE;
    shown += used[slot] && slot != track->gap;
  }
  if (fixed && track->gap != NO_INDEX) {
    used[track->gap] = true;
    kinds[track->gap] = LINK_PLAIN;
  }
  return shown;
}

static bool collides(const Sketch *sketch, const Glyph *glyph) {
  for (size_t i = 0; i < sketch->glyphs.count; i++) {
    const Glyph *const other = &sketch->glyphs.items[i];
    if (2 * fabs(other->x - glyph->x) <
            label_width(other->label) + label_width(glyph->label) + MARGIN &&
        2 * fabs(other->y - glyph->y) <
            label_height(other->label) + label_height(glyph->label) + 2 * EXTRA_HEIGHT)
      return true;
  }
  return false;
}

/* Beside the middle of its servers, moving away from the track until there is room. */
static void place(const Track *track, Glyph *glyph, const bool *used, bool drawn) {
  double x = 0, y = 0, count = 0, step_x = 0, step_y = MARGIN;
  for (size_t slot = 0; slot < track->slots; slot++) {
    x += used[slot] ? track->sketch->glyphs.items[slot].x : 0;
    y += used[slot] ? track->sketch->glyphs.items[slot].y : 0;
    count += used[slot];
  }
  const double distance = hypot(x, y);
  if (!track->is_ring) {
    glyph->x = x / count;
    glyph->y = CLASS_DISTANCE + count / SLOTS_PER_STEP_UP * MARGIN;
  } else if (!drawn && distance > 0.6 * count * track->radius) {
    step_x = MARGIN * x / distance;
    step_y = MARGIN * y / distance;
    glyph->x = x / distance * (track->radius + CLASS_DISTANCE);
    glyph->y = y / distance * (track->radius + CLASS_DISTANCE);
  } else {
    step_y = -MARGIN; /* from the centre */
  }
  while (collides(track->sketch, glyph)) {
    glyph->x += step_x;
    glyph->y += step_y;
  }
}

static bool add_class(const Track *track, size_t index) {
  Sketch *const sketch = track->sketch;
  const JobClass *const job_class = &track->cluster->classes[index];
  bool used[MOST_SLOTS];
  LinkKind kinds[MOST_SLOTS];
  if (!find_uses(track, job_class, used, kinds) && track->cluster->class_count > HEAD_SLOTS)
    return false;
  Glyph glyph = class_glyph(sketch, index);
  for (size_t k = 0; k < job_class->draw_count && k < MOST_DRAWS_NAMED; k++)
    glyph.label =
        arena_printf(sketch->arena, "%s\n%s", glyph.label, draw_label(sketch, job_class->draws[k]));
  place(track, &glyph, used, job_class->draw_count > 0);
  const size_t from = sketch_add(sketch, glyph);
  for (size_t slot = 0; slot < track->slots; slot++)
    if (used[slot]) sketch_link(sketch, from, slot, kinds[slot], NULL);
  return true;
}

bool sketch_track(Sketch *sketch) {
  const Cluster *const cluster = &sketch->model->cluster;
  Track track = {sketch, cluster, .length = cluster->server_count};
  if (!recognise(&track)) return false;
  const bool elided = track.length > MOST_SLOTS;
  track.slots = elided ? HEAD_SLOTS + 1 + TAIL_SLOTS : track.length;
  track.gap = elided ? HEAD_SLOTS : NO_INDEX;
  sketch->placed = true;
  if (cluster->pool_count == 1)
    sketch_caption(sketch, arena_printf(sketch->arena, "%s: a %s of %zu",
                                        pool_label(sketch, cluster->pools),
                                        track.is_ring ? "ring" : "line", track.length));
  add_slots(&track);
  size_t shown = 0;
  for (size_t i = 0; i < cluster->class_count && shown < MOST_CLASSES; i++)
    shown += add_class(&track, i);
  if (shown < cluster->class_count)
    sketch_caption(sketch, arena_printf(sketch->arena, "%zu of its %zu classes are shown", shown,
                                        cluster->class_count));
  return true;
}
