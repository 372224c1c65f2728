/* A spec's text, decoded, and places in it. */
#pragma once

#include "support/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  const char *path; /* as it is shown in messages */
  const char *text; /* UTF-8 with \n line ends and pasted symbols replaced; ends with a zero */
  size_t length;
  const uint32_t *line_starts; /* an argument's first line starts after its implied keyword */
  size_t line_count;
} Source;

static inline bool source_is_argument(const Source *source) {
  return source->line_starts[0] > 0;
}

/* The bytes [start, end) of a source. A NULL source is no place at all. */
typedef struct {
  const Source *source;
  uint32_t start, end;
} Span;

/* Both count from 1; a column counts characters. */
int span_line(Span span);
int span_column(Span span);

/* The text of a span on one line: comments dropped, and line breaks turned to single spaces. */
char *span_text(Arena *arena, Span span);
