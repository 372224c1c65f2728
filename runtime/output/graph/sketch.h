/* The picture of one model, as nodes and arrows that know nothing of Graphviz. Labels are plain
 * text, with \n between lines. */
#pragma once

#include "runtime/options.h"
#include "support/index_map.h"

typedef enum {
  GLYPH_CLASS,
  GLYPH_SERVER,
  GLYPH_SERVERS, /* several in one box */
  GLYPH_DRAW,
  GLYPH_STATE,
  GLYPH_NOTE, /* bare text, as for what is left out */
  GLYPH_OUTSIDE,
} GlyphKind;

typedef struct {
  GlyphKind kind;
  const char *label;
  const char *group; /* neighbours with the same one are boxed together; may be NULL */
  bool overloaded;
  bool has_part; /* then annotation asks about `part` or, of a state, about `jobs` */
  Part part;
  int64_t jobs;
  bool shaded;
  double shade; /* from 0 to 1 */
  double x, y;  /* in inches, if the sketch is placed */
} Glyph;

typedef enum {
  LINK_PLAIN,
  LINK_CHANCE,
  LINK_NEIGHBOUR,
  LINK_BIRTH,
  LINK_DEATH,
  LINK_ELIDED
} LinkKind;

typedef struct {
  size_t from, to;
  LinkKind kind;
  const char *label; /* or NULL */
} Link;

typedef struct {
  Arena *arena;
  const Model *model;
  const char *title;
  Stability stability; /* zeroed unless the picture is annotated */
  bool placed;         /* else the layout is left to dot */
  bool sideways;       /* and runs from left to right */
  LIST_OF(Glyph) glyphs;
  LIST_OF(Link) links;
} Sketch;

/* `place` names the point of a study, if it is not empty. With options, the model is solved and the
 * results are shown. */
Sketch sketch_model(const Model *model, const char *place, const Options *annotation, Arena *arena);

/* The steps of sketch_model. */

size_t sketch_add(Sketch *sketch, Glyph glyph);
void sketch_link(Sketch *sketch, size_t from, size_t to, LinkKind kind, const char *label);
/* Adds a line to the title, wrapped if it is long. */
void sketch_caption(Sketch *sketch, const char *line);
/* The room that a label takes, in inches. */
double label_width(const char *label);
double label_height(const char *label);

void sketch_bipartite(Sketch *sketch);
/* False if the cluster is no line or ring. */
bool sketch_track(Sketch *sketch);
void sketch_states(Sketch *sketch);
void sketch_network(Sketch *sketch);
void sketch_annotate(Sketch *sketch, const Options *options);

/* What the two pictures of a cluster share. */

Glyph class_glyph(const Sketch *sketch, size_t index);
/* Of servers within one pool. */
Glyph servers_glyph(const Sketch *sketch, ServerRange servers);
const char *pool_label(const Sketch *sketch, const Pool *pool);
const char *draw_label(const Sketch *sketch, Draw draw);
/* Whether the class or queue is in the overloaded set. */
bool part_is_overloaded(const Sketch *sketch, size_t index);
