/* `model.part.metric`, and the statistics of a random quantity. */
#include "compiler/evaluate/evaluate.h"
#include "compiler/metrics.h"
#include "compiler/schema.h"
#include "compiler/synonyms.h"

#include <strings.h>

Value ask(const Context *context, Span span, const ModelInstance *model, Question question) {
  context->slot->asked = true;
  question.need = context->need;
  Value answer = context->oracle ? context->oracle->ask(context->oracle, model, &question, span)
                                 : value_number(real_unknown(), 0);
  if (value_is_failed(answer)) return answer;
  if (question.metric == METRIC_STABLE)
    return value_truth(real_less(real_integer(0), answer.number), doubt_of(answer.number));
  answer.time_power = question_time_power(&model->model, &question);
  return answer;
}

Value ask_mean(const Context *context, Span span, Reference quantity) {
  return ask(context, span, quantity.instance, (Question){quantity.part, quantity.metric});
}

static Metric find_metric(const char *name) {
  Metric metric = 0;
  while (metric < METRIC_COUNT && strcasecmp(METRICS[metric].name, name) != 0) metric++;
  return metric;
}

static Value fail_no_wait(const Context *context, Span span, const Model *model) {
  return fail(context, FAILURE_TYPE, span,
              "ask for `response`, or use a discipline such as `fcfs` that gives a job one server",
              "under `%s` a job has several servers, so it has no wait",
              DISCIPLINE_NAMES[model->cluster.discipline]);
}

static bool could_wait(const Model *model, PartKind part) {
  return model->kind == MODEL_CLUSTER && (part == PART_MODEL || part == PART_CLASS);
}

/* For a member that is no metric but something else of the language, or NULL. */
static const char *member_help(Arena *arena, const Expr *expr, Reference owner) {
  const char *const target = span_text(arena, expr->items.items[0]->span);
  const Model *const model = &owner.instance->model;
  if (strcasecmp(expr->text, "service_level") == 0)
    return arena_printf(arena, "write `service_level(%s, 20 s)`", target);
  for (Key key = 0; key < KEY_DISCIPLINE; key++)
    if (strcasecmp(KEYS[key].name, expr->text) == 0)
      return "a key cannot be read back: give its value a name with `param`, and use that";
  if (!metric_applies(model, owner.part.kind, METRIC_RESPONSE)) return NULL;
  return statistic_help(arena, expr->text, arena_printf(arena, "%s.response", target));
}

static Value fail_no_members(const Context *context, const Expr *expr, Value target) {
  Arena *const arena = context->calculator.arena;
  const Span span = expr->items.items[0]->span;
  return fail(context, FAILURE_TYPE, span,
              target.kind == VALUE_METRIC
                  ? statistic_help(arena, expr->text, span_text(arena, span))
                  : NULL,
              "this is %s, which has no `%s` here", value_kind_text(target), expr->text);
}

static Value fail_unknown_member(const Context *context, const Expr *expr, Reference owner) {
  Arena *const arena = context->calculator.arena;
  const Model *const model = &owner.instance->model;
  const Metric asked = find_metric(expr->text);
  if (could_wait(model, owner.part.kind) &&
      (asked == METRIC_WAIT || asked == METRIC_WAITING || asked == METRIC_DELAYED))
    return fail_no_wait(context, expr->span, model);
  StringList names = {0};
  for (Metric metric = 0; metric < METRIC_COUNT; metric++)
    if (metric_applies(model, owner.part.kind, metric))
      LIST_PUSH(arena, names, METRICS[metric].name);
  const size_t metric_count = names.count;
  const Directory *const parts = &owner.instance->parts;
  for (size_t i = 0; owner.part.kind == PART_MODEL && i < parts->instances.count; i++)
    LIST_PUSH(arena, names, parts->instances.items[i].statement->name.text);
  const char *help = member_help(arena, expr, owner);
  if (!help) help = words_help(arena, expr->text, names.items, names.count, NULL);
  if (!help) help = words_help(arena, expr->text, names.items, metric_count, "its metrics are");
  return fail(context, FAILURE_TYPE, expr->span, help, "the %s `%s` has no %s `%s`",
              part_kind_name(model, owner.part.kind), span_text(arena, expr->items.items[0]->span),
              names.count > metric_count && asked == METRIC_COUNT ? "metric or part" : "metric",
              expr->text);
}

Value evaluate_member(const Context *context, const Expr *expr) {
  const Value target = evaluate_reference(context, expr->items.items[0]);
  if (value_is_failed(target)) return target;
  if (target.kind != VALUE_PART || context->parts) return fail_no_members(context, expr, target);
  Reference owner = target.reference;
  const Model *const model = &owner.instance->model;
  Value part;
  if (owner.part.kind == PART_MODEL &&
      directory_find(&owner.instance->parts, context->calculator.arena, expr->text, &part))
    return part;
  owner.metric = find_metric(expr->text);
  if (owner.metric == METRIC_JOBS && owner.part.kind == PART_POOL) {
    /* A pool of one is also its server. */
    const ServerRange servers = model->cluster.pools[owner.part.index].servers;
    if (servers.count == 1) owner.part = (Part){PART_SERVER, servers.first};
  }
  if (owner.metric == METRIC_COUNT || !metric_applies(model, owner.part.kind, owner.metric))
    return fail_unknown_member(context, expr, owner);
  if (METRICS[owner.metric].random) return (Value){VALUE_METRIC, .reference = owner};
  return ask_mean(context, expr->span, owner);
}

