/* Sums, products and powers, with their dimensions. */
#include "compiler/evaluate/evaluate.h"
#include "support/limits.h"

#include <stdlib.h>

enum {
  FEW_TERMS = 8,
  HIGHEST_ROOT = 1 << 16,
  HIGHEST_TIME_POWER = 1000,
};

Value checked_number(const Context *context, Span span, Real number, int time_power) {
  if (abs(time_power) > HIGHEST_TIME_POWER)
    return fail(context, FAILURE_VALUE, span, NULL, "this power of a unit is too high");
  if (number.form == REAL_RATIONAL && real_size_in_bits(number) > LIMIT_NUMBER_BITS)
    return fail_too_large(context, span);
  if (number.form == REAL_RATIONAL && !spend_on_number(context, number, 1))
    return fail_runaway(context, span);
  return value_number(number, time_power);
}

static bool is_bare_zero(Value value) {
  return value.time_power == 0 && real_is_zero(value.number);
}

bool common_dimension(Value a, Value b, int *time_power) {
  *time_power = is_bare_zero(a) ? b.time_power : a.time_power;
  return b.time_power == *time_power || is_bare_zero(b);
}

Value fail_dimensions(const Context *context, Span span, const char *verb, Value a, Value b) {
  const int power = a.time_power + b.time_power;
  const char *const help = a.time_power && b.time_power ? NULL
                           : power == 1                 ? "give the number a unit, as in `20 s`"
                           : power == -1                ? "give the number a unit, as in `100/h`"
                                                        : NULL;
  return fail(context, FAILURE_TYPE, span, help, "cannot %s %s and %s", verb, value_kind_text(a),
              value_kind_text(b));
}

Value join_dimension(const Context *context, Span span, const char *verb, Value so_far,
                     Value next) {
  int power;
  if (value_is_failed(so_far) || value_is_failed(next)) return value_worse(so_far, next);
  if (!common_dimension(so_far, next, &power))
    return fail_dimensions(context, span, verb, so_far, next);
  return is_bare_zero(next) ? so_far : next;
}

/* In pairs, like real_sum, but stopping at the limit. */
Value add_terms(const Context *context, Span span, const Real *terms, size_t count,
                int time_power) {
  if (count <= 2)
    return checked_number(context, span, real_sum(context->calculator, terms, count), time_power);
  const size_t half = count / 2;
  const Value left = add_terms(context, span, terms, half, time_power);
  if (value_is_failed(left)) return left;
  const Value right = add_terms(context, span, terms + half, count - half, time_power);
  if (value_is_failed(right)) return right;
  return add_terms(context, span, (Real[]){left.number, right.number}, 2, time_power);
}

static Value fail_term(const Context *context, const Expr *sum, const Expr *item, Value before,
                       Value term) {
  const char *const verb = item->inverted ? "subtract" : "add";
  if (!item->percent)
    return fail_mismatch(context, item->span, verb, before, term,
                         term.time_power < 0 ? item : sum->items.items[0]);
  return fail(context, FAILURE_TYPE, item->span,
              arena_printf(context->calculator.arena, "multiply by `(1 %c %s%%)`",
                           item->inverted ? '-' : '+', item->text),
              "cannot %s %s and a percentage", verb, value_kind_text(before));
}

Value evaluate_sum(const Context *context, const Expr *expr) {
  const size_t count = expr->items.count;
  Real few[FEW_TERMS];
  Real *const terms = count <= FEW_TERMS ? few : MEMORY_NEW(Real, count);
  Value sum = value_number(real_integer(0), 0); /* until the end, only its dimension */
  for (size_t i = 0; i < count; i++) {
    const Expr *const item = expr->items.items[i];
    const Value term = evaluate_as(context, item, VALUE_NUMBER);
    const Value before = sum;
    sum = join_dimension(context, item->span, item->inverted ? "subtract" : "add", sum, term);
    if (value_is_failed(sum) && !value_is_failed(before) && !value_is_failed(term))
      sum = fail_term(context, expr, item, before, term);
    if (!value_is_failed(sum))
      terms[i] = item->inverted ? real_negate(context->calculator, term.number) : term.number;
  }
  if (!value_is_failed(sum)) sum = add_terms(context, expr->span, terms, count, sum.time_power);
  if (terms != few) free(terms);
  return sum;
}

