/* The mathematical functions, and draws. */
#include "compiler/evaluate/evaluate.h"
#include "compiler/real_view.h"
#include "support/limits.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { BINOMIAL_WEIGHT = 10 }; /* its cost in products of its own size */

/* The arguments, or the items of a lone list. */
static Value operands(const Context *context, const Expr *call) {
  const Value all = evaluate_list(context, call);
  if (value_is_failed(all) || all.list->count > 1 || all.list->items[0].kind != VALUE_LIST)
    return all;
  const Value list = all.list->items[0];
  return spend(context, 0, list.list->items ? list.list->count : 0)
             ? list
             : fail_runaway(context, call->span);
}

static Value require_operand(const Context *context, const Expr *call, Value item) {
  if (item.kind == VALUE_NUMBER) return item;
  return fail(context, FAILURE_TYPE, call->span, NULL, "`%s` takes numbers, but was given %s",
              call->text, value_kind_text(item));
}

static Value extreme(const Context *context, const Expr *call, bool least) {
  const Value list = operands(context, call);
  if (value_is_failed(list)) return list;
  if (!list.list->count)
    return fail(context, FAILURE_VALUE, call->span, NULL, "an empty list has no `%s`", call->text);
  Value best = {VALUE_INFINITY};
  /* A range's extremes are its ends. */
  const size_t stride = list.list->items || list.list->count == 1 ? 1 : list.list->count - 1;
  for (size_t i = 0; i < list.list->count; i += stride) {
    const Value item = list_item(context->calculator, list.list, i);
    int power;
    if (item.kind == VALUE_INFINITY && !least) return item;
    if (item.kind == VALUE_INFINITY) continue;
    if (item.kind != VALUE_NUMBER) return require_operand(context, call, item);
    if (best.kind == VALUE_INFINITY) best = item;
    if (!common_dimension(best, item, &power))
      return fail_dimensions(context, call->span, "compare", best, item);
    best = value_number(
        (least ? real_min : real_max)(context->calculator, best.number, item.number), power);
  }
  return best;
}

/* In pairs, so that unlike denominators take near-linear time. */
static Value sum_of(const Context *context, const Expr *call, const Value *items, size_t count) {
  if (count == 1) return require_operand(context, call, items[0]);
  const Value left = sum_of(context, call, items, count / 2);
  if (value_is_failed(left)) return left;
  const Value right = sum_of(context, call, items + count / 2, count - count / 2);
  const Value joined = join_dimension(context, call->span, "add", left, right);
  if (value_is_failed(joined)) return joined;
  return checked_number(context, call->span,
                        real_add(context->calculator, left.number, right.number),
                        joined.time_power);
}

static Value total(const Context *context, const Expr *call) {
  const Calculator calculator = context->calculator;
  const Value value = operands(context, call);
  if (value_is_failed(value)) return value;
  const List *const list = value.list;
  if (!list->count) return value_number(real_integer(0), 0);
  if (list->items) return sum_of(context, call, list->items, list->count);
  const Real ends =
      real_add(calculator, list->first.number, list_item(calculator, list, list->count - 1).number);
  return checked_number(context, call->span,
                        real_mul(calculator, ends, real_fraction((int64_t)list->count, 2)),
                        list->first.time_power);
}

static Value length(const Context *context, const Expr *argument) {
  Value value = evaluate(context, argument);
  if (value.kind == VALUE_PART && value.reference.part.kind == PART_POOL) {
    const Cluster *const cluster = &value.reference.instance->model.cluster;
    const size_t servers = cluster->pools[value.reference.part.index].servers.count;
    return value_number(real_integer((int64_t)servers), 0);
  }
  value = require(context, argument, value, VALUE_LIST);
  return value_is_failed(value) ? value : value_number(real_integer((int64_t)value.list->count), 0);
}

static Real ceiling(Calculator calculator, Real x) {
  return real_negate(calculator, real_floor(calculator, real_negate(calculator, x)));
}

