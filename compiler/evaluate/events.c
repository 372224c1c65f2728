/* P(...): cuts an event into disjoint ranges, so that a back end is only ever asked for the
 * probability of one range, and the sum has no subtraction.
 * An axis with thresholds t0 < t1 < ... has the cells (-inf, t0), {t0}, (t0, t1), {t1}, ... */
#include "compiler/evaluate/evaluate.h"

#include <stdlib.h>

enum { MOST_AXES = 2, MOST_TESTS = 200 };

typedef struct {
  Reference quantity;
  Real cuts[MOST_TESTS]; /* ascending */
  size_t cut_count;
} Axis;

typedef struct {
  Axis *axis;
  Comparison comparison; /* with the quantity on the left */
  size_t cell;           /* the threshold's */
} Test;

typedef struct {
  const Context *context;
  Span span;
  Axis axes[MOST_AXES];
  size_t axis_count;
  Test tests[MOST_TESTS]; /* in the order of the expression */
  size_t test_count;
} Event;

static const Value FINE = {VALUE_TRUTH};

static Value fail_joint(const Event *event, Span span) {
  return fail(event->context, FAILURE_UNSOLVABLE, span,
              "an event is about one quantity, or about the `jobs` and `busy` of one cluster",
              "no back end gives the joint law of these quantities");
}

static Axis *axis_of(Event *event, Reference quantity) {
  for (size_t i = 0; i < event->axis_count; i++) {
    const Reference other = event->axes[i].quantity;
    if (other.instance != quantity.instance || other.part.kind != quantity.part.kind ||
        other.part.index != quantity.part.index)
      return NULL;
    if (other.metric == quantity.metric) return &event->axes[i];
    if (metric_is_time(other.metric) || metric_is_time(quantity.metric)) return NULL;
  }
  event->axes[event->axis_count].quantity = quantity;
  return &event->axes[event->axis_count++];
}

static Value add_test(Event *event, Span span, Axis *axis, Comparison comparison, Real threshold) {
  size_t place = 0;
  while (place < axis->cut_count && real_less(axis->cuts[place], threshold) == TRUTH_TRUE) place++;
  if (place == axis->cut_count || real_less(threshold, axis->cuts[place]) == TRUTH_TRUE) {
    for (size_t i = axis->cut_count++; i > place; i--) axis->cuts[i] = axis->cuts[i - 1];
    axis->cuts[place] = threshold;
    for (size_t i = 0; i < event->test_count; i++)
      if (event->tests[i].axis == axis && event->tests[i].cell > 2 * place)
        event->tests[i].cell += 2;
  } else if (real_equal(threshold, axis->cuts[place]) != TRUTH_TRUE) {
    return fail_open(event->context, span, doubt_of(threshold), "the order of these thresholds");
  }
  event->tests[event->test_count++] = (Test){axis, comparison, 2 * place + 1};
  return FINE;
}

