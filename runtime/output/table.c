/* The format for people. A sweep is a row for each point; a lone point is set out by model. */
#include "grammar/unicode.h"
#include "runtime/output/failures.h"
#include "runtime/output/grid.h"
#include "runtime/output/table_notes.h"
#include "runtime/output/writer.h"

#include <stdlib.h>
#include <string.h>

enum { MODEL_INDENT = 2 };

typedef struct {
  Writer writer;
  bool several_files;
  bool has_text;    /* so the next paragraph needs a blank line */
  const char *path; /* until it has been shown */
  NumberStyle style;
  Sheet sweep;
  TableNotes notes;
  Failures failures;
} TableWriter;

static Text *start_paragraph(TableWriter *table) {
  Text *const out = &table->writer.output->text;
  if (table->has_text) text_add_char(out, '\n');
  table->has_text = true;
  if (table->path) {
    text_add(out, "== ");
    utf8_add_printable(out, table->path, strlen(table->path));
    text_add(out, " ==\n");
    table->path = NULL;
  }
  return out;
}

static void add_label(Sheet *sheet, const char *column, const char *label) {
  sheet_add(sheet, column, &(Figure){.kind = FIGURE_TEXT, .text = label});
}

static void add_pair(Sheet *sheet, const char *name, const Figure *figure) {
  add_label(sheet, "name", name);
  sheet_add(sheet, "value", figure);
  sheet_end_row(sheet, NULL);
}

static const char *metric_word(const Figure *figure) {
  const char *const dot = strrchr(figure->name, '.');
  return dot ? dot + 1 : figure->name;
}

/* What the searches chose, and the reports. */
static void write_reports(TableWriter *table, const Point *point) {
  Sheet sheet = {0};
  for (size_t i = 0; i < point->params.count; i++)
    if (point->params.items[i].varies)
      add_pair(&sheet, point->params.items[i].name, &point->params.items[i]);
  const size_t params = sheet.row_count;
  for (size_t i = 0; i < point->values.count; i++) {
    const Figure *const value = &point->values.items[i];
    bool shown = value->model != NULL;
    for (size_t j = 0; params && !shown && j < point->params.count; j++)
      shown =
          point->params.items[j].varies && strcmp(point->params.items[j].name, value->name) == 0;
    if (!shown) add_pair(&sheet, value->name, value);
  }
  if (sheet.row_count) {
    start_paragraph(table);
    grid_write(table->writer.output, &sheet, (GridStyle){table->style, 0, false});
  }
  sheet_free(&sheet);
}

/* The model's own metrics one to a line, or a row for each of its parts of one kind. */
static void write_metrics(TableWriter *table, const Figure *first, const Figure *end,
                          PartKind kind) {
  static const char *const PART_WORDS[] = {[PART_CLASS] = "class",
                                           [PART_POOL] = "pool",
                                           [PART_SERVER] = "server",
                                           [PART_QUEUE] = "queue"};
  Sheet sheet = {0};
  const char *part = NULL;
  for (const Figure *figure = first; figure < end; figure++) {
    if ((figure->part ? figure->part_kind : PART_MODEL) != kind) continue;
    if (!figure->part) {
      add_pair(&sheet, metric_word(figure), figure);
      continue;
    }
    if (!part || strcmp(part, figure->part) != 0) {
      if (part) sheet_end_row(&sheet, NULL);
      part = figure->part;
      add_label(&sheet, PART_WORDS[kind], part);
    }
    sheet_add(&sheet, metric_word(figure), figure);
  }
  if (part) {
    sheet_end_row(&sheet, NULL);
    start_paragraph(table);
  }
  if (sheet.row_count)
    grid_write(table->writer.output, &sheet, (GridStyle){table->style, MODEL_INDENT, part != NULL});
  sheet_free(&sheet);
}

