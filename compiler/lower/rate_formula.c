#include "compiler/lower/rate_formula.h"

#include <stdlib.h>

enum {
  BLOCK_STATES = 128,
  MOST_OPERANDS = 3,
  HIGHEST_POWER = 8,
  DEEPEST_POWER = 4,
  /* These two bound the stack. */
  MOST_CHAINED = 12,
  DEEPEST_FORMULA = 24,
};

typedef enum { CONSTANT, STATE, ADD, SUB, MUL, DIV, MIN, MAX, MOD, COMPARE, CHOOSE, LOOK_UP } Step;

struct RateFormula {
  Step step;
  Comparison comparison;
  bool is_truth, any_dimension; /* a truth is 0 or 1 */
  int time_power;
  Fraction constant;
  const List *list;
  const RateFormula *operands[MOST_OPERANDS];
};

static const Fraction BEYOND = {0, 0};
static const RateFormula GIVE_UP = {CONSTANT, .any_dimension = true};
static const RateFormula YES = {CONSTANT, .is_truth = true, .constant = {1, 1}};
static const RateFormula NO = {CONSTANT, .is_truth = true, .constant = {0, 1}};
static const RateFormula ZERO = {CONSTANT, .any_dimension = true, .constant = {0, 1}};

static const RateFormula *keep(const Context *context, RateFormula formula) {
  return ARENA_COPY(context->calculator.arena, RateFormula, &formula, 1);
}

static bool uses_state(const Expr *expr, uint32_t hops) {
  if (expr->kind == EXPR_NAME)
    return expr->meaning.kind == MEANS_LOCAL && expr->meaning.index == hops;
  for (size_t i = 0; i < expr->items.count; i++)
    if (uses_state(expr->items.items[i], hops + (expr->kind == EXPR_COMPREHENSION && i != 1)))
      return true;
  return false;
}

static const RateFormula *constant(const Context *context, Value value) {
  if (value.kind == VALUE_TRUTH && value.truth != TRUTH_OPEN)
    return value.truth == TRUTH_TRUE ? &YES : &NO;
  if (value.kind != VALUE_NUMBER || value.number.form != REAL_FRACTION) return &GIVE_UP;
  if (real_is_zero(value.number) && !value.time_power) return &ZERO;
  return keep(context, (RateFormula){CONSTANT, .time_power = value.time_power,
                                     .constant = value.number.fraction});
}

static bool alike(const RateFormula *a, const RateFormula *b) {
  return a->is_truth == b->is_truth &&
         (a->any_dimension || b->any_dimension || a->time_power == b->time_power);
}

static const RateFormula *choose(const Context *context, const RateFormula *test,
                                 const RateFormula *a, const RateFormula *b) {
  if (!test->is_truth || !alike(a, b)) return &GIVE_UP;
  return keep(context, (RateFormula){CHOOSE, .is_truth = a->is_truth,
                                     .any_dimension = a->any_dimension && b->any_dimension,
                                     .time_power = (a->any_dimension ? b : a)->time_power,
                                     .operands = {test, a, b}});
}

static const RateFormula *combine(const Context *context, Step step, Comparison comparison,
                                  const RateFormula *a, const RateFormula *b) {
  RateFormula formula = {step, comparison, .is_truth = step == COMPARE, .operands = {a, b}};
  if (a->is_truth || b->is_truth || (step != MUL && step != DIV && !alike(a, b))) return &GIVE_UP;
  if (step == MUL || step == DIV)
    formula.time_power = a->time_power + (step == MUL ? b->time_power : -b->time_power);
  else if (step != COMPARE)
    formula.time_power = (a->any_dimension ? b : a)->time_power;
  return keep(context, formula);
}

static const RateFormula *operand(const Context *context, const Expr *expr, size_t index) {
  return rate_formula_compile(context, expr->items.items[index], true);
}

static const RateFormula *fold(const Context *context, const Expr *expr, Step step, Step inverse) {
  if (expr->items.count < 2 || expr->items.count > MOST_CHAINED) return &GIVE_UP;
  const RateFormula *result = operand(context, expr, 0);
  for (size_t i = 1; i < expr->items.count; i++) {
    const RateFormula *const next = operand(context, expr, i);
    result = expr->kind == EXPR_AND ? choose(context, result, next, &NO)
             : expr->kind == EXPR_OR
                 ? choose(context, result, &YES, next)
                 : combine(context, expr->items.items[i]->inverted ? inverse : step,
                           expr->comparison, result, next);
  }
  return result;
}

static const RateFormula *power(const Context *context, const Expr *expr) {
  const RateFormula *const base = operand(context, expr, 0), *const times =
                                                                 operand(context, expr, 1);
  /* The base is evaluated once for each factor, so powers of powers are left alone. */
  if (times->step != CONSTANT || times->is_truth || times->time_power ||
      times->constant.denominator != 1 || times->constant.numerator < 1 ||
      times->constant.numerator > HIGHEST_POWER || expr->depth > DEEPEST_POWER)
    return &GIVE_UP;
  const RateFormula *result = base;
  for (int64_t i = 1; i < times->constant.numerator; i++)
    result = combine(context, MUL, COMPARE_EQUAL, result, base);
  return result;
}

static const RateFormula *look_up(const Context *context, const Expr *expr) {
  if (uses_state(expr->items.items[0], 0)) return &GIVE_UP;
  const Value table = evaluate(context, expr->items.items[0]);
  const RateFormula *const index = operand(context, expr, 1);
  if (table.kind != VALUE_LIST || !table.list->items || !table.list->count || index->is_truth ||
      index->time_power)
    return &GIVE_UP;
  return keep(context,
              (RateFormula){LOOK_UP, .list = table.list, .operands = {index},
                            .time_power = table.list->items[table.list->count / 2].time_power});
}

