#include "runtime/study/figures.h"

#include "compiler/metrics.h"
#include "compiler/real_text.h"
#include "support/limits.h"

#include <math.h>

enum { LOWEST_BOUND_EXPONENT = -300000 };

/* Whether the lists stay within the limits; `room` counts items down. */
static bool fits(Value value, int depth, size_t *room, ValueKind *odd) {
  if (value.kind > VALUE_DISTRIBUTION) *odd = value.kind;
  if (value.kind != VALUE_LIST) return true;
  if (depth > LIMIT_NESTING || value.list->count > *room) return false;
  *room -= value.list->count;
  for (size_t i = 0; value.list->items && i < value.list->count; i++)
    if (!fits(value.list->items[i], depth + 1, room, odd)) return false;
  return true;
}

const Failure *unshowable(Worker *worker, Span span, Value value) {
  size_t room = LIMIT_ITEMS;
  ValueKind odd = VALUE_NUMBER;
  if (!fits(value, 0, &room, &odd))
    return worker_failure(worker, FAILURE_UNSOLVABLE, span, NULL,
                          "this is past the limit of 10^7 list items, or of 200 levels");
  if (odd == VALUE_NUMBER) return NULL;
  return worker_failure(
      worker, FAILURE_TYPE, span, odd == VALUE_PART ? "name a metric, as in `m.jobs`" : NULL,
      "only numbers, truths, strings, distributions and lists can be reported, not %s",
      value_kind_text(value.kind == odd ? value : (Value){odd}));
}

static void want_items(Worker *worker, size_t declaration, Value value) {
  want_decided(worker, declaration, value);
  if (value.kind == VALUE_NUMBER) want_digits(worker, declaration, value.number);
  const Calculator calculator = {&worker->docket.arena, worker->evaluator.precision};
  for (size_t i = 0; value.kind == VALUE_LIST && i < value.list->count; i++)
    want_items(worker, declaration, list_item(calculator, value.list, i));
}

void want_shown(Worker *worker, size_t declaration, Value value) {
  if (!unshowable(worker, (Span){0}, value)) want_items(worker, declaration, value);
}

void assembly_fail(Assembly *assembly, const Failure *failure) {
  Point *const point = assembly->point;
  const PointStatus status = failure->kind == FAILURE_UNSTABLE ? POINT_UNSTABLE
                             : failure->kind >= FAILURE_VALUE  ? POINT_INVALID
                                                               : POINT_UNSOLVABLE;
  if (status > point->status) {
    point->status = status;
    point->error = arena_string(&assembly->worker->arena, failure->message);
  }
  if (status != POINT_UNSTABLE || !point->swept)
    failure_report(failure, assembly->place, &assembly->diagnostics);
}

void assembly_warn(Assembly *assembly, Span span, const char *help, const char *format, ...) {
  Text message = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&message, format, arguments);
  va_end(arguments);
  if (*assembly->place) text_printf(&message, " (at %s)", assembly->place);
  diagnostics_add(&assembly->diagnostics,
                  (Diagnostic){OUTCOME_OK, span, NULL, text_string(&message), help});
  text_free(&message);
}

static const Failure *fill_number(Worker *worker, Figure *figure, Span span, Real number) {
  const int digits = worker->options->digits;
  const double accuracy = real_accuracy(number);
  figure->kind = FIGURE_NUMBER;
  figure->number = number;
  if (accuracy >= real_bits_for_digits(digits) ||
      (number.certainty == CERTAINTY_SAMPLED && number.form != REAL_UNKNOWN))
    return NULL;
  if (real_is_bounded(number) && isinf(accuracy) && real_magnitude(number) < 0) {
    const double exponent = fmax(ceil(real_magnitude(number) * log10(2)), LOWEST_BOUND_EXPONENT);
    figure->kind = FIGURE_NEAR_ZERO;
    figure->number = real_power((Calculator){&worker->arena, worker->evaluator.precision},
                                real_integer(10), (int64_t)exponent);
    return NULL;
  }
  figure->kind = FIGURE_MISSING;
  if (accuracy < real_bits_for_digits(1))
    return worker_failure(worker, FAILURE_UNSOLVABLE, span,
                          "it may divide by zero, or round a value that lies on the boundary",
                          "cannot settle any digit of `%s`", figure->name);
  Text known = {0};
  value_format(&known, value_number(number, figure->time_power), digits);
  return worker_failure(worker, FAILURE_UNSOLVABLE, span,
                        "ask for fewer digits, or raise the limits",
                        "cannot give `%s` to %d digits within the limits; it is %s", figure->name,
                        digits, text_finish(&known, &worker->arena));
}

