#include "runtime/output/table_notes.h"

#include "grammar/unicode.h"

#include <string.h>

enum { MOST_CAVEATS = 20 };

static void add_printable(Text *out, const char *start, const char *text) {
  if (!text) return;
  text_add(out, start);
  utf8_add_printable(out, text, strlen(text));
}

static void add_method(Text *out, const Provenance *provenance) {
  text_add(out, MODEL_KIND_NAMES[provenance->kind]);
  add_printable(out, " ", provenance->model);
  add_printable(out, ": back end ", provenance->backend);
  add_printable(out, ", method ", provenance->method);
  add_printable(out, ", arithmetic ", provenance->arithmetic);
}

static void end_method(Text *out, const char *reason) {
  add_printable(out, "\n  simulated: ", reason);
  text_add_char(out, '\n');
}

void add_provenance_lines(Text *out, const Provenance *provenance) {
  add_method(out, provenance);
  end_method(out, provenance->reason);
}

void table_notes_take_method(TableNotes *notes, const Provenance *provenance) {
  text_truncate(&notes->scratch, 0);
  add_method(&notes->scratch, provenance);
  size_t index = index_map_find_name(&notes->method_lines, notes->scratch.data);
  if (index == NO_INDEX) {
    Arena *const arena = &notes->arena;
    const Method method = {arena_string(arena, notes->scratch.data),
                           provenance->reason ? arena_string(arena, provenance->reason) : NULL};
    index = index_map_add_name(&notes->method_lines, arena, method.line, notes->methods.count);
    LIST_PUSH(arena, notes->methods, method);
  }
  notes->methods.items[index].points++;
}

/* A value's first caveat stands for those that it has at later points. */
static void take_caveat(TableNotes *notes, const char *name, const char *caveat,
                        const Point *point) {
  IndexMap *const keys = &notes->caveat_keys;
  if (keys->count > MOST_CAVEATS || index_map_find_name(keys, name) != NO_INDEX) return;
  index_map_add_name(keys, &notes->arena, arena_string(&notes->arena, name), 0);
  if (keys->count > MOST_CAVEATS) {
    text_add(&notes->caveats, "note: more values have notes, which `--format json` gives\n");
    return;
  }
  add_printable(&notes->caveats, "note: ", name);
  text_truncate(&notes->scratch, 0);
  if (point->swept) point_describe(&notes->scratch, point);
  if (notes->scratch.length) add_printable(&notes->caveats, ", first at ", notes->scratch.data);
  add_printable(&notes->caveats, ": ", caveat);
  text_add_char(&notes->caveats, '\n');
}

void table_notes_take_caveats(TableNotes *notes, const Point *point) {
  notes->points++;
  for (size_t i = 0; i < point->values.count; i++) {
    const Figure *const value = &point->values.items[i];
    if (value->kind != FIGURE_TEXT && value->text)
      take_caveat(notes, value->name, value->text, point);
  }
  if (point->swept && point->error)
    take_caveat(notes, POINT_STATUS_NAMES[point->status], point->error, point);
}

void table_notes_write(Text *out, const TableNotes *notes) {
  for (size_t i = 0; i < notes->methods.count; i++) {
    const Method *const method = &notes->methods.items[i];
    text_add(out, method->line);
    if (method->points < notes->points)
      text_printf(out, " (%zu of %zu points)", method->points, notes->points);
    end_method(out, method->reason);
  }
  text_add(out, text_string(&notes->caveats));
}

void table_notes_free(TableNotes *notes) {
  arena_free(&notes->arena);
  text_free(&notes->caveats);
  text_free(&notes->scratch);
  *notes = (TableNotes){0};
}
