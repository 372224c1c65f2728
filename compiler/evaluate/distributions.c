/* Distributions: their parameters checked, and each law under one name only. */
#include "compiler/evaluate/evaluate.h"

#include <string.h>

typedef struct {
  const char *fault;
  int64_t least;
  bool may_equal;
  bool one_is_exponential;
} ShapeRule;

static const ShapeRule SHAPE_RULES[] = {
    [DISTRIBUTION_ERLANG] = {"an Erlang law needs at least 1 phase", 1, true, true},
    [DISTRIBUTION_GAMMA] = {"a coefficient of variation cannot be negative", 0, true, true},
    [DISTRIBUTION_LOGNORMAL] = {"a coefficient of variation cannot be negative", 0, true, false},
    [DISTRIBUTION_HYPEREXPONENTIAL] = {"a hyperexponential law has a coefficient of variation of "
                                       "at least 1; `gamma` can have less",
                                       1, true, true},
    [DISTRIBUTION_PARETO] = {"a Pareto law has a mean only if its shape is above 1", 1},
    [DISTRIBUTION_WEIBULL] = {"the shape of a Weibull law must be positive", 0, false, true},
};

static Value distribution_value(const Context *context, Distribution law, int time_power) {
  return (Value){VALUE_DISTRIBUTION, time_power,
                 .distribution = ARENA_COPY(context->calculator.arena, Distribution, &law, 1)};
}

static const char *shape_help(const Context *context, const Expr *call) {
  const char *const usage = FUNCTIONS[call->meaning.index].usage;
  return arena_printf(context->calculator.arena, "write `%s`%s", usage,
                      strstr(usage, "cv") ? ", where cv is the standard deviation over the mean"
                                          : "");
}

static Value with_shape(const Context *context, const Expr *call, DistributionKind kind,
                        Value mean) {
  const Expr *const argument = call->items.items[1];
  const ShapeRule *const rule = &SHAPE_RULES[kind];
  Value shape = evaluate_as(context, argument, VALUE_NUMBER);
  if (kind == DISTRIBUTION_ERLANG)
    shape = require_integer(context, argument->span, shape, "the number of phases");
  if (value_is_failed(mean) || value_is_failed(shape)) return value_worse(mean, shape);
  if (shape.time_power)
    return fail(context, FAILURE_TYPE, argument->span, shape_help(context, call),
                "this should be a plain number, but it is %s", value_kind_text(shape));
  const Truth allowed =
      (rule->may_equal ? real_less_equal : real_less)(real_integer(rule->least), shape.number);
  if (allowed != TRUTH_TRUE)
    return fail_unless(context, allowed, shape.number, argument->span, rule->fault);
  Distribution law = {kind, mean.number, shape.number};
  if (real_is_zero(shape.number)) law = (Distribution){DISTRIBUTION_DETERMINISTIC, mean.number};
  if (rule->one_is_exponential && real_equal(shape.number, real_integer(1)) == TRUTH_TRUE)
    law = (Distribution){DISTRIBUTION_EXPONENTIAL, mean.number};
  return distribution_value(context, law, mean.time_power);
}

static Value with_points(const Context *context, const Expr *call, DistributionKind kind,
                         Value list) {
  if (value_is_failed(list)) return list;
  const size_t count = list.list->count;
  if (!count)
    return fail(context, FAILURE_VALUE, call->span, NULL, "`empirical` needs some values");
  if (!spend(context, count, count)) return fail_runaway(context, call->span);
  Real *const points = ARENA_NEW(context->calculator.arena, Real, count);
  Value dimension = value_number(real_integer(0), 0);
  bool all_equal = true;
  for (size_t i = 0; i < count; i++) {
    const Value point =
        require(context, call, list_item(context->calculator, list.list, i), VALUE_NUMBER);
    dimension = join_dimension(context, call->span, "mix", dimension, point);
    if (value_is_failed(dimension)) return dimension;
    const Truth allowed = real_less_equal(real_integer(0), points[i] = point.number);
    if (allowed != TRUTH_TRUE)
      return fail_unless(context, allowed, points[i], call->span,
                         "the values of a distribution cannot be negative");
    all_equal = all_equal && real_equal(points[0], points[i]) == TRUTH_TRUE;
  }
  if (count == 1 || all_equal)
    return distribution_value(context, (Distribution){DISTRIBUTION_DETERMINISTIC, points[0]},
                              dimension.time_power);
  const Truth ordered = kind == DISTRIBUTION_UNIFORM ? real_less(points[0], points[1]) : TRUTH_TRUE;
  if (ordered != TRUTH_TRUE)
    return fail_unless(context, ordered, points[0], call->span,
                       "`uniform` takes its low end first");
  const Value sum = add_terms(context, call->span, points, count, 0);
  if (value_is_failed(sum)) return sum;
  const Real mean = real_div(context->calculator, sum.number, real_integer((int64_t)count));
  return distribution_value(context,
                            (Distribution){kind, mean, .points = points, .point_count = count},
                            dimension.time_power);
}

Value evaluate_distribution(const Context *context, const Expr *expr, DistributionKind kind) {
  const Expr *const first = expr->items.items[0];
  if (kind == DISTRIBUTION_UNIFORM)
    return with_points(context, expr, kind, evaluate_list(context, expr));
  if (kind == DISTRIBUTION_EMPIRICAL)
    return with_points(context, expr, kind, evaluate_as(context, first, VALUE_LIST));
  const Value mean = evaluate_as(context, first, VALUE_NUMBER);
  if (expr->items.count > 1) return with_shape(context, expr, kind, mean);
  if (value_is_failed(mean)) return mean;
  return distribution_value(context, (Distribution){kind, mean.number}, mean.time_power);
}
