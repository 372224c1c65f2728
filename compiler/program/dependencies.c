/* Walks the declarations depth first. The stack is explicit, since a chain may be any length. */
#include "compiler/program/passes.h"

enum { MOST_NAMES_SHOWN = 8 };

typedef enum { UNSEEN, OPEN, DONE } Visit;

typedef struct {
  size_t declaration, next_need;
} Frame;

static void report_cycle(const Program *program, const Frame *stack, size_t depth, size_t start,
                         Diagnostics *diagnostics) {
  if (diagnostics->dropped) return;
  size_t first = depth - 1;
  while (stack[first].declaration != start) first--;
  const Declaration *origin = NULL;
  const char *names[MOST_NAMES_SHOWN];
  size_t count = 0;
  for (size_t i = first; i < depth && count < MOST_NAMES_SHOWN; i++) {
    const Declaration *const link = &program->declarations.items[stack[i].declaration];
    if (link->name && origin) names[count++] = link->name;
    if (link->name && !origin) origin = link;
  }
  if (!origin) return;
  Text through = {0};
  if (count) text_add(&through, " through ");
  words_list(&through, names, count, count < MOST_NAMES_SHOWN ? " and " : ", ");
  if (count == MOST_NAMES_SHOWN) text_add(&through, ", ...");
  diagnostics_error(diagnostics, origin->span, "break the cycle with a value that stands alone",
                    "`%s` depends on itself%s", origin->name, text_string(&through));
  text_free(&through);
}

static void inherit(Program *program, Declaration *declaration) {
  if (declaration->variable != NO_INDEX)
    declaration->variables = variable_bit(declaration->variable);
  for (size_t i = 0; i < declaration->needs.count; i++) {
    const Declaration *const need = &program->declarations.items[declaration->needs.items[i]];
    declaration->variables |= need->variables;
    declaration->needs_solving |= need->needs_solving || need->kind == DECLARATION_MODEL;
  }
}

static void check_domain(const Program *program, size_t index, Diagnostics *diagnostics) {
  const Variable *const variable = &program->variables.items[index];
  if (variable->domain == NO_INDEX) return;
  const Declaration *const domain = &program->declarations.items[variable->domain];
  const VariableSet inner = domain->variables & ~(variable_bit(index) - 1) & ~variable_bit(index);
  if (inner)
    diagnostics_error(diagnostics, domain->span,
                      "sweeps are outermost, in source order, and then searches",
                      "these values depend on `%s`, which is set further in",
                      program->variables.items[__builtin_ctzll(inner)].statement->name.text);
  else if (index < program->sweep_count && domain->needs_solving)
    diagnostics_error(diagnostics, domain->span, NULL,
                      "the values of a sweep cannot depend on a model's metrics");
}

void trace_dependencies(Program *program, Diagnostics *diagnostics) {
  const size_t count = program->declarations.count;
  Visit *const visits = ARENA_NEW(&program->arena, Visit, count);
  Frame *const stack = ARENA_NEW(&program->arena, Frame, count);
  for (size_t root = 0, depth = 0; root < count; root++) {
    if (visits[root] == UNSEEN) stack[depth++] = (Frame){root};
    while (depth) {
      Frame *const frame = &stack[depth - 1];
      Declaration *const declaration = &program->declarations.items[frame->declaration];
      visits[frame->declaration] = OPEN;
      if (frame->next_need == declaration->needs.count) {
        inherit(program, declaration);
        visits[stack[--depth].declaration] = DONE;
        continue;
      }
      const size_t need = declaration->needs.items[frame->next_need++];
      if (visits[need] == OPEN) report_cycle(program, stack, depth, need, diagnostics);
      if (visits[need] == UNSEEN) stack[depth++] = (Frame){need};
    }
  }
  for (size_t i = 0; i < program->variables.count; i++) check_domain(program, i, diagnostics);
}