Value require_threshold(const Context *context, const Expr *expr, Value value, Reference quantity) {
  value = require(context, expr, value, VALUE_NUMBER);
  if (value_is_failed(value)) return value;
  const Model *const model = &quantity.instance->model;
  const Value typical =
      value_number(real_integer(1), model->has_units ? METRICS[quantity.metric].time_power : 0);
  int power;
  if (!common_dimension(typical, value, &power))
    return fail_mismatch(context, expr->span, "compare", typical, value, expr);
  if (!real_is_bounded(value.number) || !is_moderate(value.number))
    return fail_open(context, expr->span, doubt_of(value.number), "how large this is");
  return value;
}

/* The answer rises with the argument, so the ends of an inexact one bracket it. */
static Value ask_with_argument(const Context *context, Span span, Reference quantity,
                               Statistic statistic, Real argument) {
  Question question = {quantity.part, quantity.metric, statistic,
                       .argument = real_lower(context->calculator.arena, argument)};
  const Value low = ask(context, span, quantity.instance, question);
  if (real_is_exact(argument)) return low;
  question.argument = real_upper(context->calculator.arena, argument);
  const Value high = ask(context, span, quantity.instance, question);
  if (value_is_failed(low) || value_is_failed(high)) return value_worse(low, high);
  return value_number(real_hull(context->calculator, low.number, high.number), low.time_power);
}

static Value quantile(const Context *context, const Expr *call, Reference quantity) {
  const Expr *const argument = call->items.items[1];
  const Value level = evaluate_as(context, argument, VALUE_NUMBER);
  if (value_is_failed(level)) return level;
  Truth allowed =
      truth_and(real_less(real_integer(0), level.number), real_less(level.number, real_integer(1)));
  if (level.time_power) allowed = TRUTH_FALSE;
  if (allowed == TRUTH_TRUE && !is_moderate(level.number))
    return fail_too_large(context, argument->span);
  if (allowed != TRUTH_TRUE)
    return fail_unless(context, allowed, level.number, argument->span,
                       "the level of a quantile must lie strictly between 0 and 1, as in 99%");
  return ask_with_argument(context, call->span, quantity, STATISTIC_QUANTILE, level.number);
}

static Value service_level(const Context *context, const Expr *call, Value subject) {
  const Expr *const first = call->items.items[0], *const second = call->items.items[1];
  Reference quantity = subject.reference;
  if (subject.kind != VALUE_PART ||
      !metric_applies(&quantity.instance->model, quantity.part.kind, METRIC_WAIT)) {
    if (subject.kind == VALUE_PART && could_wait(&quantity.instance->model, quantity.part.kind))
      return fail_no_wait(context, first->span, &quantity.instance->model);
    return fail(context, FAILURE_TYPE, first->span, "write `service_level(q, 20 s)`",
                "`service_level` takes a queue, a cluster or a class");
  }
  quantity.metric = METRIC_WAIT;
  if (second->percent)
    return fail(context, FAILURE_TYPE, second->span, "write `service_level(q, 20 s) >= 80%`",
                "`service_level` takes a time, and gives the share");
  const Value time = require_threshold(context, second, evaluate(context, second), quantity);
  if (value_is_failed(time)) return time;
  const Truth allowed = real_less_equal(real_integer(0), time.number);
  if (allowed != TRUTH_TRUE)
    return fail_unless(context, allowed, time.number, second->span, "a time cannot be negative");
  return ask_with_argument(context, call->span, quantity, STATISTIC_SERVICE_LEVEL, time.number);
}

Value evaluate_statistic(const Context *context, const Expr *expr, Function function) {
  Context plain = *context;
  plain.in_event = false;
  const Value subject = evaluate_reference(&plain, expr->items.items[0]);
  if (value_is_failed(subject)) return subject;
  if (function == FUNCTION_SERVICE_LEVEL) return service_level(&plain, expr, subject);
  if (function == FUNCTION_QUANTILE && expr->items.items[0]->kind == EXPR_NUMBER)
    return fail(context, FAILURE_TYPE, expr->span, "write `quantile(m.response, 99%)`",
                "`quantile` takes the quantity first, and then the level");
  if (subject.kind != VALUE_METRIC)
    return fail(context, FAILURE_TYPE, expr->items.items[0]->span,
                "those are `jobs`, `busy`, `response` and `wait`, as in `m.response`",
                "`%s` takes a random quantity", expr->text);
  const Reference quantity = subject.reference;
  if (function == FUNCTION_QUANTILE) return quantile(&plain, expr, quantity);
  return ask(context, expr->span, quantity.instance,
             (Question){quantity.part, quantity.metric, STATISTIC_VARIANCE});
}
