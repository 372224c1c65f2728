#include "compiler/evaluate/value.h"

#include "compiler/real_text.h"

enum { MOST_POINTS_SHOWN = 4, LONGEST_LIST_TEXT = 40 };

Value value_worse(Value a, Value b) {
  if (!value_is_failed(a)) return b;
  return value_is_failed(b) && b.failure->kind > a.failure->kind ? b : a;
}

Value list_item(Calculator calculator, const List *list, size_t index) {
  if (list->items) return list->items[index];
  const Real offset = real_mul(calculator, list->step, real_integer((int64_t)index));
  return value_number(real_add(calculator, list->first.number, offset), list->first.time_power);
}

const char *dimension_text(int time_power) {
  switch (time_power) {
  case 0: return "a plain number";
  case 1: return "a time";
  case -1: return "a rate";
  case 2: return "a time squared";
  default: return time_power > 0 ? "a power of a time" : "a power of a rate";
  }
}

const char *value_kind_text(Value value) {
  static const char *const KINDS[] = {[VALUE_FAILED] = "unknown",
                                      [VALUE_INFINITY] = "`inf`",
                                      [VALUE_TRUTH] = "true or false",
                                      [VALUE_STRING] = "a string",
                                      [VALUE_LIST] = "a list",
                                      [VALUE_DISTRIBUTION] = "a distribution",
                                      [VALUE_DRAW] = "a draw of servers",
                                      [VALUE_METRIC] = "a random quantity",
                                      [VALUE_FAMILY] = "a name that needs an index"};
  static const char *const PARTS[] = {[PART_MODEL] = "a model",
                                      [PART_CLASS] = "a class",
                                      [PART_POOL] = "a pool",
                                      [PART_SERVER] = "a server",
                                      [PART_QUEUE] = "a queue"};
  if (value.kind == VALUE_NUMBER) return dimension_text(value.time_power);
  if (value.kind != VALUE_PART) return KINDS[value.kind];
  return value.reference.server_count > 1 ? "a run of servers" : PARTS[value.reference.part.kind];
}

/* An index names a thing, so it must not depend on how its number was written. */
static void add_seconds(Text *out, int time_power) {
  if (time_power) text_add(out, time_power < 0 ? "/s" : " s");
  if (time_power > 1 || time_power < -1)
    text_printf(out, "^%d", time_power < 0 ? -time_power : time_power);
}

static void format_number(Text *out, Real number, int digits) {
  const double accuracy = real_accuracy(number);
  if (number.form == REAL_UNKNOWN) {
    text_add(out, "unknown");
  } else if (number.certainty == CERTAINTY_SAMPLED) {
    text_printf(out, "%.6g (%.6g to %.6g)", number.doubles.estimate, number.doubles.low,
                number.doubles.high);
  } else if (accuracy < real_bits_for_digits(1)) {
    text_add(out, "about ");
    real_format(out, number, 1);
  } else {
    while (accuracy < real_bits_for_digits(digits)) digits--;
    real_format(out, number, digits);
  }
}

static void format_distribution(Text *out, Value value, UnitId written, int digits) {
  const Distribution *const law = value.distribution;
  const bool empirical = law->kind == DISTRIBUTION_EMPIRICAL;
  const size_t count = law->point_count ? law->point_count : 1;
  text_printf(out, "%s(%s", DISTRIBUTION_NAMES[law->kind], empirical ? "[" : "");
  for (size_t i = 0; i < count && i < MOST_POINTS_SHOWN; i++) {
    if (i) text_add(out, ", ");
    value_format_in(out,
                    value_number(law->point_count ? law->points[i] : law->mean, value.time_power),
                    written, digits);
  }
  if (count > MOST_POINTS_SHOWN) text_add(out, ", ...");
  if (law->shape.form != REAL_UNKNOWN) {
    text_add(out, ", ");
    format_number(out, law->shape, digits);
  }
  text_add(out, empirical ? "])" : ")");
}

