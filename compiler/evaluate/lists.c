/* Lists, ranges and indexing. */
#include "compiler/evaluate/evaluate.h"
#include "support/limits.h"

#include <inttypes.h>

static Value list_value(const Context *context, List list) {
  return (Value){VALUE_LIST, .list = ARENA_COPY(context->calculator.arena, List, &list, 1)};
}

/* A list stands or fails whole. Metrics that fail still let the rest be asked for. */
typedef struct {
  LIST_OF(Value) list;
  Value fault;
} Builder;

static bool start(const Context *context, Span span, size_t room, Builder *builder) {
  *builder = (Builder){.fault = {VALUE_LIST}};
  if (room > LIMIT_ITEMS || !spend(context, room, room)) {
    builder->fault = (room > LIMIT_ITEMS ? fail_too_many : fail_runaway)(context, span);
    return false;
  }
  LIST_RESERVE(context->calculator.arena, builder->list, room);
  return true;
}

/* False when going on would be of no use. */
static bool append(Builder *builder, Value item) {
  if (!value_is_failed(item)) {
    builder->list.items[builder->list.count++] = item;
    return true;
  }
  builder->fault = value_worse(builder->fault, item);
  return item.failure->kind == FAILURE_OPEN;
}

static Value finish(const Context *context, const Builder *builder) {
  if (value_is_failed(builder->fault)) return builder->fault;
  return list_value(context, (List){builder->list.count, builder->list.items});
}

Value evaluate_list(const Context *context, const Expr *expr) {
  Builder builder;
  bool going = start(context, expr->span, expr->items.count, &builder);
  for (size_t i = 0; going && i < expr->items.count; i++)
    going = append(&builder, evaluate(context, expr->items.items[i]));
  return finish(context, &builder);
}

static bool holds_no_memory(Value value) {
  return value.kind == VALUE_TRUTH ||
         (value.kind == VALUE_NUMBER && value.number.form != REAL_RATIONAL &&
          value.number.form != REAL_INTERVAL);
}

Value evaluate_comprehension(const Context *context, const Expr *expr) {
  const Value domain = evaluate_as(context, expr->items.items[1], VALUE_LIST);
  if (value_is_failed(domain)) return domain;
  const Expr *const filter = expr->items.count > 2 ? expr->items.items[2] : NULL;
  Scope scope = {expr->text, .outer = context->scope};
  Context inner = *context;
  inner.scope = &scope;
  Builder builder;
  bool going = start(context, expr->span, domain.list->count, &builder);
  Forecast forecast = {context->slot->work, filter ? NULL : expr->items.items[0]};
  for (size_t i = 0; going && i < domain.list->count; i++) {
    const Arena before = *context->calculator.arena;
    scope.value = list_item(context->calculator, domain.list, i);
    Value item = value_truth(TRUTH_TRUE, DOUBT_DIGITS);
    if (filter) item = evaluate_as(&inner, filter, VALUE_TRUTH);
    if (filter && item.kind == VALUE_TRUTH && item.truth == TRUTH_OPEN)
      item = fail_open(context, filter->span, item.doubt, "whether this holds");
    const bool skipped = item.kind == VALUE_TRUTH && item.truth == TRUTH_FALSE;
    if (item.kind == VALUE_TRUTH && !skipped) item = evaluate(&inner, expr->items.items[0]);
    if (holds_no_memory(item)) arena_rewind(context->calculator.arena, &before);
    if (!skipped) going = append(&builder, item);
    if (going && !forecast_fits(context, &forecast, domain.list->count - i - 1))
      return fail_runaway(context, expr->span);
  }
  return finish(context, &builder);
}

static Value fail_range_dimensions(const Context *context, const Expr *range, Value first,
                                   Value last) {
  int power;
  const bool ends_agree = common_dimension(first, last, &power);
  const char *const example = first.time_power < 0 || last.time_power < 0
                                  ? "write it as in `100/s .. 500/s step 50/s`"
                                  : "write it as in `1 s .. 5 s step 500 ms`";
  if (!ends_agree)
    return fail(context, FAILURE_TYPE, range->span, example,
                "this range starts with %s but ends with %s", value_kind_text(first),
                value_kind_text(last));
  if (range->items.count == 2)
    return fail(context, FAILURE_TYPE, range->span, example, "a range with units needs a `step`");
  return fail(context, FAILURE_TYPE, range->items.items[2]->span, example,
              "the step must be %s, like the ends of its range", dimension_text(power));
}

