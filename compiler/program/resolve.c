/* Gives every name and function its meaning, and notes which declaration needs which. */
#include "compiler/builtins.h"
#include "compiler/program/passes.h"
#include "compiler/program/resolver.h"
#include "compiler/program/warnings.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool is_built_in_word(const char *name) {
  size_t index;
  return word_find(DISCIPLINE_NAMES, name, &index) || word_find(BACKEND_NAMES, name, &index);
}

/* Nothing can be divided by a model, or by its own result, so there the unit was meant. */
static bool refuse_hidden_unit(const Resolver *resolver, const Expr *name, size_t global) {
  const Declaration *const hider = &resolver->program->declarations.items[global];
  const bool is_model = hider->kind == DECLARATION_MODEL;
  if ((!is_model && global != resolver->declaration) || !time_unit_find(name->text)) return false;
  diagnostics_error(resolver->diagnostics, name->span,
                    arena_printf(resolver->arena, "rename it, or write `/ 1 %s`", name->text),
                    "the %s `%s` on line %d hides the unit of time",
                    is_model ? declaration_statement(hider)->word.text : "name", name->text,
                    span_line(hider->span));
  return true;
}

static Meaning resolve_name(Resolver *resolver, Expr *name, Use use, const Local *locals) {
  uint32_t hops = 0;
  for (const Local *local = locals; local; local = local->outer, hops++)
    if (strcmp(local->name, name->text) == 0) return (Meaning){MEANS_LOCAL, hops};
  if (is_nameable_part(resolver, name->text)) return (Meaning){MEANS_PART};
  const size_t global = index_map_find_name(&resolver->program->names, name->text);
  if (global != NO_INDEX) {
    if (use.dividend && refuse_hidden_unit(resolver, name, global)) return (Meaning){MEANS_UNIT};
    if (resolver->last_needed_by[global] != resolver->declaration + 1)
      LIST_PUSH(resolver->arena, resolver->program->declarations.items[resolver->declaration].needs,
                global);
    resolver->last_needed_by[global] = resolver->declaration + 1;
    return (Meaning){MEANS_GLOBAL, (uint32_t)global};
  }
  if (time_unit_find(name->text)) return (Meaning){MEANS_UNIT};
  if (!is_built_in_word(name->text) && !expr_become_constant(name))
    report_unknown_name(resolver, name, use, locals);
  return (Meaning){MEANS_NOTHING}; /* it stands for itself */
}

static bool has_decimal_comma(const Expr *call) {
  for (size_t i = 1; i < call->items.count; i++) {
    const char *const start = call->span.source->text + call->items.items[i]->span.start;
    if (isdigit((unsigned char)start[0]) && start[-1] == ',' && isdigit((unsigned char)start[-2]))
      return true;
  }
  return false;
}

static Meaning resolve_function(Resolver *resolver, const Expr *call) {
  for (Function function = 0; function < FUNCTION_COUNT; function++) {
    const FunctionInfo *const info = &FUNCTIONS[function];
    if (strcasecmp(info->name, call->text) != 0) continue;
    if (call->items.count < info->fewest || call->items.count > info->most)
      diagnostics_error(resolver->diagnostics, call->span,
                        has_decimal_comma(call)
                            ? "a decimal takes a point: write 0.5, not 0,5"
                            : arena_printf(resolver->arena, "write `%s`", info->usage),
                        "`%s` takes %s%zu argument%s, not %zu", info->name,
                        info->most > info->fewest ? "at least " : "", info->fewest,
                        info->fewest == 1 ? "" : "s", call->items.count);
    return (Meaning){MEANS_FUNCTION, function};
  }
  report_unknown_function(resolver, call);
  return (Meaning){MEANS_NOTHING};
}

static void resolve_use(Resolver *resolver, Expr *expr, Use use, const Local *locals) {
  if (expr->kind == EXPR_NAME) expr->meaning = resolve_name(resolver, expr, use, locals);
  if (expr->kind == EXPR_CALL) expr->meaning = resolve_function(resolver, expr);
  if (!expr->items.count) return;
  const Local variable = {expr->text, locals};
  for (size_t i = 0; i < expr->items.count; i++) {
    Expr *const item = expr->items.items[i];
    const bool is_target = i == 0 && (expr->kind == EXPR_MEMBER || expr->kind == EXPR_INDEX);
    const bool divides = expr->kind == EXPR_PRODUCT && item->inverted;
    resolve_use(resolver, item,
                (Use){is_target ? use.path : item, divides ? expr->items.items[i - 1] : NULL},
                expr->kind == EXPR_COMPREHENSION && i != 1 ? &variable : locals);
  }
  warn_of_expression(resolver->program, expr, resolver->diagnostics);
}

static void resolve(Resolver *resolver, Expr *expr, const Local *locals) {
  if (expr) resolve_use(resolver, expr, (Use){expr}, locals);
}

