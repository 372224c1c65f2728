#pragma once

#include "runtime/output/plot/chart.h"

typedef struct {
  const char *format; /* "svg", "png" or "pdf"; NULL for text */
  int columns, rows;  /* of text */
} Canvas;

/* A gnuplot script that holds its own data and draws on standard output. */
void chart_script(Text *out, const Chart *chart, Canvas canvas);
