/* Comparisons and conditions, in three values: an interval can leave one open. */
#include "compiler/evaluate/evaluate.h"
#include "support/spelling.h"

#include <string.h>

enum { NEAR_DENOMINATOR = 1000000000 };

/* An interval this much wider than its target would take 10^6 times the events to fit in it. */
static const double HOPELESS_WIDTH = 1000;

bool comparison_holds(Comparison comparison, int order) {
  switch (comparison) {
  case COMPARE_LESS: return order < 0;
  case COMPARE_LESS_EQUAL: return order <= 0;
  case COMPARE_GREATER: return order > 0;
  case COMPARE_GREATER_EQUAL: return order >= 0;
  case COMPARE_EQUAL: return order == 0;
  case COMPARE_NOT_EQUAL: break;
  }
  return order != 0;
}

static bool is_equality(Comparison comparison) {
  return comparison == COMPARE_EQUAL || comparison == COMPARE_NOT_EQUAL;
}

static Truth compare_numbers(Comparison comparison, Real a, Real b) {
  switch (comparison) {
  case COMPARE_LESS: return real_less(a, b);
  case COMPARE_LESS_EQUAL: return real_less_equal(a, b);
  case COMPARE_GREATER: return real_less(b, a);
  case COMPARE_GREATER_EQUAL: return real_less_equal(b, a);
  case COMPARE_EQUAL: return real_equal(a, b);
  case COMPARE_NOT_EQUAL: break;
  }
  return truth_not(real_equal(a, b));
}

static bool is_numeric(Value value) {
  return value.kind == VALUE_NUMBER || value.kind == VALUE_INFINITY;
}

static Value fail_incomparable(const Context *context, const Expr *expr, Value a, Value b) {
  const Expr *const left = expr->items.items[0];
  if (left->kind == EXPR_MEMBER && same_word(left->text, "waiting") && b.time_power == 1)
    return fail(context, FAILURE_TYPE, expr->span, "did you mean `wait`?",
                "`waiting` is a number of jobs, but this compares it with a time");
  return fail_mismatch(context, expr->span, "compare", a, b, expr->items.items[b.time_power < 0]);
}

static Value compare_values(const Context *context, const Expr *expr, Value a, Value b);

static Value compare_lists(const Context *context, const Expr *expr, const List *a, const List *b) {
  if (!spend(context, 0, a->count)) return fail_runaway(context, expr->span);
  const bool negated = expr->comparison == COMPARE_NOT_EQUAL;
  Value all = value_truth(truth_of(a->count == b->count), DOUBT_DIGITS);
  for (size_t i = 0; i < a->count && all.truth != TRUTH_FALSE; i++) {
    const Value left = list_item(context->calculator, a, i);
    if (left.kind == VALUE_LIST)
      return fail(context, FAILURE_TYPE, expr->span, NULL, "cannot compare lists of lists");
    const Value one = compare_values(context, expr, left, list_item(context->calculator, b, i));
    if (value_is_failed(one)) return one;
    all = value_truth(truth_and(all.truth, negated ? truth_not(one.truth) : one.truth),
                      doubt_worst(all.doubt, one.doubt));
  }
  return value_truth(negated ? truth_not(all.truth) : all.truth, all.doubt);
}

static Value compare_values(const Context *context, const Expr *expr, Value a, Value b) {
  const Comparison comparison = expr->comparison;
  int power;
  if (a.kind == VALUE_NUMBER && b.kind == VALUE_NUMBER && common_dimension(a, b, &power)) {
    const Doubt doubt = doubt_worst(doubt_of(a.number), doubt_of(b.number));
    return value_truth(compare_numbers(comparison, a.number, b.number),
                       doubt == DOUBT_SAMPLING && is_equality(comparison) ? DOUBT_LASTING : doubt);
  }
  if (is_numeric(a) && is_numeric(b) && (a.kind == VALUE_INFINITY || b.kind == VALUE_INFINITY)) {
    const int order = (a.kind == VALUE_INFINITY) - (b.kind == VALUE_INFINITY);
    return value_truth(truth_of(comparison_holds(comparison, order)), DOUBT_DIGITS);
  }
  if (a.kind == b.kind && is_equality(comparison)) {
    if (a.kind == VALUE_LIST) return compare_lists(context, expr, a.list, b.list);
    if (a.kind == VALUE_STRING)
      return value_truth(truth_of(comparison_holds(comparison, strcmp(a.string, b.string))),
                         DOUBT_DIGITS);
    if (a.kind == VALUE_TRUTH)
      return value_truth(a.truth == TRUTH_OPEN || b.truth == TRUTH_OPEN
                             ? TRUTH_OPEN
                             : truth_of(comparison_holds(comparison, a.truth != b.truth)),
                         doubt_worst(a.doubt, b.doubt));
  }
  if (a.kind == VALUE_PART) return require(context, expr->items.items[0], a, VALUE_NUMBER);
  if (b.kind == VALUE_PART) return require(context, expr->items.items[1], b, VALUE_NUMBER);
  return fail_incomparable(context, expr, a, b);
}