const Failure *figure_fill(Worker *worker, Figure *figure, Span span, Value value) {
  figure->time_power = value.time_power;
  figure->kind = FIGURE_MISSING;
  switch (value.kind) {
  case VALUE_NUMBER: return fill_number(worker, figure, span, value.number);
  case VALUE_FAILED: return value.failure;
  case VALUE_INFINITY: figure->kind = FIGURE_INFINITE; return NULL;
  case VALUE_TRUTH:
    if (value.truth == TRUTH_OPEN)
      return worker_failure(worker, FAILURE_UNSOLVABLE, span,
                            "the two sides are too close for the digits or the simulation",
                            "cannot tell whether `%s` holds", figure->name);
    figure->kind = FIGURE_BOOLEAN;
    figure->number = real_integer(value.truth == TRUTH_TRUE);
    return NULL;
  default: break;
  }
  Text text = {0};
  figure->kind = FIGURE_TEXT;
  figure->is_expression = value.kind != VALUE_STRING;
  if (figure->is_expression)
    value_format_in(&text, value, figure->written, worker->options->digits);
  figure->text = figure->is_expression ? text_finish(&text, &worker->arena) : value.string;
  figure->time_power = 0;
  return NULL;
}

static const Failure *fill_output(Worker *worker, Figure *figure, Span span, Value value) {
  const Failure *const failure = figure_fill(worker, figure, span, value);
  if (failure || !worker->options->exact || value.kind != VALUE_NUMBER ||
      real_is_exact(value.number))
    return failure;
  figure->kind = FIGURE_MISSING;
  return worker_failure(worker, FAILURE_UNSOLVABLE, span, "use --digits instead of --exact",
                        "`%s` has no exact rational value: it or one of its inputs is irrational",
                        figure->name);
}

/* That of the first model in play. */
static UnitId rate_unit(const Docket *docket) {
  for (size_t i = 0; i < docket->accounts.count; i++) {
    const Account *const account = docket->accounts.items[i];
    if (account->round == docket->round) return account->instance->model.rate_unit;
  }
  return UNIT_NONE;
}

void assembly_add_value(Assembly *assembly, const char *name, Span span, Value value) {
  Worker *const worker = assembly->worker;
  if (value.kind == VALUE_LIST) {
    const Calculator calculator = {&worker->arena, worker->evaluator.precision};
    for (size_t i = 0; i < value.list->count; i++)
      assembly_add_value(assembly, arena_printf(&worker->arena, "%s[%zu]", name, i + 1), span,
                         list_item(calculator, value.list, i));
    return;
  }
  Figure figure = {name, .written = value.time_power < 0 ? rate_unit(&worker->docket) : UNIT_NONE};
  const Failure *const failure = fill_output(worker, &figure, span, value);
  if (failure) assembly_fail(assembly, failure);
  LIST_PUSH(&worker->arena, assembly->point->values, figure);
}

static const char *joined(Arena *arena, const char *model, const char *part, const char *metric) {
  char *const name = ARENA_NEW(
      arena, char, strlen(model) + strlen(part ? part : "") + strlen(metric) + sizeof "..");
  char *end = stpcpy(stpcpy(name, model), ".");
  if (part) end = stpcpy(stpcpy(end, part), ".");
  stpcpy(end, metric);
  return name;
}

/* A model whose mean number of jobs cannot be had is not left out in silence. */
static void account_for_jobs(Assembly *assembly, const Account *account, size_t index) {
  Docket *const docket = &assembly->worker->docket;
  const Span span = account->instance->model.span;
  const AnswerStatus status = account->answers.items[index].status;
  if (status == ANSWER_GIVEN || status == ANSWER_UNSTABLE) return;
  const Failure *const failure = docket_value(docket, account, index, span).failure;
  if (status == ANSWER_UNDEFINED)
    assembly_warn(assembly, span, NULL, "%s", failure->message);
  else
    assembly_fail(assembly, failure);
}

void assembly_add_standard(Assembly *assembly, const Account *account, bool shown) {
  Worker *const worker = assembly->worker;
  const Model *const model = &account->instance->model;
  /* A spec that asks whether the model is stable has allowed for its not being so. */
  if (account->findings.instability && !account->asked_stable) {
    assembly_fail(assembly, docket_instability(&worker->docket, account).failure);
    if (!assembly->point->swept) return;
  }
  size_t inexact = 0;
  for (size_t i = account->standard_first; i < account->standard_first + account->standard_count;
       i++) {
    const Question *const question = &account->questions.items[i];
    const Answer *const answer = &account->answers.items[i];
    if (question->part.kind == PART_MODEL && question->metric == METRIC_JOBS)
      account_for_jobs(assembly, account, i);
    if (answer->status != ANSWER_GIVEN || !shown) continue;
    const char *const part = part_name(&worker->arena, model, question->part);
    Figure figure = {joined(&worker->arena, model->name, part, METRICS[question->metric].name),
                     .text = answer->reason,
                     .model = model->name,
                     .part = part,
                     .part_kind = question->part.kind,
                     .metric = question->metric};
    const Value value = question->metric == METRIC_STABLE
                            ? value_truth(truth_of(!real_is_zero(answer->value)), DOUBT_DIGITS)
                            : value_number(answer->value, question_time_power(model, question));
    if (value.time_power < 0) figure.written = model->rate_unit;
    const Failure *const failure = fill_output(worker, &figure, model->span, value);
    if (!failure)
      LIST_PUSH(&worker->arena, assembly->point->values, figure);
    else if (question->need != NEED_INCIDENTAL)
      assembly_fail(assembly, failure);
    else
      inexact++;
  }
  if (inexact && worker->options->exact)
    assembly_warn(assembly, model->span, "use --digits instead of --exact",
                  "the metrics of `%s` that have no exact rational value are left out",
                  model->name);
}
