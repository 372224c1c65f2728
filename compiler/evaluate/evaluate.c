#include "compiler/evaluate/evaluate.h"

#include "compiler/real_text.h"

static Real unit_length(const TimeUnit *unit) {
  return real_fraction(unit->numerator, unit->denominator);
}

static Value evaluate_number(const Context *context, const Expr *expr) {
  Real number;
  if (!real_parse(context->calculator.arena, expr->text, &number))
    return fail_too_large(context, expr->span);
  if (expr->percent) number = real_div(context->calculator, number, real_integer(100));
  if (expr->unit) number = real_mul(context->calculator, number, unit_length(expr->unit));
  return checked_number(context, expr->span, number, expr->unit ? 1 : 0);
}

static Value evaluate_name(const Context *context, const Expr *expr) {
  switch (expr->meaning.kind) {
  case MEANS_GLOBAL: return context->slots[expr->meaning.index].whole;
  case MEANS_UNIT: return value_number(unit_length(time_unit_find(expr->text)), 1);
  case MEANS_LOCAL: {
    const Scope *scope = context->scope;
    for (uint32_t hops = expr->meaning.index; hops; hops--) scope = scope->outer;
    return scope->value;
  }
  case MEANS_PART: {
    Value part;
    if (directory_find(context->parts, context->calculator.arena, expr->text, &part)) return part;
    return fail(context, FAILURE_VALUE, expr->span, "the loop that declares it is empty",
                "there is no `%s`", expr->text);
  }
  default: return (Value){VALUE_STRING, .string = expr->text};
  }
}

static Value evaluate_negation(const Context *context, const Expr *expr) {
  const bool logical = expr->kind == EXPR_NOT;
  Value value = evaluate_as(context, expr->items.items[0], logical ? VALUE_TRUTH : VALUE_NUMBER);
  if (value.kind == VALUE_TRUTH) value.truth = truth_not(value.truth);
  if (value.kind == VALUE_NUMBER) value.number = real_negate(context->calculator, value.number);
  return value;
}

Value evaluate_reference(const Context *context, const Expr *expr) {
  context->slot->work.steps++;
  switch (expr->kind) {
  case EXPR_NUMBER: return evaluate_number(context, expr);
  case EXPR_STRING: return (Value){VALUE_STRING, .string = expr->text};
  case EXPR_TRUE: return value_truth(TRUTH_TRUE, DOUBT_DIGITS);
  case EXPR_FALSE: return value_truth(TRUTH_FALSE, DOUBT_DIGITS);
  case EXPR_INFINITY: return (Value){VALUE_INFINITY};
  case EXPR_NAME: return evaluate_name(context, expr);
  case EXPR_LIST: return evaluate_list(context, expr);
  case EXPR_COMPREHENSION: return evaluate_comprehension(context, expr);
  case EXPR_RANGE: return evaluate_range(context, expr);
  case EXPR_SUM: return evaluate_sum(context, expr);
  case EXPR_PRODUCT: return evaluate_product(context, expr);
  case EXPR_AND:
  case EXPR_OR: return evaluate_junction(context, expr);
  case EXPR_NOT:
  case EXPR_NEGATE: return evaluate_negation(context, expr);
  case EXPR_POWER: return evaluate_power(context, expr);
  case EXPR_COMPARE: return evaluate_comparison(context, expr);
  case EXPR_NEAR: return evaluate_near(context, expr);
  case EXPR_IF: return evaluate_if(context, expr);
  case EXPR_CALL: return evaluate_call(context, expr);
  case EXPR_INDEX: return evaluate_index(context, expr);
  case EXPR_MEMBER: break;
  }
  return evaluate_member(context, expr);
}

Value evaluate(const Context *context, const Expr *expr) {
  const Value value = evaluate_reference(context, expr);
  if (value.kind == VALUE_NUMBER && !real_is_exact(value.number)) context->slot->inexact = true;
  if (value.kind != VALUE_METRIC) return value;
  if (!context->in_event) return ask_mean(context, expr->span, value.reference);
  return fail(context, FAILURE_TYPE, expr->span,
              "leave it alone on its side; for its mean, name that in a `report` first",
              "inside P(...), a random quantity can only be compared with a number");
}
