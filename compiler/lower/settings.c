#include "compiler/lower/settings.h"

#include "compiler/lower/mends.h"
#include "compiler/real_text.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_FAULTS = 20, FEWEST_INPUT_BITS = 16 };

bool note(Lowering *lowering, Value value) {
  if (!value_is_failed(value)) return true;
  /* A loop would repeat a fault at one place for every pass. */
  for (size_t i = 0; i < lowering->faults.count; i++) {
    const Failure *const old = lowering->faults.items[i];
    if (old->span.source == value.failure->span.source &&
        old->span.start == value.failure->span.start && old->kind == value.failure->kind)
      return false;
  }
  if (lowering->faults.count < MOST_FAULTS)
    LIST_PUSH(lowering->arena, lowering->faults, value.failure);
  return false;
}

void fault(const Block *block, Span span, const char *help, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *const message = arena_vprintf(block->lowering->arena, format, arguments);
  va_end(arguments);
  note(block->lowering, fail(&block->context, FAILURE_VALUE, span, help, "%s", message));
}

static const char *noun_for(Key key) {
  switch (key) {
  case KEY_ARRIVALS: return "the arrival rate";
  case KEY_INTERARRIVAL: return "the time between arrivals";
  case KEY_RATE: return "the service rate";
  case KEY_SERVICE: return "the service time";
  case KEY_SERVERS: return "the number of servers";
  case KEY_CAPACITY: return "the capacity";
  case KEY_PATIENCE: return "the patience";
  case KEY_POPULATION: return "the population";
  case KEY_VISITS: return "the number of visits";
  case KEY_SIZE: return "the size";
  case KEY_PROCESSORS: return "the number of processors";
  case KEY_PROCESSES: return "the number of processes";
  case KEY_PARALLEL: return "the time of a parallel section";
  case KEY_CRITICAL: return "the time of a critical section";
  default: return "the value";
  }
}

bool check_dimension(const Block *block, Key key, Dimension dimension, Value value) {
  Lowering *const lowering = block->lowering;
  const Statement *const setting = block->settings[key];
  if (value.time_power && value.time_power != dimension)
    return note(lowering, fail(&block->context, FAILURE_TYPE, setting->value->span,
                               dimension_help(block, key, dimension, value.time_power),
                               "`%s` takes %s, but this is %s", KEYS[key].name,
                               dimension_text(dimension), dimension_text(value.time_power)));
  if (dimension == DIMENSION_NONE) return true;
  if (value.time_power && !lowering->with_unit) lowering->with_unit = setting;
  if (value.time_power < 0 && !lowering->model->rate_unit)
    lowering->model->rate_unit = written_unit(block->context.slots, setting->value);
  if (!value.time_power && !real_is_zero(value.number) && !lowering->without_unit)
    lowering->without_unit = setting;
  return true;
}

bool stand_in(const Block *block, Span span, Real x, Real *out) {
  if (real_is_exact(x)) {
    *out = x;
    return true;
  }
  Lowering *const lowering = block->lowering;
  if (x.certainty == CERTAINTY_SAMPLED)
    return note(lowering,
                fail(&block->context, FAILURE_UNSOLVABLE, span,
                     "round it, or put both models in one network",
                     "a model's input needs a proven bound, but this value is simulated"));
  const double accuracy = real_accuracy(x);
  if (accuracy < FEWEST_INPUT_BITS)
    return note(lowering, fail_open(&block->context, span, DOUBT_DIGITS, "this value from zero"));
  if (!is_moderate(x)) return note(lowering, fail_too_large(&block->context, span));
  const long bits = (long)fmin(accuracy, (double)block->context.calculator.precision) - 1;
  if (!lowering->model->input_bits || bits < lowering->model->input_bits)
    lowering->model->input_bits = bits;
  *out = real_middle(lowering->arena, x);
  return true;
}

