#include "compiler/evaluate/expand.h"

#include "support/limits.h"

typedef struct {
  size_t count;        /* of passes through bodies, and of their statements */
  RepetitionList *out; /* NULL while only counting */
} Expansion;

static const Failure *walk(const Context *context, const StatementList *body, Expansion *expansion);

static const Failure *walk_loop(const Context *context, const Statement *loop,
                                Expansion *expansion) {
  const Value domain = evaluate_as(context, loop->domain, VALUE_LIST);
  if (value_is_failed(domain)) return domain.failure;
  size_t loops = 0;
  for (size_t i = 0; i < loop->body.count; i++) loops += loop->body.items[i]->kind == STATEMENT_FOR;
  if (!expansion->out) {
    expansion->count += domain.list->count * (loop->body.count - loops);
    if (expansion->count > LIMIT_ITEMS) return fail_too_many(context, loop->span).failure;
    if (!spend(context, domain.list->count, 0)) return fail_runaway(context, loop->span).failure;
    if (!loops) return NULL;
  }
  Context inner = *context;
  Forecast forecast = {context->slot->work};
  for (size_t i = 0; i < domain.list->count && loop->body.count; i++) {
    const Arena before = *context->calculator.arena;
    const Scope scope = {loop->name.text, list_item(context->calculator, domain.list, i),
                         context->scope};
    inner.scope = expansion->out ? ARENA_COPY(context->calculator.arena, Scope, &scope, 1) : &scope;
    const Failure *const failure = walk(&inner, &loop->body, expansion);
    if (failure) return failure;
    if (!expansion->out) arena_rewind(context->calculator.arena, &before);
    if (!forecast_fits(context, &forecast, domain.list->count - i - 1))
      return fail_runaway(context, loop->span).failure;
  }
  return NULL;
}

static const Failure *walk(const Context *context, const StatementList *body,
                           Expansion *expansion) {
  for (size_t i = 0; i < body->count; i++) {
    const Statement *const statement = body->items[i];
    if (statement->kind == STATEMENT_FOR) {
      const Failure *const failure = walk_loop(context, statement, expansion);
      if (failure) return failure;
    } else if (expansion->out) {
      LIST_PUSH(context->calculator.arena, *expansion->out,
                (Repetition){statement, context->scope});
    }
  }
  return NULL;
}

const Failure *expand_loops(const Context *context, const StatementList *statements,
                            RepetitionList *out) {
  /* Counting first refuses a runaway loop before it has used any memory. */
  const Work work = context->slot->work;
  Expansion expansion = {0};
  const Failure *const failure = walk(context, statements, &expansion);
  if (failure) return failure;
  context->slot->work = work;
  LIST_RESERVE(context->calculator.arena, *out, expansion.count + statements->count);
  expansion.out = out;
  return walk(context, statements, &expansion);
}

Value indexed_name(const Context *context, const Statement *statement) {
  Value result = {VALUE_STRING, .string = statement->name.text};
  if (!statement->indices.count) return result;
  Text name = {0};
  text_add(&name, statement->name.text);
  for (size_t i = 0; i < statement->indices.count && !value_is_failed(result); i++) {
    const Expr *const expr = statement->indices.items[i];
    const Value index = evaluate(context, expr);
    text_add_char(&name, '[');
    if (value_is_failed(index))
      result = index;
    else if (index.kind == VALUE_NUMBER && index.number.form == REAL_UNKNOWN)
      result = fail_open(context, expr->span, DOUBT_DIGITS, "what this index is");
    else if (!value_format_index(&name, index))
      result = fail(context, FAILURE_TYPE, expr->span, NULL,
                    "an index must be an exact number or a string");
    text_add_char(&name, ']');
  }
  const char *const text = text_finish(&name, context->calculator.arena);
  if (!value_is_failed(result)) result.string = text;
  return result;
}

Value fail_declared_twice(const Context *context, const Statement *statement, const char *name) {
  return fail(context, FAILURE_VALUE, statement->name.span,
              statement->indices.count ? "each needs an index of its own" : NULL,
              "`%s` is declared twice", name);
}

/* `hidden` counts the comprehensions around the expression, whose variables stay as written. */
static void substitute(Text *out, const Expr *expr, const Scope *scope, uint32_t hidden,
                       uint32_t *done) {
  if (expr->kind == EXPR_NAME && expr->meaning.kind == MEANS_LOCAL &&
      expr->meaning.index >= hidden) {
    for (uint32_t hops = expr->meaning.index - hidden; hops; hops--) scope = scope->outer;
    text_add_bytes(out, expr->span.source->text + *done, expr->span.start - *done);
    *done = value_format_index(out, scope->value) ? expr->span.end : expr->span.start;
  }
  for (size_t i = 0; i < expr->items.count; i++)
    substitute(out, expr->items.items[i], scope,
               hidden + (expr->kind == EXPR_COMPREHENSION && i != 1), done);
}

const char *expression_text(Arena *arena, const Expr *expr, const Scope *scope) {
  if (!scope) return span_text(arena, expr->span);
  Text text = {0};
  uint32_t done = expr->span.start;
  substitute(&text, expr, scope, 0, &done);
  text_add_bytes(&text, expr->span.source->text + done, expr->span.end - done);
  const Source source = {.text = text_string(&text), .length = text.length};
  const char *const line = span_text(arena, (Span){&source, 0, (uint32_t)text.length});
  text_free(&text);
  return line;
}
