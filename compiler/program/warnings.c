#include "compiler/program/warnings.h"

#include "compiler/builtins.h"
#include "compiler/metrics.h"
#include "compiler/real_text.h"
#include "support/spelling.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Far more than the rounding of a few doubles. */
static const double SLACK = 1e-9;

static bool is_call_of(const Expr *expr, Function function) {
  return expr->kind == EXPR_CALL && expr->meaning.kind == MEANS_FUNCTION &&
         expr->meaning.index == function && expr->items.count > 0;
}

/* Roughly, the value of a short literal with no unit; else NaN, which fails every comparison. */
static double literal_value(Arena *arena, const Expr *expr) {
  if (expr->kind != EXPR_NUMBER || expr->unit) return NAN;
  const char *const exponent = strpbrk(expr->text, "eE");
  Real number;
  if (strlen(expr->text) > DBL_DIG || (exponent && strlen(exponent) > strlen("e-9")) ||
      !real_parse(arena, expr->text, &number))
    return NAN;
  return real_to_double(number) / (expr->percent ? 100 : 1);
}

/* What a fixed param was declared as, or else the expression itself. */
static const Expr *as_written(const Program *program, const Expr *expr) {
  if (expr->kind != EXPR_NAME || expr->meaning.kind != MEANS_GLOBAL) return expr;
  const Declaration *const param = &program->declarations.items[expr->meaning.index];
  const bool fixed =
      param->kind == DECLARATION_PARAM && !param->indexed && param->variable == NO_INDEX;
  return fixed ? declaration_statement(param)->value : expr;
}

static bool is_fraction(double x) {
  return fabs(x - round(x)) > SLACK;
}

static void warn_of_range(Program *program, const Expr *range, Diagnostics *diagnostics) {
  Arena *const arena = &program->arena;
  Expr *const *const items = range->items.items;
  const Expr *const first = as_written(program, items[0]), *const last =
                                                               as_written(program, items[1]);
  const double start = literal_value(arena, first), length = literal_value(arena, last) - start;
  if (!(length > 0)) return;
  if (range->items.count > 2) {
    const bool literal = first == items[0] && last == items[1];
    if (literal && literal_value(arena, items[2]) > length * (1 + SLACK))
      diagnostics_warning(diagnostics, items[2]->span, "`step` is the gap between two items",
                          "this step is longer than the range, which has only its first item");
    return;
  }
  if (length < 1 - SLACK || is_fraction(length))
    diagnostics_warning(diagnostics, range->span, "add `step` and the gap between two items",
                        "this range goes up by 1, and so stops short of its end");
  else if (first->percent || last->percent || (length < 2 && strchr(last->text, '.')))
    diagnostics_warning(diagnostics, range->span, "add `step` and the gap between two items",
                        "this range goes up by %s", last->percent ? "100%" : "1");
}

/* A capital is how a param is meant to stand clear of a unit. */
static void warn_of_hidden_unit(Program *program, const Expr *product, Diagnostics *diagnostics) {
  for (size_t i = 1; i < product->items.count; i++) {
    const Expr *const number = product->items.items[i - 1], *const name = product->items.items[i];
    const bool declared = name->meaning.kind == MEANS_LOCAL || name->meaning.kind == MEANS_GLOBAL;
    if (!name->inverted || !declared || number->kind != EXPR_NUMBER || number->unit ||
        !time_unit_is_lower_case(name->text))
      continue;
    diagnostics_warning(diagnostics, name->span,
                        arena_printf(&program->arena, "rename it, or write `%s / 1 %s` for a rate",
                                     span_text(&program->arena, number->span), name->text),
                        "this divides by the declared `%s`, which hides the unit of time",
                        name->text);
  }
}