/* Heads a model with its provenances, and marks them as shown. */
static void write_heading(TableWriter *table, const Point *point, const char *model, size_t first,
                          bool *shown) {
  Text *const out = start_paragraph(table);
  if (first == NO_INDEX) text_printf(out, "%s\n", model);
  for (size_t i = first; i < point->models.count; i++) {
    if (strcmp(point->models.items[i].model, model) != 0) break;
    add_provenance_lines(out, &point->models.items[i]);
    shown[i] = true;
  }
}

static void write_point(TableWriter *table, const Point *point) {
  Arena arena = {0};
  IndexMap provenances = {0};
  bool *const shown = ARENA_NEW(&arena, bool, point->models.count);
  for (size_t i = 0; i < point->models.count; i++)
    index_map_add_name(&provenances, &arena, point->models.items[i].model, i);
  const Figure *const values = point->values.items;
  for (size_t first = 0, end; first < point->values.count; first = end) {
    const char *const model = values[first].model;
    end = first + 1;
    if (!model) continue;
    while (end < point->values.count && values[end].model && strcmp(values[end].model, model) == 0)
      end++;
    write_heading(table, point, model, index_map_find_name(&provenances, model), shown);
    for (PartKind kind = PART_MODEL; kind <= PART_QUEUE; kind++)
      write_metrics(table, &values[first], &values[end], kind);
  }
  write_reports(table, point);
  for (size_t i = 0; i < point->models.count; i++)
    if (!shown[i]) table_notes_take_method(&table->notes, &point->models.items[i]);
  arena_free(&arena);
}

static bool take(PointSink *sink, const Point *point) {
  TableWriter *const table = (TableWriter *)sink;
  failures_take(&table->failures, point);
  table_notes_take_caveats(&table->notes, point);
  if (!point->swept) {
    if (point->values.count || point->outcome <= OUTCOME_EXPECTATION_FAILED)
      write_point(table, point);
    return output_pump(table->writer.output);
  }
  sheet_add_point(&table->sweep, point);
  sheet_end_row(&table->sweep,
                point->status == POINT_OK ? NULL : POINT_STATUS_NAMES[point->status]);
  for (size_t i = 0; i < point->models.count; i++)
    table_notes_take_method(&table->notes, &point->models.items[i]);
  return !table->sweep.spool.error;
}

static void begin_file(Writer *writer, const char *path, NumberStyle style) {
  TableWriter *const table = (TableWriter *)writer;
  table->path = table->several_files ? arena_string(&table->notes.arena, path) : NULL;
  table->style = style;
}

static void write_expectations(TableWriter *table) {
  const size_t *const counts = table->failures.checks;
  if (!counts[CHECK_PASS] && !counts[CHECK_FAIL] && !counts[CHECK_UNDECIDED]) return;
  Text *const out = start_paragraph(table);
  failures_finish(&table->failures);
  text_add(out, text_string(&table->failures.expectations));
  text_printf(out, "expectations: %zu passed", counts[CHECK_PASS]);
  if (counts[CHECK_FAIL]) text_printf(out, ", %zu failed", counts[CHECK_FAIL]);
  if (counts[CHECK_UNDECIDED]) text_printf(out, ", %zu undecided", counts[CHECK_UNDECIDED]);
  text_add_char(out, '\n');
}

static void end_file(Writer *writer, const char *status, const char *error) {
  (void)status, (void)error;
  TableWriter *const table = (TableWriter *)writer;
  if (table->sweep.row_count) {
    start_paragraph(table);
    grid_write(writer->output, &table->sweep, (GridStyle){table->style, 0, true});
  }
  if (table->notes.methods.count || table->notes.caveats.length)
    table_notes_write(start_paragraph(table), &table->notes);
  write_expectations(table);
  sheet_free(&table->sweep);
  table_notes_free(&table->notes);
  failures_free(&table->failures);
}

static void finish(Writer *writer) {
  free(writer);
}

Writer *table_writer_new(Output *output, bool several_files) {
  TableWriter *const table = MEMORY_NEW(TableWriter, 1);
  table->writer = (Writer){{take}, output, begin_file, end_file, finish};
  table->several_files = several_files;
  return &table->writer;
}