Value divide(const Context *context, Span span, Value a, Value b) {
  if (real_is_zero(b.number)) return fail(context, FAILURE_VALUE, span, NULL, "division by zero");
  return checked_number(context, span, real_div(context->calculator, a.number, b.number),
                        a.time_power - b.time_power);
}

Value evaluate_product(const Context *context, const Expr *expr) {
  Value product = evaluate_as(context, expr->items.items[0], VALUE_NUMBER);
  for (size_t i = 1; i < expr->items.count; i++) {
    const Expr *const item = expr->items.items[i];
    const Value factor = evaluate_as(context, item, VALUE_NUMBER);
    if (value_is_failed(product) || value_is_failed(factor))
      product = value_worse(product, factor);
    else if (item->inverted)
      product = divide(context, item->span, product, factor);
    else
      product = checked_number(context, expr->span,
                               real_mul(context->calculator, product.number, factor.number),
                               product.time_power + factor.time_power);
  }
  return product;
}

static Value whole_power(const Context *context, Span span, Real base, Real exponent, int power) {
  const Calculator calculator = context->calculator;
  if (real_is_zero(base) && real_sign(exponent) < 0)
    return fail(context, FAILURE_VALUE, span, NULL, "division by zero");
  if (real_is_int64(base) && labs(base.fraction.numerator) <= 1 && !real_is_zero(exponent)) {
    const bool even = real_is_integer(real_div(calculator, exponent, real_integer(2)));
    return value_number(even ? real_abs(calculator, base) : base, power);
  }
  if (!real_is_int64(exponent)) return fail_too_large(context, span);
  const int64_t times = exponent.fraction.numerator;
  if (real_is_exact(base) &&
      (double)(real_size_in_bits(base) - 1) * (double)labs(times) > LIMIT_NUMBER_BITS)
    return fail_too_large(context, span);
  return checked_number(context, span, real_power(calculator, base, times), power);
}

Value exponentiate(const Context *context, Span span, Value base, Real exponent) {
  const Calculator calculator = context->calculator;
  const Real scaled = real_mul(calculator, exponent, real_integer(base.time_power));
  if (!real_is_int64(scaled) || labs(scaled.fraction.numerator) > HIGHEST_TIME_POWER)
    return fail(context, FAILURE_TYPE, span, "divide by a unit first, as in `x / 1 s`",
                "this power of %s has no unit", value_kind_text(base));
  const int power = (int)scaled.fraction.numerator;
  if (real_is_integer(exponent)) return whole_power(context, span, base.number, exponent, power);
  if (real_less(base.number, real_integer(0)) == TRUTH_TRUE && exponent.form != REAL_UNKNOWN)
    return fail(context, FAILURE_VALUE, span, NULL,
                "a negative number has no root or fractional power");
  if (real_is_zero(base.number)) {
    const Truth positive = real_less(real_integer(0), exponent);
    if (positive == TRUTH_TRUE) return value_number(base.number, power);
    return fail_unless(context, positive, exponent, span, "division by zero");
  }
  if (exponent.form == REAL_FRACTION && exponent.fraction.denominator <= HIGHEST_ROOT) {
    const Real root =
        real_root(calculator, base.number, (unsigned long)exponent.fraction.denominator);
    return whole_power(context, span, root, real_integer(exponent.fraction.numerator), power);
  }
  const Real logarithm = real_mul(calculator, exponent, real_log(calculator, base.number));
  return value_number(real_exp(calculator, logarithm), power);
}

Value evaluate_power(const Context *context, const Expr *expr) {
  const Value base = evaluate_as(context, expr->items.items[0], VALUE_NUMBER);
  const Value exponent = evaluate_as(context, expr->items.items[1], VALUE_NUMBER);
  if (value_is_failed(base) || value_is_failed(exponent)) return value_worse(base, exponent);
  if (exponent.time_power)
    return fail(context, FAILURE_TYPE, expr->items.items[1]->span, NULL,
                "an exponent must be a plain number, but this is %s", value_kind_text(exponent));
  return exponentiate(context, expr->span, base, exponent.number);
}