static Value read_test(Event *event, const Expr *expr) {
  static const Comparison MIRRORED[] = {COMPARE_GREATER, COMPARE_GREATER_EQUAL,
                                        COMPARE_LESS,    COMPARE_LESS_EQUAL,
                                        COMPARE_EQUAL,   COMPARE_NOT_EQUAL};
  const Context *const context = event->context;
  const bool compares = expr->kind == EXPR_COMPARE;
  const Value left = compares ? evaluate_reference(context, expr->items.items[0]) : FINE;
  const Value right = compares ? evaluate_reference(context, expr->items.items[1]) : FINE;
  if (value_is_failed(left) || value_is_failed(right)) return value_worse(left, right);
  const bool mirrored = left.kind != VALUE_METRIC;
  if (mirrored && right.kind != VALUE_METRIC)
    return fail(context, FAILURE_TYPE, expr->span, "write it as in `P(m.jobs > 10)`",
                "an event compares `jobs`, `busy`, `response` or `wait` with a number");
  if (left.kind == right.kind) return fail_joint(event, expr->span);
  const Reference quantity = (mirrored ? right : left).reference;
  const Value threshold =
      require_threshold(context, expr->items.items[!mirrored], mirrored ? left : right, quantity);
  if (value_is_failed(threshold)) return threshold;
  if (!real_is_exact(threshold.number)) context->slot->inexact = true;
  if (!metric_is_time(quantity.metric) &&
      real_less(real_integer(UNLIMITED / 2), threshold.number) != TRUTH_FALSE)
    return fail(context, FAILURE_UNSOLVABLE, expr->span, NULL,
                "this is past the limit on a count in P(...), which is 2^62");
  Axis *const axis = axis_of(event, quantity);
  if (!axis) return fail_joint(event, event->span);
  if (event->test_count == MOST_TESTS)
    return fail(context, FAILURE_UNSOLVABLE, event->span, NULL,
                "this event is past the limit of %d comparisons", MOST_TESTS);
  return add_test(event, expr->span, axis, mirrored ? MIRRORED[expr->comparison] : expr->comparison,
                  threshold.number);
}

static bool is_connective(const Expr *expr) {
  return expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_NOT;
}

static Value read_event(Event *event, const Expr *expr) {
  if (!is_connective(expr)) return read_test(event, expr);
  Value result = FINE;
  for (size_t i = 0; i < expr->items.count; i++)
    result = value_worse(result, read_event(event, expr->items.items[i]));
  return result;
}

/* `next` walks through the tests. */
static bool holds(const Expr *expr, const Test **next, const Axis *first_axis, size_t first_cell,
                  size_t second_cell) {
  if (!is_connective(expr)) {
    const Test *const test = (*next)++;
    const size_t cell = test->axis == first_axis ? first_cell : second_cell;
    return comparison_holds(test->comparison, (cell > test->cell) - (cell < test->cell));
  }
  size_t true_count = 0;
  for (size_t i = 0; i < expr->items.count; i++)
    true_count += holds(expr->items.items[i], next, first_axis, first_cell, second_cell);
  return expr->kind == EXPR_AND  ? true_count == expr->items.count
         : expr->kind == EXPR_OR ? true_count > 0
                                 : true_count == 0;
}

/* The cells first .. last. Its ends may be inexact or negative. */
static TimeRange range_of(const Axis *axis, size_t first, size_t last) {
  TimeRange range = {first ? axis->cuts[(first - 1) / 2] : real_integer(0),
                     .includes_low = first % 2 || !first, .includes_high = last % 2,
                     .endless = last == 2 * axis->cut_count};
  if (!range.endless) range.high = axis->cuts[last / 2];
  return range;
}

/* The greatest count below the end, or at it if `included`; -1 if there is none. */
static bool count_up_to(Calculator calculator, Real end, bool included, int64_t *count) {
  end = real_max(calculator, end, real_fraction(-1, 2));
  const Real whole = real_floor(calculator, end);
  const Truth on_end = real_equal(whole, end);
  if (!real_is_exact(whole) || on_end == TRUTH_OPEN) return false;
  *count = whole.fraction.numerator - (on_end == TRUTH_TRUE && !included);
  return true;
}

static bool counts_of(Calculator calculator, TimeRange range, CountRange *counts) {
  *counts = (CountRange){0, UNLIMITED};
  if (!count_up_to(calculator, range.low, !range.includes_low, &counts->low)) return false;
  counts->low++;
  return range.endless || count_up_to(calculator, range.high, range.includes_high, &counts->high);
}

