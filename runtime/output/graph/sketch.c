#include "runtime/output/graph/sketch.h"

#include "grammar/unicode.h"
#include "solver/structure/ranges.h"

#include <stdlib.h>
#include <string.h>

enum { CAPTION_COLUMNS = 70 };

size_t sketch_add(Sketch *sketch, Glyph glyph) {
  LIST_PUSH(sketch->arena, sketch->glyphs, glyph);
  return sketch->glyphs.count - 1;
}

void sketch_link(Sketch *sketch, size_t from, size_t to, LinkKind kind, const char *label) {
  LIST_PUSH(sketch->arena, sketch->links, (Link){from, to, kind, label});
}

void sketch_caption(Sketch *sketch, const char *line) {
  char *const wrapped = arena_string(sketch->arena, line);
  for (char *start = wrapped, *at = wrapped; *at; at++) {
    if (*at != ' ' || at - start < CAPTION_COLUMNS) continue;
    *at = '\n';
    start = at;
  }
  sketch->title = arena_printf(sketch->arena, "%s\n%s", sketch->title, wrapped);
}

double label_width(const char *label) {
  size_t widest = 0;
  for (const char *line = label; *line; line += *line == '\n') {
    const size_t length = strcspn(line, "\n"), width = utf8_width(line, length);
    if (width > widest) widest = width;
    line += length;
  }
  return 0.3 + 0.095 * (double)widest;
}

double label_height(const char *label) {
  double height = 0.36;
  for (; *label; label++) height += *label == '\n' ? 0.18 : 0;
  return height;
}

bool part_is_overloaded(const Sketch *sketch, size_t index) {
  const IndexList *const parts = &sketch->stability.parts;
  const size_t place = indices_below(parts->items, parts->count, index);
  return place < parts->count && parts->items[place] == index;
}

Sketch sketch_model(const Model *model, const char *place, const Options *annotation,
                    Arena *arena) {
  Sketch sketch = {arena, model,
                   arena_printf(arena, "%s %s", MODEL_KIND_NAMES[model->kind], model->name)};
  if (annotation) sketch.stability = planner_stability(model, arena);
  if (sketch.stability.parts.count)
    qsort(sketch.stability.parts.items, sketch.stability.parts.count, sizeof(size_t),
          compare_indices);
  if (sketch.stability.servers.count)
    sketch.stability.servers.count =
        ranges_normalise(sketch.stability.servers.items, sketch.stability.servers.count);
  if (model->kind == MODEL_CLUSTER) {
    sketch.title =
        arena_printf(arena, "%s (%s)", sketch.title, DISCIPLINE_NAMES[model->cluster.discipline]);
    if (!sketch_track(&sketch)) sketch_bipartite(&sketch);
  } else if (model->kind == MODEL_NETWORK) {
    sketch_network(&sketch);
  } else {
    sketch_states(&sketch);
  }
  if (*place) sketch_caption(&sketch, arena_printf(arena, "at %s", place));
  if (annotation) sketch_annotate(&sketch, annotation);
  return sketch;
}