/* It is cut short once the text is `end` long. */
static void format_list(Text *out, const List *list, UnitId written, int digits, size_t end) {
  Arena arena = {0};
  text_add_char(out, '[');
  size_t shown = 0;
  for (; shown < list->count && out->length < end; shown++) {
    const Value item =
        list_item((Calculator){&arena, (mpfr_prec_t)real_bits_for_digits(digits) + GMP_NUMB_BITS},
                  list, shown);
    if (shown) text_add(out, ", ");
    if (item.kind == VALUE_LIST)
      format_list(out, item.list, written, digits, end);
    else
      value_format_in(out, item, written, digits);
  }
  text_add(out, shown == list->count ? "]" : shown ? ", ...]" : "...]");
  arena_free(&arena);
}

void value_format_in(Text *out, Value value, UnitId written, int digits) {
  Arena arena = {0};
  if (value.kind == VALUE_NUMBER) {
    const DisplayUnit *const unit = unit_for_value(value.number, value.time_power, written);
    format_number(out, real_in_unit(&arena, value.number, value.time_power, unit, digits), digits);
    add_unit_suffix(out, unit, value.time_power);
  } else if (value.kind == VALUE_LIST) {
    format_list(out, value.list, written, digits, out->length + LONGEST_LIST_TEXT);
  } else if (value.kind == VALUE_DISTRIBUTION) {
    format_distribution(out, value, written, digits);
  } else if (!value_format_index(out, value)) {
    text_add(out, value_kind_text(value));
  }
  arena_free(&arena);
}

void value_format(Text *out, Value value, int digits) {
  value_format_in(out, value, UNIT_NONE, digits);
}

bool value_format_index(Text *out, Value value) {
  if (value.kind == VALUE_NUMBER && real_is_exact(value.number)) {
    real_format_plain(out, value.number);
    add_seconds(out, value.time_power);
  } else if (value.kind == VALUE_TRUTH && value.truth != TRUTH_OPEN) {
    text_add(out, value.truth == TRUTH_TRUE ? "true" : "false");
  } else if (value.kind == VALUE_STRING) {
    text_printf(out, "\"%s\"", value.string);
  } else if (value.kind == VALUE_INFINITY) {
    text_add(out, "inf");
  } else {
    return false;
  }
  return true;
}

bool directory_add(Directory *directory, Arena *arena, Instance instance) {
  const size_t place = directory->instances.count;
  if (index_map_find_name(&directory->families, instance.name) != NO_INDEX) return false;
  for (const char *end = instance.name; (end = strchr(end, '[')); end++) {
    const size_t length = (size_t)(end - instance.name);
    if (index_map_find(&directory->names, instance.name, length) != NO_INDEX) return false;
    index_map_add(&directory->families, arena, instance.name, length, place);
  }
  if (index_map_add_name(&directory->names, arena, instance.name, place) != place) return false;
  LIST_PUSH(arena, directory->instances, instance);
  return true;
}

bool directory_find(const Directory *directory, Arena *arena, const char *name, Value *found) {
  const size_t place = index_map_find_name(&directory->names, name);
  if (place != NO_INDEX)
    *found = directory->instances.items[place].value;
  else if (index_map_find_name(&directory->families, name) != NO_INDEX)
    *found = (Value){VALUE_FAMILY, .family = {directory, arena_string(arena, name)}};
  else
    return false;
  return true;
}

const Failure *failure_copy(Arena *arena, const Failure *failure) {
  Failure copy = {failure->kind, failure->doubt, failure->span,
                  arena_string(arena, failure->message),
                  failure->help ? arena_string(arena, failure->help) : NULL};
  for (size_t i = 0; i < failure->others.count; i++)
    LIST_PUSH(arena, copy.others, failure_copy(arena, failure->others.items[i]));
  return ARENA_COPY(arena, Failure, &copy, 1);
}

Outcome failure_outcome(const Failure *failure) {
  return failure->kind >= FAILURE_VALUE ? OUTCOME_BAD_INPUT : OUTCOME_UNSOLVABLE;
}

void failure_report(const Failure *failure, const char *context, Diagnostics *diagnostics) {
  Text message = {0};
  text_add(&message, failure->message);
  if (context && *context) text_printf(&message, " (at %s)", context);
  diagnostics_add(diagnostics, (Diagnostic){failure_outcome(failure), failure->span, NULL,
                                            text_string(&message), failure->help});
  text_free(&message);
  for (size_t i = 0; i < failure->others.count; i++)
    if (failure->others.items[i]->kind != FAILURE_OPEN)
      failure_report(failure->others.items[i], context, diagnostics);
}