/* Halves go away from zero. */
static Real nearest(Calculator calculator, Real x) {
  const Real half = real_fraction(1, 2), zero = real_integer(0);
  const Real up = real_floor(calculator, real_add(calculator, x, half));
  const Real down = ceiling(calculator, real_sub(calculator, x, half));
  if (real_less_equal(zero, x) == TRUTH_TRUE) return up;
  return real_less_equal(x, zero) == TRUTH_TRUE ? down : real_hull(calculator, down, up);
}

static const char *unit_help(const Context *context, const Expr *call, int time_power) {
  Arena *const arena = context->calculator.arena;
  const Expr *const argument = call->items.items[0];
  if (call->meaning.index != FUNCTION_EXP || argument->kind == EXPR_NEGATE || abs(time_power) != 1)
    return time_power < 0 ? "multiply by a time first, as in `x * 1 s`"
                          : "divide by a unit first, as in `x / 1 s`";
  return arena_printf(
      arena, "`exp` is a power of e; for the distribution, write `exponential(%s%s%s)`",
      time_power < 0 ? "1 / (" : "", span_text(arena, argument->span), time_power < 0 ? ")" : "");
}

static Value of_one_number(const Context *context, const Expr *call, Function function) {
  const Calculator calculator = context->calculator;
  const Expr *const argument = call->items.items[0];
  const Value value = evaluate_as(context, argument, VALUE_NUMBER);
  if (value_is_failed(value)) return value;
  const Real x = value.number;
  if (function == FUNCTION_ABS) return value_number(real_abs(calculator, x), value.time_power);
  if (function == FUNCTION_SQRT)
    return exponentiate(context, call->span, value, real_fraction(1, 2));
  if (value.time_power)
    return fail(context, FAILURE_TYPE, argument->span, unit_help(context, call, value.time_power),
                "`%s` takes a plain number, but this is %s", call->text, value_kind_text(value));
  switch (function) {
  case FUNCTION_FLOOR: return value_number(real_floor(calculator, x), 0);
  case FUNCTION_CEIL: return value_number(ceiling(calculator, x), 0);
  case FUNCTION_ROUND: return value_number(nearest(calculator, x), 0);
  case FUNCTION_EXP:
    if (real_less(real_abs(calculator, x), real_integer(INT64_C(1) << 60)) == TRUTH_FALSE)
      return fail(context, FAILURE_UNSOLVABLE, call->span, NULL,
                  "this is past the limit on the argument of `exp`, which is 2^60");
    return value_number(real_exp(calculator, x), 0);
  default:
    if (real_less(real_integer(0), x) == TRUTH_FALSE)
      return fail(context, FAILURE_VALUE, argument->span, NULL, "`log` needs a positive number");
    return value_number(real_log(calculator, x), 0);
  }
}

/* With the sign of the divisor. */
static Value modulo(const Context *context, const Expr *call, Value a, Value b) {
  const Calculator calculator = context->calculator;
  int power;
  if (!common_dimension(a, b, &power))
    return fail_dimensions(context, call->span, "take `mod` of", a, b);
  const Value ratio = divide(context, call->items.items[1]->span, a, b);
  if (value_is_failed(ratio)) return ratio;
  const Real whole = real_mul(calculator, real_floor(calculator, ratio.number), b.number);
  return checked_number(context, call->span, real_sub(calculator, a.number, whole), power);
}

