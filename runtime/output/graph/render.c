#include "runtime/output/graph/render.h"

#include "grammar/unicode.h"
#include "runtime/output/graph/coordinates.h"
#include "runtime/output/graph/graphviz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

static const double PICTURE_GAP = 0.5 * POINTS_PER_INCH;
static const char FONT[] = "DejaVu Sans,Helvetica,sans-serif", ALARM[] = "#c62828",
                  FAINT[] = "#9e9e9e";

typedef struct {
  Graphviz library;
  GVC_t *context; /* made when first needed, since plain DOT needs no layout */
  Arena arena;
} Renderer;

/* Graphs, nodes and edges. */
typedef LIST_OF(void *) ObjectList;

static void set(Renderer *renderer, void *object, const char *name, const char *value) {
  Arena *const arena = &renderer->arena;
  renderer->library.agsafeset(object, arena_string(arena, name), arena_string(arena, value),
                              arena_string(arena, ""));
}

/* Graphviz reads backslashes and entities in a label. */
static void set_label(Renderer *renderer, void *object, const char *label) {
  Text line = {0}, escaped = {0};
  for (const char *start = label;; start++) {
    const size_t length = strcspn(start, "\n");
    text_truncate(&line, 0);
    utf8_add_printable(&line, start, length);
    for (const char *at = text_string(&line); *at; at++) {
      text_add_char(&escaped, *at);
      text_add(&escaped, *at == '\\' ? "\\" : *at == '&' ? "amp;" : "");
    }
    start += length;
    if (!*start) break;
    text_add(&escaped, "\\n");
  }
  set(renderer, object, "label", text_string(&escaped));
  set(renderer, object, "fontname", FONT);
  set(renderer, object, "fontsize", "11");
  text_free(&line);
  text_free(&escaped);
}

/* From white to an orange on which black can still be read. */
static const char *shade_colour(Arena *arena, double shade) {
  shade = fmin(fmax(shade, 0), 1);
  return arena_printf(arena, "#ff%02x%02x", (unsigned)(255 - 115 * shade),
                      (unsigned)(255 - 215 * shade));
}

static void style_glyph(Renderer *renderer, Agnode_t *node, const Glyph *glyph) {
  static const struct {
    const char *shape, *style, *fill;
  } LOOKS[] = {[GLYPH_CLASS] = {"box", "rounded,filled", "#e3f2fd"},
               [GLYPH_SERVER] = {"box", "filled", "white"},
               [GLYPH_SERVERS] = {"box3d", "filled", "white"},
               [GLYPH_DRAW] = {"box", "rounded,dashed", "white"},
               [GLYPH_STATE] = {"ellipse", "filled", "white"},
               [GLYPH_NOTE] = {"plaintext", "solid", "white"},
               [GLYPH_OUTSIDE] = {"point", "filled", "black"}};
  set_label(renderer, node, glyph->label);
  set(renderer, node, "shape", LOOKS[glyph->kind].shape);
  set(renderer, node, "style", LOOKS[glyph->kind].style);
  set(renderer, node, "fillcolor",
      glyph->overloaded ? "#ffcdd2"
      : glyph->shaded   ? shade_colour(&renderer->arena, glyph->shade)
                        : LOOKS[glyph->kind].fill);
  if (!glyph->overloaded) return;
  set(renderer, node, "color", ALARM);
  set(renderer, node, "penwidth", "2.5");
  set(renderer, node, "class", "overloaded");
}

static void style_link(Renderer *renderer, Agedge_t *edge, const Sketch *sketch, const Link *link) {
  /* dot lets a slanting edge touch the corner of its label, so spaces keep the text clear. */
  if (link->label) set_label(renderer, edge, arena_printf(&renderer->arena, " %s ", link->label));
  /* A death is laid out like a birth, so that the states stay in order. */
  if (link->kind == LINK_DEATH) set(renderer, edge, "dir", "back");
  if (link->kind == LINK_BIRTH || link->kind == LINK_DEATH) {
    const char *const colour = link->kind == LINK_BIRTH ? "#0072b2" : "#b34700";
    set(renderer, edge, "color", colour);
    set(renderer, edge, "fontcolor", colour);
  }
  if (link->kind == LINK_CHANCE) set(renderer, edge, "style", "dashed");
  if (link->kind == LINK_ELIDED) set(renderer, edge, "style", "dotted");
  if (link->kind == LINK_ELIDED || sketch->model->kind == MODEL_CLUSTER)
    set(renderer, edge, "dir", "none");
  if (link->kind == LINK_NEIGHBOUR) {
    set(renderer, edge, "color", FAINT);
    set(renderer, edge, "penwidth", "4");
  } else if (sketch->glyphs.items[link->from].overloaded &&
             sketch->glyphs.items[link->to].overloaded) {
    set(renderer, edge, "color", ALARM);
  }
}

