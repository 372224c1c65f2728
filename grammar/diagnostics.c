#include "grammar/diagnostics.h"

#include <string.h>

enum { MOST_DIAGNOSTICS = 20, MOST_WARNINGS = 10 };

static bool same_path(const char *a, const char *b) {
  return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool is_repeat(const Diagnostics *diagnostics, const Diagnostic *added) {
  for (size_t i = 0; i < diagnostics->list.count; i++) {
    const Diagnostic *const old = &diagnostics->list.items[i];
    if (old->span.source == added->span.source && old->span.start == added->span.start &&
        same_path(old->path, added->path) && strcmp(old->message, added->message) == 0)
      return true;
  }
  return false;
}

void diagnostics_add(Diagnostics *diagnostics, Diagnostic diagnostic) {
  /* Warnings must leave room for errors, and never count as dropped. */
  if (diagnostic.outcome != OUTCOME_OK)
    diagnostics->attempts++;
  else if (diagnostics->list.count >= MOST_WARNINGS)
    return;
  /* However many came before, the one that decides the outcome is shown. */
  const bool decides = diagnostic.outcome > diagnostics->outcome;
  diagnostics->outcome = outcome_worst(diagnostics->outcome, diagnostic.outcome);
  if (is_repeat(diagnostics, &diagnostic)) return;
  if (diagnostics->list.count >= MOST_DIAGNOSTICS && !decides) {
    diagnostics->dropped++;
    return;
  }
  Arena *const arena = &diagnostics->arena;
  diagnostic.message = arena_string(arena, diagnostic.message);
  if (diagnostic.path) diagnostic.path = arena_string(arena, diagnostic.path);
  if (diagnostic.help) diagnostic.help = arena_string(arena, diagnostic.help);
  LIST_PUSH(arena, diagnostics->list, diagnostic);
}

PRINTF_LIKE(3, 0)
static void add_formatted(Diagnostics *diagnostics, Diagnostic diagnostic, const char *format,
                          va_list arguments) {
  Text message = {0};
  text_vprintf(&message, format, arguments);
  diagnostic.message = text_string(&message);
  diagnostics_add(diagnostics, diagnostic);
  text_free(&message);
}

void diagnostics_error(Diagnostics *diagnostics, Span span, const char *help, const char *format,
                       ...) {
  va_list arguments;
  va_start(arguments, format);
  add_formatted(diagnostics, (Diagnostic){OUTCOME_BAD_INPUT, span, .help = help}, format,
                arguments);
  va_end(arguments);
}

void diagnostics_warning(Diagnostics *diagnostics, Span span, const char *help, const char *format,
                         ...) {
  va_list arguments;
  va_start(arguments, format);
  add_formatted(diagnostics, (Diagnostic){OUTCOME_OK, span, .help = help}, format, arguments);
  va_end(arguments);
}

void diagnostics_free(Diagnostics *diagnostics) {
  arena_free(&diagnostics->arena);
  *diagnostics = (Diagnostics){0};
}
