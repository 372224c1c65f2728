#include "runtime/output/csv_field.h"

#include "grammar/unicode.h"

#include <string.h>

void csv_add_text(Text *out, const char *text) {
  /* A semicolon too, since many spreadsheets split there. */
  const bool quoted = strpbrk(text, "\",;") != NULL;
  const char first = text[strspn(text, " \t")];
  if (quoted) text_add_char(out, '"');
  if (first && strchr("=+-@", first)) text_add_char(out, '\'');
  for (;; text++) {
    const size_t length = strcspn(text, "\"");
    utf8_add_printable(out, text, length);
    text += length;
    if (!*text) break;
    text_add(out, "\"\"");
  }
  if (quoted) text_add_char(out, '"');
}