bool take_number(const Block *block, Key key, Value value, Dimension dimension, Sign sign,
                 Real *out) {
  const Expr *const expr = block->settings[key]->value;
  Real number = real_unknown();
  const char *const help = value.kind == VALUE_NUMBER ? NULL : kind_help(block, key, value);
  if (help)
    return note(block->lowering, fail(&block->context, FAILURE_TYPE, expr->span, help,
                                      "`%s` takes %s, but this is %s", KEYS[key].name,
                                      dimension_text(dimension), value_kind_text(value)));
  value = require(&block->context, expr, value, VALUE_NUMBER);
  if (!note(block->lowering, value) || !check_dimension(block, key, dimension, value) ||
      !stand_in(block, expr->span, value.number, &number))
    return false;
  if (real_sign(number) < (sign == SIGN_POSITIVE)) {
    fault(block, expr->span, NULL, "%s %s, but it is %s", noun_for(key),
          sign == SIGN_POSITIVE ? "must be positive" : "cannot be negative",
          real_brief(block->lowering->arena, number));
    return false;
  }
  *out = number;
  return true;
}

bool take_count(const Block *block, Key key, Value value, int64_t least, int64_t most,
                int64_t *out) {
  const Span span = block->settings[key]->value->span;
  const char *const help = count_help(key, value);
  if (help)
    return note(block->lowering, fail(&block->context, FAILURE_TYPE, span, help,
                                      "%s must be a whole number, but this is %s", noun_for(key),
                                      value_kind_text(value)));
  value = require_integer(&block->context, span, value, noun_for(key));
  if (!note(block->lowering, value)) return false;
  const int64_t count = value.number.fraction.numerator;
  if (count < least) {
    fault(block, span, NULL, "%s must be at least %" PRId64 ", but it is %" PRId64, noun_for(key),
          least, count);
    return false;
  }
  if (count > most)
    return note(block->lowering,
                fail(&block->context, FAILURE_UNSOLVABLE, span, NULL,
                     "%s is past the limit of 10^%.0f", noun_for(key), log10((double)most)));
  *out = count;
  return true;
}

Value setting_value(const Block *block, Key key) {
  return evaluate(&block->context, block->settings[key]->value);
}

bool read_number(const Block *block, Key key, Dimension dimension, Sign sign, Real *out) {
  return block->settings[key] &&
         take_number(block, key, setting_value(block, key), dimension, sign, out);
}

bool read_count(const Block *block, Key key, int64_t most, bool endless, int64_t *out) {
  if (!block->settings[key]) return false;
  const Value value = setting_value(block, key);
  if (!endless || value.kind != VALUE_INFINITY) return take_count(block, key, value, 1, most, out);
  *out = UNLIMITED;
  return true;
}

bool read_distribution(const Block *block, Key key, Dimension dimension, Sign sign,
                       Distribution *out) {
  if (!block->settings[key]) return false;
  const Span span = block->settings[key]->value->span;
  Value mean = setting_value(block, key);
  Distribution law = {DISTRIBUTION_EXPONENTIAL};
  if (mean.kind == VALUE_DISTRIBUTION) {
    law = *mean.distribution;
    mean = value_number(law.mean, mean.time_power);
  }
  if (!take_number(block, key, mean, dimension, sign, &law.mean)) return false;
  if (law.shape.form != REAL_UNKNOWN && !stand_in(block, span, law.shape, &law.shape)) return false;
  if (law.point_count && block->context.slot->inexact) {
    Real *const points = ARENA_NEW(block->lowering->arena, Real, law.point_count);
    for (size_t i = 0; i < law.point_count; i++)
      if (!stand_in(block, span, law.points[i], &points[i])) return false;
    const Calculator calculator = block->context.calculator;
    law.points = points;
    law.mean = real_div(calculator, real_sum(calculator, points, law.point_count),
                        real_integer((int64_t)law.point_count));
  }
  *out = real_is_zero(law.mean) ? (Distribution){DISTRIBUTION_DETERMINISTIC, law.mean} : law;
  return true;
}

bool read_word(const Block *block, Key key, unsigned allowed, size_t *out) {
  if (!block->settings[key]) return false;
  const Expr *const expr = block->settings[key]->value;
  const Value value = evaluate_as(&block->context, expr, VALUE_STRING);
  if (!note(block->lowering, value)) return false;
  const char *const *const words = KEYS[key].words;
  size_t index;
  if (word_find(words, value.string, &index) && (allowed >> index & 1)) {
    *out = index;
    return true;
  }
  Arena *const arena = block->lowering->arena;
  StringList choices = {0};
  for (size_t i = 0; words[i]; i++)
    if (allowed >> i & 1) LIST_PUSH(arena, choices, words[i]);
  fault(block, expr->span, choice_help(arena, value.string, choices), "`%s` is not a %s of a %s",
        value.string, KEYS[key].name, block->statement->word.text);
  return false;
}
