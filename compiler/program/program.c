#include "compiler/program/passes.h"
#include "compiler/program/warnings.h"

#include <stdlib.h>

bool program_compile(Program *program, const ProgramText *text, Diagnostics *diagnostics) {
  StatementList statements = {0};
  /* After a syntax error the tree has holes, which would only give false errors. */
  if (!load_statements(&program->arena, text, &statements, diagnostics)) return false;
  collect_declarations(program, &statements, text, diagnostics);
  const bool declared = diagnostics->outcome == OUTCOME_OK;
  check_models(program, diagnostics);
  resolve_names(program, diagnostics);
  const size_t errors = diagnostics->attempts;
  trace_dependencies(program, diagnostics);
  if (diagnostics->outcome == OUTCOME_OK) warn_of_sweeps(program, diagnostics);
  /* A flood of errors may hide a cycle. */
  return declared && diagnostics->attempts == errors && !diagnostics->dropped;
}

void program_mark_needs(const Program *program, size_t declaration, bool *marks) {
  if (marks[declaration]) return;
  size_t *const stack = memory_resize(NULL, program->declarations.count, sizeof *stack);
  size_t depth = 0;
  marks[stack[depth++] = declaration] = true;
  while (depth) {
    const IndexList *const needs = &program->declarations.items[stack[--depth]].needs;
    for (size_t i = 0; i < needs->count; i++)
      if (!marks[needs->items[i]]) marks[stack[depth++] = needs->items[i]] = true;
  }
  free(stack);
}
