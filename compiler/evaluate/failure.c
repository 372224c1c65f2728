/* The checks and failures that all of evaluation shares. */
#include "compiler/evaluate/evaluate.h"
#include "compiler/real_text.h"
#include "support/limits.h"

#include <ctype.h>
#include <math.h>

Value fail(const Context *context, FailureKind kind, Span span, const char *help,
           const char *format, ...) {
  Failure *const failure = ARENA_NEW(context->calculator.arena, Failure, 1);
  va_list arguments;
  va_start(arguments, format);
  *failure = (Failure){kind, DOUBT_DIGITS, span,
                       arena_vprintf(context->calculator.arena, format, arguments), help};
  va_end(arguments);
  return value_failed(failure);
}

Value fail_open(const Context *context, Span span, Doubt doubt, const char *what) {
  Arena *const arena = context->calculator.arena;
  const Failure failure = {FAILURE_OPEN, doubt, span, arena_printf(arena, "cannot tell %s", what),
                           doubt == DOUBT_DIGITS
                               ? "the value is on the boundary, or closer than more digits can show"
                               : "the boundary lies within the confidence interval"};
  return value_failed(ARENA_COPY(arena, Failure, &failure, 1));
}

Value fail_unless(const Context *context, Truth test, Real tested, Span span, const char *message) {
  if (test == TRUTH_FALSE) return fail(context, FAILURE_VALUE, span, NULL, "%s", message);
  return fail_open(context, span, doubt_of(tested), "whether this value is allowed");
}

Value fail_too_large(const Context *context, Span span) {
  return fail(context, FAILURE_UNSOLVABLE, span,
              "`exp` and `log` give large and small numbers without keeping every digit",
              "this number is past the limit on exact numbers, which is 10^6 bits");
}

bool is_moderate(Real x) {
  return real_is_exact(x) || fabs(real_magnitude(x)) <= LIMIT_NUMBER_BITS;
}

Value require(const Context *context, const Expr *expr, Value value, ValueKind kind) {
  if (value.kind == kind || value_is_failed(value)) return value;
  const char *const wanted = kind == VALUE_NUMBER ? "a number" : value_kind_text((Value){kind});
  const char *help = NULL;
  if (value.kind == VALUE_PART && kind == VALUE_NUMBER && !context->parts)
    help = arena_printf(context->calculator.arena, "name a metric, as in `%s.%s`",
                        span_text(context->calculator.arena, expr->span),
                        value.reference.part.kind == PART_POOL ? "utilization" : "jobs");
  if (value.kind == VALUE_INFINITY) help = "`inf` is for the `servers` and `capacity` of a queue";
  if (expr->kind == EXPR_STRING && kind == VALUE_NUMBER && isdigit((unsigned char)*expr->text))
    help = "leave out the quotes";
  if (value.kind == VALUE_STRING && expr->kind == EXPR_NAME && expr->meaning.kind == MEANS_NOTHING)
    return fail(context, FAILURE_TYPE, expr->span, NULL, "unknown name `%s`", expr->text);
  return fail(context, FAILURE_TYPE, expr->span, help, "this should be %s, but it is %s", wanted,
              value_kind_text(value));
}

Value evaluate_as(const Context *context, const Expr *expr, ValueKind kind) {
  return require(context, expr, evaluate(context, expr), kind);
}

Value require_integer(const Context *context, Span span, Value value, const char *what) {
  if (value_is_failed(value)) return value;
  if (value.kind != VALUE_NUMBER || value.time_power)
    return fail(context, FAILURE_TYPE, span, NULL, "%s must be a whole number, but this is %s",
                what, value_kind_text(value));
  const Real x = value.number;
  if (real_is_int64(x)) return value;
  if (real_is_integer(x))
    return fail(context, real_sign(x) > 0 ? FAILURE_UNSOLVABLE : FAILURE_VALUE, span, NULL,
                "%s of %s is past the limit", what, real_brief(context->calculator.arena, x));
  if (!real_is_exact(x) && real_less(real_floor(context->calculator, x), x) != TRUTH_TRUE)
    return fail_open(context, span, doubt_of(x), "whether this is a whole number");
  return fail(context, FAILURE_VALUE, span, "`ceil`, `floor` or `round` makes it whole",
              "%s must be a whole number, but this is %s", what,
              real_brief(context->calculator.arena, x));
}
