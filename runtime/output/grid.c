#include "runtime/output/grid.h"

#include "grammar/unicode.h"
#include "runtime/output/readable.h"

#include <string.h>

enum { GAP = 2 };

typedef struct {
  UnitChoice choice;
  const DisplayUnit *unit;
  size_t whole_width, rest_width; /* of numbers, before their point and from it on */
  size_t width;
} Layout;

typedef struct {
  Sheet *sheet;
  GridStyle style;
  Layout *layouts; /* by column */
  Text cell;
  bool has_remarks;
} Grid;

static size_t larger(size_t a, size_t b) {
  return a > b ? a : b;
}

static bool is_aligned(const Figure *cell) {
  return cell->kind == FIGURE_NUMBER || cell->kind == FIGURE_NEAR_ZERO;
}

static size_t whole_width(const Text *number) {
  return strspn(text_string(number), "-0123456789");
}

/* Each leaves its text in `grid->cell`, and returns the width. */

static size_t format_cell(Grid *grid, const Column *column) {
  const DisplayUnit *const unit = grid->layouts[column->index].unit;
  Arena *const scratch = &grid->sheet->row_arena;
  text_truncate(&grid->cell, 0);
  if (unit)
    add_readable(&grid->cell, scratch, &column->cell, unit, grid->style.numbers);
  else
    add_readable_alone(&grid->cell, scratch, &column->cell, grid->style.numbers);
  return utf8_width(text_string(&grid->cell), grid->cell.length);
}

static size_t format_heading(Grid *grid, const Column *column) {
  const Layout *const layout = &grid->layouts[column->index];
  text_truncate(&grid->cell, 0);
  utf8_add_printable(&grid->cell, column->name, strlen(column->name));
  if (layout->unit) {
    text_add(&grid->cell, " (");
    add_unit(&grid->cell, layout->unit, layout->choice.time_power);
    text_add(&grid->cell, ")");
  }
  return utf8_width(text_string(&grid->cell), grid->cell.length);
}

static void choose_units(Grid *grid) {
  const char *remark;
  for (sheet_rewind(grid->sheet); sheet_read_row(grid->sheet, &remark);)
    for (const Column *column = grid->sheet->first; column; column = column->next)
      unit_choice_offer(&grid->layouts[column->index].choice, &column->cell);
  for (const Column *column = grid->sheet->first; column; column = column->next) {
    Layout *const layout = &grid->layouts[column->index];
    layout->unit = unit_choice_best(&layout->choice);
    layout->width = format_heading(grid, column);
  }
}

static void measure(Grid *grid) {
  const char *remark;
  for (sheet_rewind(grid->sheet); sheet_read_row(grid->sheet, &remark);) {
    grid->has_remarks |= remark != NULL;
    for (const Column *column = grid->sheet->first; column; column = column->next) {
      Layout *const layout = &grid->layouts[column->index];
      const size_t width = format_cell(grid, column);
      if (is_aligned(&column->cell)) {
        layout->whole_width = larger(layout->whole_width, whole_width(&grid->cell));
        layout->rest_width = larger(layout->rest_width, width - whole_width(&grid->cell));
      }
      layout->width =
          larger(larger(layout->width, width), layout->whole_width + layout->rest_width);
    }
  }
}

/* Spaces are owed until something follows them, so that no line ends with any. */
static void add_line(Grid *grid, Text *out, bool headings, const char *remark) {
  size_t owed = grid->style.indent;
  for (const Column *column = grid->sheet->first; column; column = column->next) {
    const Layout *const layout = &grid->layouts[column->index];
    const size_t width = headings ? format_heading(grid, column) : format_cell(grid, column);
    const size_t shift =
        !headings && is_aligned(&column->cell) ? layout->whole_width - whole_width(&grid->cell) : 0;
    text_repeat(out, ' ', owed + shift);
    text_add_bytes(out, grid->cell.data, grid->cell.length);
    owed = layout->width - shift - width + GAP;
  }
  if (remark) {
    text_repeat(out, ' ', owed);
    text_add(out, remark);
  }
  text_add_char(out, '\n');
}

void grid_write(Output *output, Sheet *sheet, GridStyle style) {
  Grid grid = {sheet, style, ARENA_NEW(&sheet->arena, Layout, sheet->columns.count)};
  if (style.headings) choose_units(&grid);
  measure(&grid);
  if (style.headings) add_line(&grid, &output->text, true, grid.has_remarks ? "status" : NULL);
  const char *remark;
  for (sheet_rewind(sheet); output_pump(output) && sheet_read_row(sheet, &remark);)
    add_line(&grid, &output->text, false, remark);
  output_blame_spool(output, sheet->spool.error);
  text_free(&grid.cell);
}