const RateFormula *rate_formula_compile(const Context *context, const Expr *expr, bool has_state) {
  if (!has_state || !uses_state(expr, 0)) return constant(context, evaluate(context, expr));
  if (expr->depth > DEEPEST_FORMULA) return &GIVE_UP;
  const Function function = expr->meaning.index;
  switch (expr->kind) {
  case EXPR_NAME: return keep(context, (RateFormula){STATE});
  case EXPR_SUM:
  case EXPR_AND:
  case EXPR_OR: return fold(context, expr, ADD, SUB);
  case EXPR_PRODUCT: return fold(context, expr, MUL, DIV);
  case EXPR_COMPARE: return fold(context, expr, COMPARE, COMPARE);
  case EXPR_NOT: return choose(context, operand(context, expr, 0), &NO, &YES);
  case EXPR_NEGATE: return combine(context, SUB, COMPARE_EQUAL, &ZERO, operand(context, expr, 0));
  case EXPR_POWER: return power(context, expr);
  case EXPR_INDEX: return look_up(context, expr);
  case EXPR_IF:
    return choose(context, operand(context, expr, 0), operand(context, expr, 1),
                  operand(context, expr, 2));
  case EXPR_CALL:
    if (function == FUNCTION_MIN) return fold(context, expr, MIN, MIN);
    if (function == FUNCTION_MAX) return fold(context, expr, MAX, MAX);
    return function == FUNCTION_MOD ? fold(context, expr, MOD, MOD) : &GIVE_UP;
  default: return &GIVE_UP;
  }
}

int rate_formula_time_power(const RateFormula *formula) {
  return formula->time_power;
}

static inline Fraction multiplied(Fraction a, Fraction b) {
  Fraction product;
  return __builtin_mul_overflow(a.numerator, b.numerator, &product.numerator) ||
                 __builtin_mul_overflow(a.denominator, b.denominator, &product.denominator) ||
                 product.numerator == INT64_MIN
             ? BEYOND
             : product;
}

static inline Fraction apply(Step step, Comparison comparison, Fraction a, Fraction b) {
  if (!a.denominator || !b.denominator) return BEYOND;
  if (step == MUL) return multiplied(a, b);
  if (step == DIV)
    return multiplied(
        a, (Fraction){b.numerator < 0 ? -b.denominator : b.denominator, labs(b.numerator)});
  if (a.denominator != b.denominator) {
    const Fraction widened = multiplied(a, (Fraction){b.denominator, b.denominator});
    b = multiplied(b, (Fraction){a.denominator, a.denominator});
    a = widened;
    if (!a.denominator || !b.denominator) return BEYOND;
  }
  const int order = (a.numerator > b.numerator) - (a.numerator < b.numerator);
  switch (step) {
  case MIN: return order < 0 ? a : b;
  case MAX: return order > 0 ? a : b;
  case COMPARE: return (Fraction){comparison_holds(comparison, order), 1};
  case MOD:
    return a.numerator < 0 || b.numerator <= 0
               ? BEYOND
               : (Fraction){a.numerator % b.numerator, a.denominator};
  default:
    return __builtin_add_overflow(a.numerator, step == ADD ? b.numerator : -b.numerator,
                                  &a.numerator) ||
                   a.numerator == INT64_MIN
               ? BEYOND
               : a;
  }
}

static Fraction looked_up(const RateFormula *formula, Fraction index) {
  if (index.denominator != 1 || index.numerator < 1 ||
      (size_t)index.numerator > formula->list->count)
    return BEYOND;
  const Value *const item = &formula->list->items[index.numerator - 1];
  return item->kind == VALUE_NUMBER && item->number.form == REAL_FRACTION &&
                 item->time_power == formula->time_power
             ? item->number.fraction
             : BEYOND;
}

static void fill_block(const RateFormula *formula, int64_t first, size_t count, Fraction *out) {
  Fraction a[BLOCK_STATES], b[BLOCK_STATES];
  const Step step = formula->step;
  if (step != CONSTANT && step != STATE) fill_block(formula->operands[0], first, count, out);
  if (step == CONSTANT) {
    for (size_t i = 0; i < count; i++) out[i] = formula->constant;
  } else if (step == STATE) {
    for (size_t i = 0; i < count; i++) out[i] = (Fraction){first + (int64_t)i, 1};
  } else if (step == LOOK_UP) {
    for (size_t i = 0; i < count; i++) out[i] = looked_up(formula, out[i]);
  } else if (step == CHOOSE) {
    fill_block(formula->operands[1], first, count, a);
    fill_block(formula->operands[2], first, count, b);
    for (size_t i = 0; i < count; i++)
      if (out[i].denominator) out[i] = out[i].numerator ? a[i] : b[i];
  } else {
    fill_block(formula->operands[1], first, count, b);
    for (size_t i = 0; i < count; i++) out[i] = apply(step, formula->comparison, out[i], b[i]);
  }
}

void rate_formula_fill(const RateFormula *formula, int64_t first, size_t count, Fraction *out) {
  if (formula->is_truth) formula = &GIVE_UP;
  for (size_t done = 0; done < count; done += BLOCK_STATES)
    fill_block(formula, first + (int64_t)done,
               count - done < BLOCK_STATES ? count - done : BLOCK_STATES, out + done);
}
