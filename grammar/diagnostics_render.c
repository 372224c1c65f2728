#include "grammar/diagnostics.h"
#include "grammar/unicode.h"

#include <stdlib.h>
#include <string.h>

/* In characters. A line of more than BEFORE + AFTER is clipped around the place. */
enum { SHOWN_BEFORE = 50, SHOWN_AFTER = 70, LONGEST_MESSAGE = 2000, TAB_WIDTH = 4 };

static const char *forward(const char *text, const char *end, size_t characters) {
  while (text < end && characters-- > 0) utf8_next(&text, end);
  return text;
}

static const char *backward(const char *text, const char *start, size_t characters) {
  while (text > start && characters > 0) characters -= !utf8_is_continuation(*--text);
  return text;
}

/* Keeps the line breaks, and both ends of a message that quotes something huge. */
static void add_prose(Text *out, const char *text) {
  for (;; text++) {
    const char *const end = text + strcspn(text, "\n");
    const char *const head_end = forward(text, end, LONGEST_MESSAGE / 2);
    const char *const tail = backward(end, head_end, LONGEST_MESSAGE / 2);
    utf8_add_printable(out, text, (size_t)(head_end - text));
    if (tail > head_end) text_add(out, "...");
    utf8_add_printable(out, tail, (size_t)(end - tail));
    if (!*end) return;
    text_add_char(out, '\n');
    text = end;
  }
}

/* Returns the column after the text, which starts at `column`. */
static size_t add_excerpt(Text *out, const char *text, const char *end, size_t column) {
  while (text < end) {
    const char *const next = forward(text, end, 1);
    const size_t start = out->length;
    if (*text == '\t')
      text_repeat(out, ' ', TAB_WIDTH - column % TAB_WIDTH);
    else
      utf8_add_printable(out, text, (size_t)(next - text));
    column += utf8_width(out->data + start, out->length - start);
    text = next;
  }
  return column;
}

/* Returns the width of the margin. */
static size_t add_underlined_line(Text *out, Span span) {
  const uint32_t first_shown = span.source->line_starts[0];
  if (span.start < first_shown) span.start = first_shown;
  if (span.end < first_shown) span.end = first_shown;
  const int line = span_line(span);
  const char *const text = span.source->text, *const mark = text + span.start;
  const char *const line_start = text + span.source->line_starts[line - 1];
  const char *const line_end = mark + strcspn(mark, "\n");
  const bool fits = forward(line_start, line_end, SHOWN_BEFORE + SHOWN_AFTER) == line_end;
  const char *const first = fits ? line_start : backward(mark, line_start, SHOWN_BEFORE);
  const char *const last = fits ? line_end : forward(mark, line_end, SHOWN_AFTER);
  const char *const mark_end = text + span.end < last ? text + span.end : last;

  const size_t start = out->length;
  text_printf(out, " %4d", line);
  const size_t margin = out->length - start;
  text_add(out, first > line_start ? " | ..." : " | ");
  const size_t from = add_excerpt(out, first, mark, first > line_start ? strlen("...") : 0);
  const size_t to = add_excerpt(out, mark, mark_end, from);
  add_excerpt(out, mark_end, last, to);
  text_add(out, last < line_end ? "...\n" : "\n");

  text_repeat(out, ' ', margin);
  text_add(out, " | ");
  text_repeat(out, ' ', from);
  text_add_char(out, '^');
  text_repeat(out, '~', to > from ? to - from - 1 : 0);
  text_add_char(out, '\n');
  return margin;
}

void diagnostic_render(Text *out, const Diagnostic *diagnostic) {
  const Span span = diagnostic->span;
  const char *const path = span.source ? span.source->path : diagnostic->path;
  if (path)
    utf8_add_printable(out, path, strlen(path));
  else
    text_add(out, "qm");
  if (span.source) text_printf(out, ":%d:%d", span_line(span), span_column(span));
  text_add(out, diagnostic->outcome == OUTCOME_OK ? ": warning: " : ": error: ");
  add_prose(out, diagnostic->message);
  text_add_char(out, '\n');
  const size_t margin = span.source ? add_underlined_line(out, span) : 1;
  if (!diagnostic->help) return;
  text_repeat(out, ' ', margin);
  text_add(out, span.source ? " = help: " : " help: ");
  add_prose(out, diagnostic->help);
  text_add_char(out, '\n');
}

typedef struct {
  size_t source; /* the first diagnostic in the same source */
  uint32_t start;
  size_t index;
} Place;

static int compare_places(const void *left, const void *right) {
  const Place *const a = left, *const b = right;
  if (a->source != b->source) return a->source < b->source ? -1 : 1;
  if (a->start != b->start) return a->start < b->start ? -1 : 1;
  return (a->index > b->index) - (a->index < b->index);
}

void diagnostics_render(Text *out, const Diagnostics *diagnostics) {
  const Diagnostic *const items = diagnostics->list.items;
  const size_t count = diagnostics->list.count;
  if (!count) return;
  Place *const places = MEMORY_NEW(Place, count);
  for (size_t i = 0; i < count; i++) {
    size_t first = 0;
    while (items[first].span.source != items[i].span.source) first++;
    places[i] = (Place){first, items[i].span.start, i};
  }
  qsort(places, count, sizeof *places, compare_places);
  for (size_t i = 0; i < count; i++) diagnostic_render(out, &items[places[i].index]);
  free(places);
  if (diagnostics->dropped) text_add(out, "qm: further messages are not shown\n");
}
