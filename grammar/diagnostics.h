/* Errors and warnings as values. */
#pragma once

#include "grammar/source.h"
#include "support/outcome.h"
#include "support/text.h"

#include <stdbool.h>

typedef struct {
  Outcome outcome; /* OUTCOME_OK makes it a warning */
  Span span;
  const char *path; /* names the file when there is no span; may be NULL */
  const char *message;
  const char *help; /* a likely mend, or NULL */
} Diagnostic;

/* Zeroed, it is empty. */
typedef struct {
  Arena arena;
  LIST_OF(Diagnostic) list;
  size_t attempts; /* to add an error, repeats included */
  size_t dropped;  /* past the most that are worth reading */
  Outcome outcome; /* the worst so far */
} Diagnostics;

/* Copies the strings. A repeat of an earlier place and message is ignored. */
void diagnostics_add(Diagnostics *diagnostics, Diagnostic diagnostic);

/* Adds bad input. `help` may be NULL. */
PRINTF_LIKE(4, 5)
void diagnostics_error(Diagnostics *diagnostics, Span span, const char *help, const char *format,
                       ...);

PRINTF_LIKE(4, 5)
void diagnostics_warning(Diagnostics *diagnostics, Span span, const char *help, const char *format,
                         ...);

/* Appends `file:line:column: error: ...`, the underlined line and the help. */
void diagnostic_render(Text *out, const Diagnostic *diagnostic);

/* Appends them all, in the order of their places. */
void diagnostics_render(Text *out, const Diagnostics *diagnostics);
void diagnostics_free(Diagnostics *diagnostics);