Value evaluate_comparison(const Context *context, const Expr *expr) {
  const Value a = evaluate(context, expr->items.items[0]);
  const Value b = evaluate(context, expr->items.items[1]);
  if (value_is_failed(a) || value_is_failed(b)) return value_worse(a, b);
  return compare_values(context, expr, a, b);
}

/* |a - b| <= tolerance * |b|; a tolerance with a unit is absolute. */
Value evaluate_near(const Context *context, const Expr *expr) {
  const Calculator calculator = context->calculator;
  const Expr *const within = expr->items.count > 2 ? expr->items.items[2] : NULL;
  const Value a = evaluate_as(context, expr->items.items[0], VALUE_NUMBER);
  const Value b = evaluate_as(context, expr->items.items[1], VALUE_NUMBER);
  const Value tolerance = within ? evaluate_as(context, within, VALUE_NUMBER)
                                 : value_number(real_fraction(1, NEAR_DENOMINATOR), 0);
  const Value worst = value_worse(value_worse(a, b), tolerance);
  if (value_is_failed(worst)) return worst;
  int power;
  if (!common_dimension(a, b, &power)) return fail_incomparable(context, expr, a, b);
  if (within && tolerance.time_power && tolerance.time_power != power)
    return fail(context, FAILURE_TYPE, within->span, "a relative one is written as in `within 1%`",
                "the tolerance is %s, but the values are each %s", value_kind_text(tolerance),
                dimension_text(power));
  if (within && real_less(tolerance.number, real_integer(0)) == TRUTH_TRUE)
    return fail(context, FAILURE_VALUE, within->span, NULL, "a tolerance cannot be negative");
  const Real allowed = tolerance.time_power
                           ? tolerance.number
                           : real_mul(calculator, tolerance.number, real_abs(calculator, b.number));
  const Real gap = real_sub(calculator, a.number, b.number);
  Doubt doubt = doubt_worst(doubt_of(gap), doubt_of(allowed));
  if (gap.form == REAL_DOUBLES && doubt == DOUBT_SAMPLING && real_is_bounded(gap) &&
      gap.doubles.high - gap.doubles.low > 2 * HOPELESS_WIDTH * real_to_double(allowed))
    doubt = DOUBT_LASTING;
  return value_truth(real_less_equal(real_abs(calculator, gap), allowed), doubt);
}

/* What is reached only if an open condition goes one way may fail harmlessly. */
static bool is_certain_fault(Value value) {
  return value_is_failed(value) && value.failure->kind == FAILURE_TYPE;
}

Value evaluate_junction(const Context *context, const Expr *expr) {
  const Truth decisive = expr->kind == EXPR_AND ? TRUTH_FALSE : TRUTH_TRUE;
  Value result = value_truth(truth_not(decisive), DOUBT_DIGITS);
  for (size_t i = 0; i < expr->items.count; i++) {
    const Value next = evaluate_as(context, expr->items.items[i], VALUE_TRUTH);
    const bool was_open = result.truth == TRUTH_OPEN;
    if (value_is_failed(next)) return was_open && !is_certain_fault(next) ? result : next;
    if (next.truth == decisive) return next;
    if (next.truth == TRUTH_OPEN && !was_open)
      result = next;
    else if (!was_open)
      result.doubt = doubt_worst(result.doubt, next.doubt);
  }
  return result;
}

Value evaluate_if(const Context *context, const Expr *expr) {
  const Expr *const condition = expr->items.items[0];
  const Value test = evaluate_as(context, condition, VALUE_TRUTH);
  if (value_is_failed(test)) return test;
  if (test.truth != TRUTH_OPEN)
    return evaluate_reference(context, expr->items.items[test.truth == TRUTH_TRUE ? 1 : 2]);
  for (size_t branch = 1; branch <= 2 && !context->oracle; branch++) {
    const Value value = evaluate(context, expr->items.items[branch]);
    if (is_certain_fault(value)) return value;
  }
  return fail_open(context, condition->span, test.doubt, "whether this holds");
}