static Value ask_counts(const Event *event, const Axis *axis, TimeRange range,
                        const TimeRange *busy) {
  const Calculator calculator = event->context->calculator;
  const Reference quantity = axis->quantity;
  Question question = {quantity.part, quantity.metric, STATISTIC_PROBABILITY, .joint = busy};
  if (!counts_of(calculator, range, &question.counts) ||
      (busy && !counts_of(calculator, *busy, &question.busy)))
    return fail_open(event->context, event->span, doubt_of(axis->cuts[0]),
                     "which counts this event holds");
  if (question.counts.low > question.counts.high || question.busy.low > question.busy.high)
    return value_number(real_integer(0), 0);
  return ask(event->context, event->span, quantity.instance, question);
}

static Value ask_exact_times(const Event *event, Reference quantity, TimeRange range) {
  if (real_sign(range.low) < 0) {
    range.low = real_integer(0);
    range.includes_low = true;
  }
  const int order = range.endless ? -1 : real_compare(range.low, range.high);
  if (order > 0 || (order == 0 && !(range.includes_low && range.includes_high)))
    return value_number(real_integer(0), 0);
  return ask(event->context, event->span, quantity.instance,
             (Question){quantity.part, quantity.metric, STATISTIC_PROBABILITY, .times = range});
}

/* Inexact ends lie between a narrower range and a wider one. */
static Value ask_times(const Event *event, Reference quantity, TimeRange range) {
  const Calculator calculator = event->context->calculator;
  if (real_is_exact(range.low) && (range.endless || real_is_exact(range.high)))
    return ask_exact_times(event, quantity, range);
  TimeRange narrow = range, wide = range;
  narrow.low = real_upper(calculator.arena, range.low);
  wide.low = real_lower(calculator.arena, range.low);
  if (!range.endless) {
    narrow.high = real_lower(calculator.arena, range.high);
    wide.high = real_upper(calculator.arena, range.high);
  }
  const Value least = ask_exact_times(event, quantity, narrow);
  const Value most = ask_exact_times(event, quantity, wide);
  if (value_is_failed(least) || value_is_failed(most)) return value_worse(least, most);
  return value_number(real_hull(calculator, least.number, most.number), 0);
}

/* Adds the runs of cells along the first axis in which the event holds. */
static Value add_row(const Event *event, const Expr *expr, const Axis *axis, size_t row,
                     const TimeRange *busy, Value sum) {
  const size_t cells = 2 * axis->cut_count + 1;
  for (size_t cell = 0, start = 0; cell <= cells; cell++) {
    const Test *next = event->tests;
    if (cell < cells && holds(expr, &next, axis, cell, row)) continue;
    if (start < cell) {
      const TimeRange range = range_of(axis, start, cell - 1);
      const Value part = metric_is_time(axis->quantity.metric)
                             ? ask_times(event, axis->quantity, range)
                             : ask_counts(event, axis, range, busy);
      sum = value_is_failed(sum) || value_is_failed(part)
                ? value_worse(sum, part)
                : value_number(real_add(event->context->calculator, sum.number, part.number), 0);
    }
    start = cell + 1;
  }
  return sum;
}

static Value probability(Event *event, const Expr *expr) {
  const Value read = read_event(event, expr);
  if (value_is_failed(read)) return read;
  Value sum = value_number(real_integer(0), 0);
  if (event->axis_count == 1) return add_row(event, expr, event->axes, 0, NULL, sum);
  const bool busy_first = event->axes[0].quantity.metric == METRIC_BUSY;
  const Axis *const jobs = &event->axes[busy_first], *const busy = &event->axes[!busy_first];
  for (size_t row = 0; row <= 2 * busy->cut_count; row++) {
    const TimeRange range = range_of(busy, row, row);
    sum = add_row(event, expr, jobs, row, &range, sum);
  }
  return sum;
}

Value evaluate_probability(const Context *context, const Expr *expr) {
  Context inner = *context;
  inner.in_event = true;
  /* Too large for a stack that may be 200 calls deep. */
  Event *const event = MEMORY_NEW(Event, 1);
  event->context = &inner;
  event->span = expr->span;
  const Value result = probability(event, expr->items.items[0]);
  free(event);
  return result;
}