/* A key's own words come before declared names. `birth-death` parses as a difference. */
static bool take_as_word(Resolver *resolver, Expr *value, const char *const *words,
                         const Local *locals) {
  if (value->kind != EXPR_NAME && value->kind != EXPR_SUM) return false;
  const char *const text =
      value->kind == EXPR_NAME ? value->text : span_text(resolver->arena, value->span);
  size_t index;
  if (!word_find(words, text, &index)) {
    const size_t global = index_map_find_name(&resolver->program->names, text);
    if (global != NO_INDEX &&
        resolver->program->declarations.items[global].kind != DECLARATION_MODEL)
      return false;
    for (; locals; locals = locals->outer)
      if (strcmp(locals->name, text) == 0) return false;
  }
  *value = (Expr){EXPR_STRING, .span = value->span, .text = text};
  return true;
}

static void resolve_setting(Resolver *resolver, Statement *setting, BlockKind block,
                            const Local *locals) {
  static const char *const WORDED_OPTIONS[] = {"backend", "format", "schedule", NULL};
  const Key key = block == BLOCK_TOP ? KEY_COUNT : key_find(block, setting->word.text);
  const char *const *words = key == KEY_COUNT ? NULL : KEYS[key].words;
  size_t index;
  if (block != BLOCK_TOP && key == KEY_COUNT) return; /* already an error */
  if (block == BLOCK_TOP && setting->word.text &&
      word_find(WORDED_OPTIONS, setting->word.text, &index))
    words = BACKEND_NAMES;
  if (words && take_as_word(resolver, setting->value, words, locals)) return;
  const Local state = {setting->name.text, locals};
  resolver->nameable = key == KEY_ASSIGN ? BLOCK_POOL : BLOCK_TOP;
  resolver->block = block;
  resolve(resolver, setting->value, state.name ? &state : locals);
  resolver->nameable = resolver->block = BLOCK_TOP;
  warn_of_setting(resolver->program, key, setting->value, resolver->diagnostics);
}

static void note_parts(Resolver *resolver, const StatementList *body, BlockKind model) {
  for (size_t i = 0; i < body->count; i++) {
    const Statement *const statement = body->items[i];
    if (statement->kind == STATEMENT_FOR) note_parts(resolver, &statement->body, model);
    if (statement->kind != STATEMENT_BLOCK || !statement->name.text) continue;
    BlockKind kind = block_find(model, statement->word.text);
    /* A misspelt kind is taken for the one that can be named, which spares further errors. */
    if (kind == BLOCK_TOP) kind = model == BLOCK_NETWORK ? BLOCK_STATION : BLOCK_POOL;
    index_map_add_name(&resolver->part_kinds, resolver->arena, statement->name.text, kind);
    LIST_PUSH(resolver->arena, resolver->part_names, statement->name.text);
  }
}

static void resolve_statement(Resolver *resolver, Statement *statement, BlockKind block,
                              const Local *locals) {
  if (statement->kind == STATEMENT_SETTING) {
    resolve_setting(resolver, statement, block, locals);
    return;
  }
  for (size_t i = 0; i < statement->indices.count; i++)
    resolve(resolver, statement->indices.items[i], locals);
  resolve(resolver, statement->value, locals);
  resolve(resolver, statement->domain, locals);
  if (statement->kind == STATEMENT_ROUTE && block == BLOCK_NETWORK) {
    resolver->nameable = BLOCK_STATION;
    resolve(resolver, statement->from, locals);
    resolve(resolver, statement->to, locals);
    resolver->nameable = BLOCK_TOP;
  }
  const Local variable = {statement->name.text, locals};
  const bool is_model = statement->kind == STATEMENT_BLOCK && block == BLOCK_TOP;
  if (statement->kind == STATEMENT_BLOCK) {
    block = block_find(block, statement->word.text);
    if (block == BLOCK_TOP) return;
  }
  if (is_model) note_parts(resolver, &statement->body, block);
  for (size_t i = 0; i < statement->body.count; i++)
    resolve_statement(resolver, statement->body.items[i], block,
                      statement->kind == STATEMENT_FOR ? &variable : locals);
  if (is_model) {
    resolver->part_kinds = (IndexMap){0};
    resolver->part_names.count = 0;
  }
}

void resolve_names(Program *program, Diagnostics *diagnostics) {
  Resolver resolver = {program, &program->arena, diagnostics, .nameable = BLOCK_TOP,
                       .block = BLOCK_TOP};
  resolver.last_needed_by = ARENA_NEW(resolver.arena, size_t, program->declarations.count);
  for (; resolver.declaration < program->declarations.count; resolver.declaration++) {
    Declaration *const declaration = &program->declarations.items[resolver.declaration];
    const size_t errors = diagnostics->attempts;
    for (size_t i = 0; i < declaration->statements.count; i++)
      resolve_statement(&resolver, declaration->statements.items[i], BLOCK_TOP, NULL);
    declaration->broken |= diagnostics->attempts != errors;
  }
}
