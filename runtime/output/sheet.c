#include "runtime/output/sheet.h"

#include "compiler/real_text.h"

#include <string.h>

/* Before each cell's number and text. */
typedef struct {
  uint32_t column;
  int32_t time_power;
  uint8_t kind, varies, swept, written;
} CellHeader;

static const CellHeader END_OF_ROW = {.column = UINT32_MAX};

static bool has_number(FigureKind kind) {
  return kind == FIGURE_NUMBER || kind == FIGURE_NEAR_ZERO || kind == FIGURE_BOOLEAN;
}

static Column *find_column(Sheet *sheet, const char *name) {
  /* Rows are mostly alike, so the column is most likely the next. */
  Column **const link = sheet->last_added ? &sheet->last_added->next : &sheet->first;
  if (*link && strcmp((*link)->name, name) == 0) return *link;
  const size_t index = index_map_find_name(&sheet->by_name, name);
  if (index != NO_INDEX) return sheet->columns.items[index];

  Column *const column = ARENA_NEW(&sheet->arena, Column, 1);
  column->name = arena_string(&sheet->arena, name);
  column->index = sheet->columns.count;
  column->next = *link;
  *link = column;
  index_map_add_name(&sheet->by_name, &sheet->arena, column->name, column->index);
  LIST_PUSH(&sheet->arena, sheet->columns, column);
  return column;
}

Column *sheet_add(Sheet *sheet, const char *column_name, const Figure *figure) {
  Column *const column = sheet->last_added = find_column(sheet, column_name);
  const CellHeader header = {(uint32_t)column->index, figure->time_power, (uint8_t)figure->kind,
                             figure->varies,          figure->swept,      (uint8_t)figure->written};
  BYTES_PUT(&sheet->row, header);
  if (has_number(figure->kind)) real_pack(&sheet->row, figure->number);
  if (figure->kind == FIGURE_TEXT) bytes_put_string(&sheet->row, figure->text);
  return column;
}

void sheet_add_point(Sheet *sheet, const Point *point) {
  for (size_t i = 0; i < point->params.count; i++) {
    const Figure *const param = &point->params.items[i];
    if (param->varies) sheet_add(sheet, param->name, param)->is_param = true;
  }
  /* Another file's params stay ahead of this one's values. */
  for (Column *next = sheet->last_added ? sheet->last_added->next : sheet->first;
       next && next->is_param; next = next->next)
    sheet->last_added = next;
  for (size_t i = 0; i < point->values.count; i++)
    sheet_add(sheet, point->values.items[i].name, &point->values.items[i]);
}

void sheet_end_row(Sheet *sheet, const char *remark) {
  BYTES_PUT(&sheet->row, END_OF_ROW);
  bytes_put_string(&sheet->row, remark);
  spool_add(&sheet->spool, &sheet->row);
  text_truncate(&sheet->row, 0);
  sheet->last_added = NULL;
  sheet->row_count++;
}

void sheet_rewind(Sheet *sheet) {
  spool_rewind(&sheet->spool);
}

bool sheet_read_row(Sheet *sheet, const char **remark) {
  size_t length;
  ByteReader reader = {spool_next(&sheet->spool, &length)};
  if (!reader.next) return false;
  arena_reset(&sheet->row_arena);
  for (Column *column = sheet->first; column; column = column->next)
    column->cell.kind = FIGURE_MISSING;
  for (CellHeader header; BYTES_GET(&reader, header), header.column != END_OF_ROW.column;) {
    Figure cell = {.kind = (FigureKind)header.kind,
                   .time_power = header.time_power,
                   .written = (UnitId)header.written,
                   .varies = header.varies,
                   .swept = header.swept};
    if (has_number(cell.kind)) cell.number = real_unpack(&reader, &sheet->row_arena);
    if (cell.kind == FIGURE_TEXT) cell.text = bytes_get_string(&reader);
    /* A report of a swept param shares its column, and the param comes first. */
    Figure *const place = &sheet->columns.items[header.column]->cell;
    if (place->kind == FIGURE_MISSING) *place = cell;
  }
  *remark = bytes_get_string(&reader);
  return true;
}

void sheet_free(Sheet *sheet) {
  arena_free(&sheet->arena);
  arena_free(&sheet->row_arena);
  text_free(&sheet->row);
  spool_free(&sheet->spool);
  *sheet = (Sheet){0};
}
