/* Explains `1/2 h`, which is a rate since a unit binds tighter than `/`. */
#include "compiler/evaluate/evaluate.h"
#include "compiler/real_text.h"

#include <string.h>

enum { LONGEST_DECIMAL = 8 };

/* The expression behind a param's name or a distribution's mean. */
static const Expr *origin(const Context *context, const Expr *expr) {
  for (;;) {
    if (expr->kind == EXPR_CALL && expr->meaning.index >= FUNCTION_DISTRIBUTION) {
      expr = expr->items.items[0];
      continue;
    }
    if (expr->kind != EXPR_NAME || expr->meaning.kind != MEANS_GLOBAL) return expr;
    const Directory *const directory = &context->slots[expr->meaning.index].directory;
    if (!directory->instances.count || !directory->instances.items[0].statement->value) return expr;
    expr = directory->instances.items[0].statement->value;
  }
}

/* "`0.5 h` or ", or "" if the quotient of the literals has no short decimal. */
static const char *decimal_choice(const Context *context, const Expr *top, const Expr *bottom) {
  Arena *const arena = context->calculator.arena;
  Real a, b;
  if (top->kind != EXPR_NUMBER || top->percent || !real_parse(arena, top->text, &a) ||
      !real_parse(arena, bottom->text, &b) || real_is_zero(b))
    return "";
  Text text = {0};
  real_format_plain(&text, real_div(context->calculator, a, b));
  const char *const decimal = text_finish(&text, arena);
  if (strchr(decimal, '/') || strlen(decimal) > LONGEST_DECIMAL) return "";
  return arena_printf(arena, "`%s %s` or ", decimal, bottom->unit->name);
}

const char *fraction_help(const Context *context, const Expr *expr) {
  expr = origin(context, expr);
  if (expr->kind != EXPR_PRODUCT || expr->items.count != 2) return NULL;
  const Expr *const top = expr->items.items[0], *const bottom = expr->items.items[1];
  if (!bottom->inverted || !bottom->unit || top->unit || strcmp(bottom->text, "1") == 0)
    return NULL;
  Arena *const arena = context->calculator.arena;
  const char *const count = span_text(arena, top->span), *const unit = bottom->unit->name;
  return arena_printf(arena, "`%s` means %s per %s %s; for a time, write %s`(%s/%s) * 1 %s`",
                      span_text(arena, expr->span), count, bottom->text, unit,
                      decimal_choice(context, top, bottom), count, bottom->text, unit);
}

Value fail_mismatch(const Context *context, Span span, const char *verb, Value a, Value b,
                    const Expr *rate) {
  const char *const help = a.time_power * b.time_power == -1 ? fraction_help(context, rate) : NULL;
  const Value failed = fail_dimensions(context, span, verb, a, b);
  if (!help) return failed;
  return fail(context, FAILURE_TYPE, span, help, "%s", failed.failure->message);
}