static Agraph_t *add_box(Renderer *renderer, Agraph_t *graph, size_t sketch, size_t glyph,
                         const char *label) {
  Agraph_t *const box = renderer->library.agsubg(
      graph, arena_printf(&renderer->arena, "cluster_%zu_%zu", sketch, glyph), 1);
  set_label(renderer, box, label);
  set(renderer, box, "color", FAINT);
  return box;
}

/* Returns the graph and all that it added, in an order that depends on the sketch alone. */
static ObjectList add_sketch(Renderer *renderer, Agraph_t *graph, const Sketch *sketch,
                             size_t index) {
  Arena *const arena = &renderer->arena;
  Agnode_t **const nodes = ARENA_NEW(arena, Agnode_t *, sketch->glyphs.count);
  ObjectList objects = {0};
  LIST_PUSH(arena, objects, graph);
  Agraph_t *box = graph;
  for (size_t i = 0; i < sketch->glyphs.count; i++) {
    const Glyph *const glyph = &sketch->glyphs.items[i];
    if (!glyph->group) {
      box = graph;
    } else if (!i || glyph->group != glyph[-1].group) {
      box = add_box(renderer, graph, index, i + 1, glyph->group);
      LIST_PUSH(arena, objects, box);
    }
    if (glyph->group && !sketch->sideways) set(renderer, box, "labelloc", "b");
    nodes[i] = renderer->library.agnode(box, arena_printf(arena, "m%zu_%zu", index + 1, i + 1), 1);
    style_glyph(renderer, nodes[i], glyph);
    LIST_PUSH(arena, objects, nodes[i]);
    if (sketch->placed)
      set(renderer, nodes[i], "pos", arena_printf(arena, "%.3f,%.3f!", glyph->x, glyph->y));
  }
  for (size_t i = 0; i < sketch->links.count; i++) {
    const Link *const link = &sketch->links.items[i];
    Agedge_t *const edge =
        renderer->library.agedge(graph, nodes[link->from], nodes[link->to], NULL, 1);
    style_link(renderer, edge, sketch, link);
    LIST_PUSH(arena, objects, edge);
  }
  return objects;
}

static Agraph_t *open_graph(Renderer *renderer, const char *layout) {
  const Agdesc_t directed = {.directed = 1, .maingraph = 1};
  Agraph_t *const graph =
      renderer->library.agopen(arena_string(&renderer->arena, "qm"), directed, NULL);
  set(renderer, graph, "layout", layout);
  set(renderer, graph, "pad", "0.2");
  set(renderer, graph, "labelloc", "t");
  set(renderer, graph, "outputorder", "edgesfirst");
  return graph;
}

static Agraph_t *open_graph_for(Renderer *renderer, const Sketch *sketch) {
  Agraph_t *const graph = open_graph(renderer, sketch->placed ? "neato" : "dot");
  if (sketch->sideways) set(renderer, graph, "rankdir", "LR");
  if (sketch->model->kind == MODEL_CLUSTER && !sketch->placed) {
    set(renderer, graph, "ranksep", sketch->sideways ? "2.5" : "0.7");
    set(renderer, graph, "splines", "line");
  }
  return graph;
}

static bool write_graph(Renderer *renderer, Agraph_t *graph, const char *format, Text *out) {
  const Graphviz *const library = &renderer->library;
  char *bytes = NULL;
  size_t size = 0;
  FILE *const stream = open_memstream(&bytes, &size);
  if (!stream) memory_exhausted();
  bool done = !format && library->agwrite(graph, stream) == 0;
  if (format && !renderer->context) renderer->context = library->gvContext();
  if (format && library->gvLayout(renderer->context, graph, "dot") == 0) {
    done = library->gvRender(renderer->context, graph, format, stream) == 0;
    library->gvFreeLayout(renderer->context, graph);
  }
  done &= fclose(stream) == 0;
  text_add_bytes(out, bytes, size);
  free(bytes);
  return done && size;
}

