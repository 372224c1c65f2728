/* The lines under a table: how each model was solved, and what qualifies a value. */
#pragma once

#include "runtime/point.h"
#include "support/index_map.h"

typedef struct {
  const char *line;
  const char *reason; /* at the first point with this line */
  size_t points;
} Method;

/* Zeroed, it is empty. */
typedef struct {
  Arena arena;
  IndexMap method_lines, caveat_keys;
  LIST_OF(Method) methods;
  Text caveats, scratch;
  size_t points;
} TableNotes;

/* As in "cluster m: back end balanced, method ring, arithmetic double", with any reason below. */
void add_provenance_lines(Text *out, const Provenance *provenance);

void table_notes_take_method(TableNotes *notes, const Provenance *provenance);
/* Once for each point. */
void table_notes_take_caveats(TableNotes *notes, const Point *point);
void table_notes_write(Text *out, const TableNotes *notes);
void table_notes_free(TableNotes *notes);
