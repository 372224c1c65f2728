/* Rows of named figures, kept until all of the columns are known. Memory does not grow with rows.
 */
#pragma once

#include "runtime/output/spool.h"
#include "runtime/point.h"
#include "support/index_map.h"

typedef struct Column Column;
struct Column {
  const char *name;
  size_t index; /* in order of creation */
  bool is_param;
  Column *next; /* in the order in which to show them */
  Figure cell;  /* in the row being read; FIGURE_MISSING if that has none */
};

/* Zeroed, it is empty. */
typedef struct {
  Arena arena, row_arena;
  LIST_OF(Column *) columns;
  IndexMap by_name;
  Column *first, *last_added;
  Text row;
  size_t row_count;
  Spool spool;
} Sheet;

/* Adds a cell to the row in hand. A new column goes after that of the cell before. */
Column *sheet_add(Sheet *sheet, const char *column_name, const Figure *figure);

/* Adds the params that vary, and then the values. */
void sheet_add_point(Sheet *sheet, const Point *point);

/* The remark is for the end of the row, and may be NULL. */
void sheet_end_row(Sheet *sheet, const char *remark);

/* After the last row is added, they can be read any number of times. */
void sheet_rewind(Sheet *sheet);

/* Fills each column's `cell`. False after the last row, or on an error in the spool. */
bool sheet_read_row(Sheet *sheet, const char **remark);
void sheet_free(Sheet *sheet);