static bool is_share(const Expr *expr) {
  static const Metric SHARES[] = {METRIC_UTILIZATION, METRIC_LOSS,  METRIC_ABANDON,
                                  METRIC_DELAYED,     METRIC_EMPTY, METRIC_LOCKED};
  for (size_t i = 0; expr->kind == EXPR_MEMBER && i < COUNT_OF(SHARES); i++)
    if (same_word(METRICS[SHARES[i]].name, expr->text)) return true;
  return is_call_of(expr, FUNCTION_PROBABILITY) || is_call_of(expr, FUNCTION_SERVICE_LEVEL);
}

static void warn_of_percentage(Program *program, const Expr *comparison, Diagnostics *diagnostics) {
  for (size_t side = 0; side < 2; side++) {
    const Expr *const bound = as_written(program, comparison->items.items[side]);
    if (bound->percent || !is_share(comparison->items.items[1 - side]) ||
        !(literal_value(&program->arena, bound) > 1))
      continue;
    diagnostics_warning(diagnostics, comparison->items.items[side]->span,
                        arena_printf(&program->arena, "did you mean `%s%%`?", bound->text),
                        "a share is at most 1, but this compares it with %s", bound->text);
  }
}

static void warn_of_lone_maximum(Program *program, const Expr *call, Diagnostics *diagnostics) {
  const Expr *const argument = call->items.items[0];
  if (call->items.count > 1 || argument->kind != EXPR_MEMBER) return;
  const char *const text = span_text(&program->arena, argument->span);
  diagnostics_warning(
      diagnostics, call->span,
      arena_printf(&program->arena, "for the tail, write `quantile(%s, 99%%)`", text),
      "`%s` stands for its mean, so this is that mean", text);
}

void warn_of_expression(Program *program, const Expr *expr, Diagnostics *diagnostics) {
  if (expr->kind == EXPR_RANGE) warn_of_range(program, expr, diagnostics);
  if (expr->kind == EXPR_PRODUCT) warn_of_hidden_unit(program, expr, diagnostics);
  if (expr->kind == EXPR_COMPARE) warn_of_percentage(program, expr, diagnostics);
  if (is_call_of(expr, FUNCTION_MAX)) warn_of_lone_maximum(program, expr, diagnostics);
}

void warn_of_setting(Program *program, Key key, const Expr *value, Diagnostics *diagnostics) {
  const bool takes_law =
      key == KEY_SERVICE || key == KEY_INTERARRIVAL || key == KEY_PATIENCE || key == KEY_SIZE;
  if (!takes_law || !is_call_of(value, FUNCTION_EXP)) return;
  const Expr *const mean = value->items.items[0];
  /* With a unit it is an error. */
  if (!(literal_value(&program->arena, as_written(program, mean)) > 0)) return;
  diagnostics_warning(diagnostics, value->span,
                      arena_printf(&program->arena, "for the distribution, write `exponential(%s)`",
                                   span_text(&program->arena, mean->span)),
                      "`exp` is a power of e");
}

void warn_of_sweeps(Program *program, Diagnostics *diagnostics) {
  if (!program->sweep_count) return;
  VariableSet used = 0;
  bool has_models = false;
  for (size_t i = 0; i < program->declarations.count; i++) {
    const Declaration *const declaration = &program->declarations.items[i];
    if (declaration->kind != DECLARATION_PARAM) used |= declaration->variables;
    has_models |= declaration->kind == DECLARATION_MODEL;
  }
  for (size_t i = 0; i < program->sweep_count; i++) {
    const Word name = program->variables.items[i].statement->name;
    const Expr *const domain = program->variables.items[i].statement->domain;
    if (domain->kind == EXPR_LIST && domain->items.count == 1 &&
        domain->items.items[0]->kind == EXPR_RANGE)
      diagnostics_warning(diagnostics, domain->span, "leave out the square brackets",
                          "this sweep has one value, which is the whole range");
    if (has_models && !(used & variable_bit(i)))
      diagnostics_warning(diagnostics, name.span,
                          "a param takes effect only where a key or a report names it",
                          "nothing depends on `%s`, so the sweep changes no result", name.text);
  }
}