static Value binomial(const Context *context, const Expr *call, Value n, Value k) {
  const Calculator calculator = context->calculator;
  for (size_t i = 0; i < 2; i++) {
    const Value argument = i ? k : n;
    if (argument.time_power || !real_is_integer(argument.number))
      return require_integer(context, call->items.items[i]->span, argument,
                             "an argument of `binomial`");
  }
  if (real_sign(n.number) < 0)
    return fail(context, FAILURE_VALUE, call->items.items[0]->span, NULL,
                "`binomial` cannot choose from a negative number of things");
  const Real fewer = real_min(calculator, k.number, real_sub(calculator, n.number, k.number));
  if (real_sign(fewer) <= 0) return value_number(real_integer(real_is_zero(fewer)), 0);
  /* The result is at least (n / k)^k, and n / k is at least 2. */
  const double least_bits = fmax(1, real_magnitude(real_div(calculator, n.number, fewer)) - 2);
  if (real_to_double(fewer) * least_bits > LIMIT_NUMBER_BITS)
    return fail_too_large(context, call->span);
  RationalView view;
  mpz_t ways;
  mpz_init(ways);
  if (real_is_int64(n.number))
    mpz_bin_uiui(ways, (unsigned long)n.number.fraction.numerator,
                 (unsigned long)fewer.fraction.numerator);
  else
    mpz_bin_ui(ways, mpq_numref(real_as_mpq(&view, n.number)),
               (unsigned long)fewer.fraction.numerator);
  const Real result = real_from_mpz(calculator.arena, ways);
  mpz_clear(ways);
  if (!spend_on_number(context, result, BINOMIAL_WEIGHT)) return fail_runaway(context, call->span);
  return checked_number(context, call->span, result, 0);
}

static Value draw(const Context *context, const Expr *call, DrawKind kind) {
  const Expr *const from = call->items.items[0], *const many = call->items.items[1];
  if (!context->parts)
    return fail(context, FAILURE_TYPE, call->span, NULL,
                "a draw belongs in the `assign` of a class");
  const Value pool = evaluate(context, from);
  const Value size =
      require_integer(context, many->span, evaluate(context, many), "the number of servers drawn");
  if (value_is_failed(pool) || value_is_failed(size)) return value_worse(pool, size);
  if (pool.kind != VALUE_PART || pool.reference.part.kind != PART_POOL)
    return fail(context, FAILURE_TYPE, from->span, "give those servers a pool of their own",
                "`%s` draws from a whole pool, but this is %s", call->text, value_kind_text(pool));
  const size_t index = pool.reference.part.index;
  const Pool *const source = &pool.reference.instance->model.cluster.pools[index];
  const int64_t drawn = size.number.fraction.numerator;
  if (drawn < 1)
    return fail(context, FAILURE_VALUE, many->span, NULL,
                "a draw needs at least 1 server, not %" PRId64, drawn);
  if ((size_t)drawn > source->servers.count)
    return fail(context, FAILURE_VALUE, many->span,
                arena_printf(context->calculator.arena, "draw at most %zu, or enlarge the pool",
                             source->servers.count),
                "%" PRId64 " servers drawn from %zu: the pool `%s` has no more", drawn,
                source->servers.count, source->name);
  if ((size_t)drawn == source->servers.count) return pool;
  return (Value){VALUE_DRAW, .draw = {drawn == 1 ? DRAW_GLOBAL : kind, index, (size_t)drawn}};
}

Value evaluate_call(const Context *context, const Expr *expr) {
  const Function function = expr->meaning.index;
  if (function >= FUNCTION_DISTRIBUTION)
    return evaluate_distribution(context, expr, function - FUNCTION_DISTRIBUTION);
  if (function >= FUNCTION_DRAW) return draw(context, expr, function - FUNCTION_DRAW);
  switch (function) {
  case FUNCTION_MIN:
  case FUNCTION_MAX: return extreme(context, expr, function == FUNCTION_MIN);
  case FUNCTION_SUM: return total(context, expr);
  case FUNCTION_LEN: return length(context, expr->items.items[0]);
  case FUNCTION_PROBABILITY: return evaluate_probability(context, expr);
  case FUNCTION_VARIANCE:
  case FUNCTION_QUANTILE:
  case FUNCTION_SERVICE_LEVEL: return evaluate_statistic(context, expr, function);
  case FUNCTION_MOD:
  case FUNCTION_BINOMIAL: break;
  default: return of_one_number(context, expr, function);
  }
  const Value a = evaluate_as(context, expr->items.items[0], VALUE_NUMBER);
  const Value b = evaluate_as(context, expr->items.items[1], VALUE_NUMBER);
  if (value_is_failed(a) || value_is_failed(b)) return value_worse(a, b);
  return (function == FUNCTION_MOD ? modulo : binomial)(context, expr, a, b);
}
