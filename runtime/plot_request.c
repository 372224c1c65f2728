/* Finds the plot that `qm plot` is to draw. */
#include "runtime/study/compiled_spec.h"

#include <string.h>

static bool refuse(Spec *spec, const char *help, const char *message) {
  diagnostics_add(&spec->diagnostics,
                  (Diagnostic){OUTCOME_BAD_INPUT, {0}, spec->path, message, help});
  return false;
}

/* A failed value if the setting is absent or, after an error, of another kind. */
static Value setting_of(Spec *spec, const PlotDeclaration *plot, Key key, ValueKind kind) {
  const size_t index = plot->settings[key];
  if (index == NO_INDEX) return (Value){VALUE_FAILED};
  const Value value = evaluator_slot(&spec->worker.evaluator, index)->whole;
  if (value.kind == kind) return value;
  diagnostics_error(&spec->diagnostics, spec->program.declarations.items[index].span, NULL,
                    "`%s` takes %s", KEYS[key].name, value_kind_text((Value){kind}));
  return (Value){VALUE_FAILED};
}

static bool is_on(Value value) {
  return value.kind == VALUE_TRUTH && value.truth == TRUTH_TRUE;
}

/* The first sweep that x depends on. */
static const char *running_param(const Program *program, const PlotDeclaration *plot) {
  if (!program->sweep_count) return NULL;
  const size_t x = plot ? plot->settings[KEY_X] : NO_INDEX;
  size_t sweep = 0;
  if (x != NO_INDEX) {
    const Expr *const expr = declaration_statement(&program->declarations.items[x])->value;
    const VariableSet used = program->declarations.items[x].variables;
    if (used) sweep = (size_t)__builtin_ctzll(used);
    /* An inner sweep's values may depend on an outer one. */
    if (expr->kind == EXPR_NAME && expr->meaning.kind == MEANS_GLOBAL &&
        program->declarations.items[expr->meaning.index].variable < program->sweep_count)
      sweep = program->declarations.items[expr->meaning.index].variable;
  }
  return program->variables.items[sweep < program->sweep_count ? sweep : 0].statement->name.text;
}

/* With no name, the first. `names` gets those that were passed over. */
static const PlotDeclaration *find_block(Program *program, const char *name, StringList *names) {
  for (size_t i = 0; i < program->plots.count; i++) {
    const char *const own = program->plots.items[i].block->name.text;
    if (!name || (own && strcmp(own, name) == 0)) return &program->plots.items[i];
    if (own) LIST_PUSH(&program->arena, *names, own);
  }
  return NULL;
}

bool spec_find_plot(Spec *spec, const char *name, Plot *plot) {
  Program *const program = &spec->program;
  StringList names = {0};
  const PlotDeclaration *const found = find_block(program, name, &names);
  if (name && !found)
    return refuse(spec,
                  words_help(&program->arena, name, names.items, names.count, "its plots are"),
                  arena_printf(&program->arena, "this spec has no plot `%s`", name));
  if (!program->sweep_count && !(found && found->settings[KEY_X] != NO_INDEX))
    return refuse(spec, "add one, as in `sweep rho = 0.1 .. 0.9 step 0.1`",
                  "there is no sweep to plot against");
  *plot = (Plot){.runs_over = running_param(program, found)};
  if (!found) return true;
  grid_enter(&spec->grid, 0, &spec->worker);
  const Value title = setting_of(spec, found, KEY_TITLE, VALUE_STRING);
  *plot = (Plot){found->block->name.text,
                 title.kind == VALUE_STRING ? arena_string(&program->arena, title.string) : NULL,
                 is_on(setting_of(spec, found, KEY_LOGX, VALUE_TRUTH)),
                 is_on(setting_of(spec, found, KEY_LOGY, VALUE_TRUTH)),
                 found->block,
                 plot->runs_over};
  return spec->diagnostics.outcome == OUTCOME_OK;
}
