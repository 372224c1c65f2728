#include "grammar/source.h"

#include "grammar/unicode.h"

int span_line(Span span) {
  size_t low = 0, high = span.source->line_count;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    if (span.source->line_starts[middle] <= span.start)
      low = middle;
    else
      high = middle;
  }
  return (int)low + 1;
}

int span_column(Span span) {
  int column = 1;
  for (uint32_t i = span.source->line_starts[span_line(span) - 1]; i < span.start; i++)
    column += !utf8_is_continuation(span.source->text[i]);
  return column;
}

static bool starts_comment(const char *text) {
  return text[0] == '#' || (text[0] == '/' && text[1] == '/');
}

/* Past the spaces, comments and line breaks. */
static const char *skip_gap(const char *text, const char *end) {
  for (bool in_comment = false; text < end; text++) {
    in_comment = *text != '\n' && (in_comment || starts_comment(text));
    if (!in_comment && *text != ' ' && *text != '\t' && *text != '\n') break;
  }
  return text;
}

char *span_text(Arena *arena, Span span) {
  char *const line = ARENA_NEW(arena, char, span.end - span.start + 1), *out = line;
  const char *text = span.source->text + span.start, *const end = span.source->text + span.end;
  bool in_string = false;
  while (text < end) {
    if (!in_string && (*text == '\n' || starts_comment(text))) {
      text = skip_gap(text, end);
      while (out > line && out[-1] == ' ') out--;
      if (out > line && text < end) *out++ = ' ';
      continue;
    }
    if (*text == '"') in_string = !in_string;
    if (*text == '\\' && text + 1 < end) *out++ = *text++;
    *out++ = *text++;
    if (out[-1] == '\t') out[-1] = ' ';
  }
  *out = '\0';
  return line;
}