Value evaluate_range(const Context *context, const Expr *expr) {
  const Calculator calculator = context->calculator;
  const bool stepped = expr->items.count > 2;
  Value first = evaluate_as(context, expr->items.items[0], VALUE_NUMBER);
  const Value last = evaluate_as(context, expr->items.items[1], VALUE_NUMBER);
  const Value step = stepped ? evaluate_as(context, expr->items.items[2], VALUE_NUMBER)
                             : value_number(real_integer(1), 0);
  const Value worst = value_worse(value_worse(first, last), step);
  if (value_is_failed(worst)) return worst;
  if (real_is_zero(step.number))
    return fail(context, FAILURE_VALUE, expr->items.items[2]->span, NULL, "a step cannot be zero");
  int power;
  if (!common_dimension(step, first, &power) || !common_dimension(step, last, &power))
    return fail_range_dimensions(context, expr, first, last);
  first.time_power = step.time_power;
  const Real length = real_sub(calculator, last.number, first.number);
  const Real steps = real_floor(calculator, real_div(calculator, length, step.number));
  if (real_less(steps, real_integer(LIMIT_ITEMS)) == TRUTH_FALSE)
    return fail_too_many(context, expr->span);
  if (real_less(steps, real_integer(0)) == TRUTH_TRUE)
    return list_value(context, (List){0, NULL, first, step.number});
  if (!real_is_exact(steps))
    return fail_open(context, expr->span, doubt_of(steps), "how many items this range has");
  return list_value(context,
                    (List){(size_t)steps.fraction.numerator + 1, NULL, first, step.number});
}

static Value index_family(const Context *context, const Expr *expr, Value family, Value index) {
  Arena *const arena = context->calculator.arena;
  const Span span = expr->items.items[1]->span;
  const Directory *const directory = family.family.directory;
  if (index.kind == VALUE_NUMBER && !real_is_exact(index.number))
    return fail_open(context, span, doubt_of(index.number), "which item this index means");
  Text name = {0};
  text_add(&name, family.family.prefix);
  text_add_char(&name, '[');
  const bool valid = value_format_index(&name, index);
  text_add_char(&name, ']');
  Value found;
  if (!valid) {
    found =
        fail(context, FAILURE_TYPE, span, NULL, "%s cannot be an index", value_kind_text(index));
  } else if (!directory_find(directory, arena, text_string(&name), &found)) {
    const size_t first = index_map_find_name(&directory->families, family.family.prefix);
    found = fail(context, FAILURE_VALUE, span,
                 first == NO_INDEX ? "the loop that declares it is empty"
                                   : arena_printf(arena, "the first is `%s`",
                                                  directory->instances.items[first].name),
                 "there is no `%s`", text_string(&name));
  }
  text_free(&name);
  return found;
}

/* The index, from 1, if it is at most `count`. */
static Value require_place(const Context *context, const Expr *expr, Value index, size_t count,
                           const char *things) {
  const Span span = expr->items.items[1]->span;
  index = require_integer(context, span, index, "an index");
  if (value_is_failed(index)) return index;
  const int64_t place = index.number.fraction.numerator;
  if (place >= 1 && (size_t)place <= count) return index;
  return fail(context, FAILURE_VALUE, span, place == 0 ? "indices start at 1" : NULL,
              "index %" PRId64 " is out of range: `%s` has %zu %s%s", place,
              span_text(context->calculator.arena, expr->items.items[0]->span), count, things,
              count == 1 ? "" : "s");
}

static bool is_pool(Value value) {
  return value.kind == VALUE_PART && value.reference.part.kind == PART_POOL;
}

static Value index_one(const Context *context, const Expr *expr, Value target, Value index) {
  if (target.kind == VALUE_FAMILY) return index_family(context, expr, target, index);
  if (target.kind == VALUE_LIST) {
    index = require_place(context, expr, index, target.list->count, "item");
    if (value_is_failed(index)) return index;
    return list_item(context->calculator, target.list, (size_t)index.number.fraction.numerator - 1);
  }
  const Reference pool = target.reference;
  const ServerRange servers = pool.instance->model.cluster.pools[pool.part.index].servers;
  index = require_place(context, expr, index, servers.count, "server");
  if (value_is_failed(index)) return index;
  const Part server = {PART_SERVER, servers.first + (size_t)index.number.fraction.numerator - 1};
  return (Value){VALUE_PART, .reference = {pool.instance, server, .server_count = 1}};
}

/* In `assign`, node[1 .. 1e6] stays one value. */
static Value index_run(const Context *context, const Expr *expr, Value pool, const List *range) {
  Value run = index_one(context, expr, pool, range->first);
  const Value last =
      index_one(context, expr, pool, list_item(context->calculator, range, range->count - 1));
  if (value_is_failed(run) || value_is_failed(last)) return value_worse(run, last);
  run.reference.server_count = range->count;
  return run;
}

Value evaluate_index(const Context *context, const Expr *expr) {
  const Value target = evaluate(context, expr->items.items[0]);
  const Value index = evaluate(context, expr->items.items[1]);
  if (value_is_failed(target) || value_is_failed(index)) return value_worse(target, index);
  if (target.kind != VALUE_FAMILY && target.kind != VALUE_LIST && !is_pool(target))
    return fail(context, FAILURE_TYPE, expr->items.items[0]->span, NULL,
                "this is %s, which takes no index", value_kind_text(target));
  if (index.kind != VALUE_LIST) return index_one(context, expr, target, index);
  const List *const places = index.list;
  if (context->parts && is_pool(target) && !places->items && places->count &&
      real_equal(places->step, real_integer(1)) == TRUTH_TRUE)
    return index_run(context, expr, target, places);
  Builder builder;
  bool going = start(context, expr->span, places->count, &builder);
  for (size_t i = 0; going && i < places->count; i++)
    going = append(&builder,
                   index_one(context, expr, target, list_item(context->calculator, places, i)));
  return finish(context, &builder);
}
