/* One header for all files: params and values, then what qualifies them, the file and the status.
 */
#include "compiler/real_text.h"
#include "runtime/output/csv_field.h"
#include "runtime/output/figure_text.h"
#include "runtime/output/sheet.h"
#include "runtime/output/writer.h"

#include <stdlib.h>

typedef enum { EXTRA_LOW, EXTRA_HIGH, EXTRA_BOUND, EXTRA_EXACT, EXTRA_COUNT } Extra;
static const char *const EXTRA_NAMES[] = {"low", "high", "bound", "exact"};

typedef struct {
  const char *path;
  NumberStyle style;
  size_t end_row;
} File;

typedef struct {
  Writer writer;
  Sheet sheet;
  LIST_OF(File) files;
  LIST_OF(unsigned) extras; /* for each column, a bit for each Extra that some row has */
  bool shows_file, shows_status;
} CsvWriter;

static unsigned extras_of(const Figure *figure, NumberStyle style) {
  if (figure->kind == FIGURE_NEAR_ZERO) return 1U << EXTRA_BOUND;
  if (figure_is_sampled(figure)) return 1U << EXTRA_LOW | 1U << EXTRA_HIGH;
  const bool exact = style.exact && figure->kind == FIGURE_NUMBER && real_is_exact(figure->number);
  return exact ? 1U << EXTRA_EXACT : 0;
}

static bool take(PointSink *sink, const Point *point) {
  CsvWriter *const csv = (CsvWriter *)sink;
  Sheet *const sheet = &csv->sheet;
  File *const file = &csv->files.items[csv->files.count - 1];
  sheet_add_point(sheet, point);
  sheet_end_row(sheet, POINT_STATUS_NAMES[point->status]);
  file->end_row = sheet->row_count;
  csv->shows_status |= point->status != POINT_OK;
  while (csv->extras.count < sheet->columns.count) LIST_PUSH(&sheet->arena, csv->extras, 0);
  for (size_t i = 0; i < point->values.count; i++) {
    const Figure *const value = &point->values.items[i];
    const unsigned extras = extras_of(value, file->style);
    if (extras) csv->extras.items[index_map_find_name(&sheet->by_name, value->name)] |= extras;
  }
  return !sheet->spool.error;
}

static void add_cell(Text *out, const Column *column, int digits) {
  const Figure *const cell = &column->cell;
  switch (cell->kind) {
  case FIGURE_NUMBER:
    if (column->is_param)
      add_param_number(out, cell, cell->number, digits);
    else
      add_number(out, cell->number, digits);
    break;
  case FIGURE_NEAR_ZERO: text_add(out, "0"); break;
  case FIGURE_INFINITE: text_add(out, "inf"); break;
  case FIGURE_BOOLEAN: text_add(out, real_is_zero(cell->number) ? "false" : "true"); break;
  case FIGURE_TEXT: csv_add_text(out, cell->text); break;
  case FIGURE_MISSING: break;
  }
}

static void add_extra(Text *out, const Figure *cell, Extra extra, NumberStyle style) {
  if (!(extras_of(cell, style) >> extra & 1)) return;
  if (extra == EXTRA_BOUND) {
    add_bound(out, cell->number);
  } else if (extra == EXTRA_EXACT) {
    real_format_exact(out, cell->number);
  } else {
    const Sample sample = sample_of(cell->number);
    add_double(out, extra == EXTRA_LOW ? sample.low : sample.high, style.digits);
  }
}

static void add_extra_name(Text *out, const Column *column, Extra extra) {
  Text name = {0};
  text_printf(&name, "%s.%s", column->name, EXTRA_NAMES[extra]);
  csv_add_text(out, name.data);
  text_free(&name);
}

/* The name of a column that qm adds, unless the spec has taken it. */
static const char *free_name(const CsvWriter *csv, const char *name, const char *otherwise) {
  return index_map_find_name(&csv->sheet.by_name, name) == NO_INDEX ? name : otherwise;
}

/* The row that has been read, or with no file the header. Every field is followed by a comma, and
 * the last is taken back. */
static void add_line(const CsvWriter *csv, const File *file, const char *status) {
  Text *const out = &csv->writer.output->text;
  const size_t start = out->length;
  for (const Column *column = csv->sheet.first; column; column = column->next) {
    if (file)
      add_cell(out, column, file->style.digits);
    else
      csv_add_text(out, column->name);
    text_add_char(out, ',');
  }
  for (const Column *column = csv->sheet.first; column; column = column->next)
    for (Extra extra = 0; extra < EXTRA_COUNT; extra++) {
      if (!(csv->extras.items[column->index] >> extra & 1)) continue;
      if (file)
        add_extra(out, &column->cell, extra, file->style);
      else
        add_extra_name(out, column, extra);
      text_add_char(out, ',');
    }
  if (csv->shows_file) {
    csv_add_text(out, file ? file->path : free_name(csv, "file", "qm.file"));
    text_add_char(out, ',');
  }
  if (csv->shows_status || out->length == start)
    text_add(out, status);
  else
    text_truncate(out, out->length - 1);
  text_add(out, CSV_LINE_END);
}

static void begin_file(Writer *writer, const char *path, NumberStyle style) {
  CsvWriter *const csv = (CsvWriter *)writer;
  Arena *const arena = &csv->sheet.arena;
  LIST_PUSH(arena, csv->files, (File){arena_string(arena, path), style, csv->sheet.row_count});
}

static void end_file(Writer *writer, const char *status, const char *error) {
  (void)writer, (void)status, (void)error;
}

static void finish(Writer *writer) {
  CsvWriter *const csv = (CsvWriter *)writer;
  sheet_rewind(&csv->sheet);
  if (csv->sheet.row_count && !csv->sheet.spool.error)
    add_line(csv, NULL, free_name(csv, "status", "qm.status"));
  const File *file = csv->files.items;
  const char *status;
  for (size_t row = 0; output_pump(writer->output) && sheet_read_row(&csv->sheet, &status); row++) {
    while (row >= file->end_row) file++;
    add_line(csv, file, status);
  }
  output_blame_spool(writer->output, csv->sheet.spool.error);
  sheet_free(&csv->sheet);
  free(csv);
}

Writer *csv_writer_new(Output *output, bool several_files) {
  CsvWriter *const csv = MEMORY_NEW(CsvWriter, 1);
  csv->writer = (Writer){{take}, output, begin_file, end_file, finish};
  csv->shows_file = several_files;
  return &csv->writer;
}
