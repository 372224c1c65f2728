/* Guesses what a name or a function that has no meaning was meant to be. */
#include "compiler/builtins.h"
#include "compiler/metrics.h"
#include "compiler/program/resolver.h"
#include "compiler/synonyms.h"
#include "support/spelling.h"

#include <string.h>

static bool declares_part(const StatementList *body, const char *name) {
  for (size_t i = 0; i < body->count; i++) {
    const Statement *const statement = body->items[i];
    if (statement->kind == STATEMENT_FOR && declares_part(&statement->body, name)) return true;
    if (statement->kind == STATEMENT_BLOCK && statement->name.text &&
        strcmp(statement->name.text, name) == 0)
      return true;
  }
  return false;
}

/* The path as a member of the first model that has that part, or of any model if `part` is NULL. */
static const char *member_help(const Resolver *resolver, const char *part, const Expr *path) {
  for (size_t i = 0; i < resolver->program->declarations.count; i++) {
    const Declaration *const model = &resolver->program->declarations.items[i];
    if (model->kind != DECLARATION_MODEL || i == resolver->declaration) continue;
    if (!part || declares_part(&declaration_statement(model)->body, part))
      return arena_printf(resolver->arena, "did you mean `%s%s.%s`?", model->name,
                          model->indexed ? "[...]" : "", span_text(resolver->arena, path->span));
  }
  return NULL;
}

static const char *spelling_help(const Resolver *resolver, const char *name, const Local *local) {
  Spelling spelling = {.typed = name};
  for (size_t i = 0; i < resolver->part_names.count; i++)
    if (is_nameable_part(resolver, resolver->part_names.items[i]))
      spelling_offer(&spelling, resolver->part_names.items[i]);
  for (; local; local = local->outer) spelling_offer(&spelling, local->name);
  for (size_t i = 0; i < resolver->program->declarations.count; i++)
    if (resolver->program->declarations.items[i].name && i != resolver->declaration)
      spelling_offer(&spelling, resolver->program->declarations.items[i].name);
  return spelling.best ? arena_printf(resolver->arena, "did you mean `%s`?", spelling.best) : NULL;
}

static const char *unit_help(Arena *arena, const char *name, const Expr *dividend) {
  const char *const days = time_period_in_days(name), *const unit = time_unit_suggest(name);
  if (days)
    return arena_printf(arena, "the units are " TIME_UNIT_NAMES "; write `%s` in its place", days);
  if (unit && dividend->kind == EXPR_NUMBER)
    return arena_printf(arena, "did you mean the unit `%s`? If not, declare it with `param`", unit);
  return NULL;
}

static bool is_metric(const char *name) {
  for (Metric metric = 0; metric < METRIC_COUNT; metric++)
    if (same_word(METRICS[metric].name, name)) return true;
  return false;
}

/* For a word of the language that stands where it has no value. */
static const char *word_help(const Resolver *resolver, const char *name, const Expr *path) {
  Arena *const arena = resolver->arena;
  if (synonym_among(name, (const char *[]){"inf"}, 1)) return "did you mean `inf`?";
  for (Function function = FUNCTION_DRAW; function < FUNCTION_COUNT; function++)
    if (same_word(FUNCTIONS[function].name, name))
      return arena_printf(arena, "write `%s`", FUNCTIONS[function].usage);
  if (resolver->block != BLOCK_TOP && key_find(resolver->block, name) != KEY_COUNT)
    return arena_printf(
        arena, "a key has no value of its own: declare `param %s = ...` and use that", name);
  const DeclarationKind kind = resolver->program->declarations.items[resolver->declaration].kind;
  const bool wants_metric = kind != DECLARATION_MODEL && kind != DECLARATION_PARAM;
  return wants_metric && is_metric(name) ? member_help(resolver, NULL, path) : NULL;
}

static const char *name_help(const Resolver *resolver, const char *name, Use use,
                             const Local *locals) {
  const bool wants_part = resolver->nameable != BLOCK_TOP;
  const char *help = wants_part ? NULL : member_help(resolver, name, use.path);
  if (!help) help = spelling_help(resolver, name, locals);
  if (!help && use.dividend) help = unit_help(resolver->arena, name, use.dividend);
  if (!help) help = word_help(resolver, name, use.path);
  if (help) return help;
  if (resolver->nameable == BLOCK_STATION)
    return "this model has no queue of that name; jobs that leave need no route";
  if (wants_part) return "this model has no pool of that name";
  if (use.path->kind == EXPR_MEMBER) return "no model has that name";
  return arena_printf(resolver->arena, "declare it, as in `param %s = 1`", name);
}

void report_unknown_name(const Resolver *resolver, const Expr *name, Use use, const Local *locals) {
  const size_t part = index_map_find_name(&resolver->part_kinds, name->text);
  if (part < BLOCK_TOP) {
    diagnostics_error(resolver->diagnostics, name->span,
                      "only `assign` names a pool, and only a route names a queue",
                      "`%s` is a %s, which has no value here", name->text, BLOCKS[part].name);
    return;
  }
  /* A suggestion looks at every name, which is too slow for a flood of errors. */
  const bool shown = !resolver->diagnostics->dropped;
  diagnostics_error(resolver->diagnostics, name->span,
                    shown ? name_help(resolver, name->text, use, locals) : NULL,
                    "unknown name `%s`", name->text);
}

static const char *function_help(const Resolver *resolver, const Expr *call) {
  Arena *const arena = resolver->arena;
  const char *help = missing_function_help(call->text);
  if (!help && call->items.count == 1 && call->items.items[0]->kind == EXPR_MEMBER)
    help = statistic_help(arena, call->text, span_text(arena, call->items.items[0]->span));
  if (help) return help;
  if (index_map_find_name(&resolver->program->names, call->text) != NO_INDEX)
    return "an index takes square brackets, and a product takes `*`";
  const char *names[FUNCTION_COUNT];
  for (Function function = 0; function < FUNCTION_COUNT; function++)
    names[function] = FUNCTIONS[function].name;
  return words_help(arena, call->text, names, FUNCTION_COUNT, NULL);
}

void report_unknown_function(const Resolver *resolver, const Expr *call) {
  diagnostics_error(resolver->diagnostics, call->span, function_help(resolver, call),
                    "unknown function `%s`", call->text);
}
