/* Made-up points, and what the writers make of them. Results last as long as the test. */
#pragma once

#include "runtime/output/writer.h"

#define FIGURES(...)                                                                               \
  { (Figure[]){__VA_ARGS__}, COUNT_OF(((Figure[]){__VA_ARGS__})) }

static inline Figure figure_of(const char *name, Real number, int time_power) {
  return (Figure){.name = name, .number = number, .time_power = time_power};
}

static inline Figure swept_figure(const char *name, Real number) {
  return (Figure){.name = name, .number = number, .varies = true, .swept = true};
}

/* One file, `t.qm`, with these points. */
const char *written(Format format, NumberStyle style, const Point *points, size_t count);

/* An output to memory, and then its text. */
Output memory_output(void);
const char *memory_output_text(Output *output);
