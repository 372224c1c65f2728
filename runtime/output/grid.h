/* A sheet as aligned text. */
#pragma once

#include "runtime/output/sheet.h"
#include "runtime/output/writer.h"

typedef struct {
  NumberStyle numbers;
  size_t indent;
  bool headings; /* with them a column has one unit; without, each value has its own */
} GridStyle;

/* Numbers line up at their decimal points. Remarks go in a last column, `status`. */
void grid_write(Output *output, Sheet *sheet, GridStyle style);
