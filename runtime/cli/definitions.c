#include "runtime/cli/definitions.h"

#include <string.h>

static const char *defined_name(Arena *arena, const char *definition) {
  definition += strspn(definition, " \t");
  return arena_substring(arena, definition, strcspn(definition, " \t=["));
}

void definitions_mark_used(const Session *session, const Spec *spec, bool *used) {
  const StringList definitions = session->arguments.request.definitions;
  Arena arena = {0};
  for (size_t i = 0; i < definitions.count; i++)
    used[i] |= spec_diagnostics(spec)->outcome != OUTCOME_OK ||
               spec_has_param(spec, defined_name(&arena, definitions.items[i]));
  arena_free(&arena);
}

Outcome definitions_report_unused(Session *session, const bool *used) {
  const StringList definitions = session->arguments.request.definitions;
  Outcome outcome = OUTCOME_OK;
  for (size_t i = 0; i < definitions.count; i++)
    if (!used[i])
      outcome = session_error(
          session, OUTCOME_BAD_INPUT, NULL, "`-D %s` sets nothing: no spec has a param `%s`",
          definitions.items[i], defined_name(&session->arena, definitions.items[i]));
  return outcome;
}