static const char *get(Renderer *renderer, void *object, const char *name) {
  const char *const value = renderer->library.agget(object, arena_string(&renderer->arena, name));
  return value ? value : "";
}

static void copy_layout(Renderer *renderer, const ObjectList *from, const ObjectList *to,
                        double right, double up) {
  static const char *const PLACES[] = {"pos", "bb", "lp"}; /* of it, its box and its label */
  for (size_t i = 0; i < from->count; i++)
    for (size_t k = 0; k < COUNT_OF(PLACES); k++) {
      const char *const place = get(renderer, from->items[i], PLACES[k]);
      if (*place)
        set(renderer, to->items[i], PLACES[k],
            coordinates_moved(&renderer->arena, place, right, up));
    }
}

/* Lays the sketch out alone, and copies that to the stack, centred below `top`, which it lowers. */
static bool add_to_stack(Renderer *renderer, Agraph_t *stack, const Sketch *sketch, size_t index,
                         double *top) {
  Agraph_t *const alone = open_graph_for(renderer, sketch);
  const ObjectList laid_out = add_sketch(renderer, alone, sketch, index);
  set_label(renderer, alone, sketch->title);
  Text unused = {0};
  const bool done = write_graph(renderer, alone, "dot", &unused);
  text_free(&unused);
  if (done) {
    Agraph_t *const frame = add_box(renderer, stack, index, 0, sketch->title);
    set(renderer, frame, "color", "transparent");
    const ObjectList stacked = add_sketch(renderer, frame, sketch, index);
    const Bounds bounds = coordinates_bounds(get(renderer, alone, "bb"));
    copy_layout(renderer, &laid_out, &stacked, -(bounds.left + bounds.right) / 2,
                *top - bounds.top);
    *top -= bounds.top - bounds.bottom + PICTURE_GAP;
  }
  renderer->library.agclose(alone);
  return done;
}

static Agraph_t *stack_of(Renderer *renderer, const Sketch *sketches, size_t count) {
  Agraph_t *const stack = open_graph(renderer, "nop2"); /* which keeps every place that is given */
  double top = 0;
  for (size_t i = 0; i < count; i++) {
    if (add_to_stack(renderer, stack, &sketches[i], i, &top)) continue;
    renderer->library.agclose(stack);
    return NULL;
  }
  return stack;
}

/* dot lays out a whole picture one way, so sketches that differ are stacked instead. */
static Agraph_t *compose(Renderer *renderer, const Sketch *sketches, size_t count) {
  bool alike = true;
  for (size_t i = 0; i < count; i++)
    alike &=
        !sketches[i].placed && sketches[i].sideways == sketches[0].sideways &&
        (sketches[i].model->kind == MODEL_CLUSTER) == (sketches[0].model->kind == MODEL_CLUSTER);
  if (count > 1 && !alike) return stack_of(renderer, sketches, count);
  Agraph_t *const graph = open_graph_for(renderer, sketches);
  for (size_t i = 0; i < count; i++) {
    /* From left to right, dot puts the first box lowest. */
    const size_t index = sketches->sideways ? count - 1 - i : i;
    const Sketch *const sketch = &sketches[index];
    add_sketch(renderer, count > 1 ? add_box(renderer, graph, index, 0, sketch->title) : graph,
               sketch, index);
  }
  if (count == 1) set_label(renderer, graph, sketches->title);
  return graph;
}

bool sketches_render(const Sketch *sketches, size_t count, const char *format, Text *out,
                     Text *error) {
#ifdef __SANITIZE_ADDRESS__
  __lsan_disable(); /* Graphviz and the font libraries keep what they allocate */
#endif
  Renderer renderer = {0};
  if (!graphviz_load(&renderer.library, error)) return false;
  renderer.library.agseterr(AGMAX); /* so that it prints nothing */
  Agraph_t *const graph = compose(&renderer, sketches, count);
  const bool done =
      graph && write_graph(&renderer, graph, strcmp(format, "dot") == 0 ? NULL : format, out);
  if (!done)
    text_printf(error, "Graphviz cannot lay this out as %s; its plugins may be missing", format);
  if (graph) renderer.library.agclose(graph);
  if (renderer.context) renderer.library.gvFreeContext(renderer.context);
  arena_free(&renderer.arena);
  return done;
}
