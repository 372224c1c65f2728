#include "compiler/lower/mends.h"

#include "compiler/synonyms.h"

#include <string.h>

/* In a word this short, one other letter makes another discipline, as in `lcfs`. */
enum { LONGEST_ACRONYM = 4 };

static const char SWEEP_HELP[] = "to try each value, give the key a param and `sweep` that";

/* The key that says the same as its reciprocal, or KEY_COUNT. */
static Key twin_of(const Block *block, Key key) {
  switch (key) {
  case KEY_SERVICE: return KEY_RATE;
  case KEY_RATE: return KEY_SERVICE;
  case KEY_INTERARRIVAL: return KEY_ARRIVALS;
  case KEY_ARRIVALS:
    return block->lowering->model->kind == MODEL_CLUSTER ? KEY_COUNT : KEY_INTERARRIVAL;
  default: return KEY_COUNT;
  }
}

static bool is_law(const Expr *expr) {
  return expr->kind == EXPR_CALL && expr->meaning.index >= FUNCTION_DISTRIBUTION;
}

const char *dimension_help(const Block *block, Key key, Dimension dimension, int given) {
  if (dimension == DIMENSION_NONE)
    return key == KEY_SIZE ? "a size is work, and the pool's `rate` or `service` has the unit"
                           : NULL;
  if (given != -dimension) return NULL;
  Arena *const arena = block->lowering->arena;
  const Expr *const value = block->settings[key]->value;
  const char *const fraction = given < 0 ? fraction_help(&block->context, value) : NULL;
  const Key twin = twin_of(block, key);
  if (fraction && twin == KEY_COUNT) return fraction;
  if (fraction) return arena_printf(arena, "%s; a rate goes in `%s`", fraction, KEYS[twin].name);
  if (is_law(value))
    return arena_printf(arena, "a distribution takes times, not rates: write `1 / (%s)`",
                        span_text(arena, value->items.items[0]->span));
  const char *const text = span_text(arena, value->span);
  if (twin == KEY_COUNT) return arena_printf(arena, "did you mean `1 / (%s)`?", text);
  return arena_printf(arena, "did you mean `%s = %s`?", KEYS[twin].name, text);
}

static const char *law_help(const Block *block, Key key, Value law) {
  Arena *const arena = block->lowering->arena;
  const Expr *const value = block->settings[key]->value;
  const Key twin = twin_of(block, key);
  if (law.time_power < 0 && is_law(value) && law.distribution->kind == DISTRIBUTION_EXPONENTIAL)
    return arena_printf(arena, "write `%s = %s`, whose times are exponential already",
                        KEYS[key].name, span_text(arena, value->items.items[0]->span));
  if (twin == KEY_COUNT) return "the arrivals of a class are Poisson: give just their rate";
  if (law.time_power > 0)
    return arena_printf(arena, "did you mean `%s = %s`?", KEYS[twin].name,
                        span_text(arena, value->span));
  return arena_printf(arena, "a distribution is of times, and goes in `%s`", KEYS[twin].name);
}

const char *kind_help(const Block *block, Key key, Value value) {
  if (value.kind == VALUE_DISTRIBUTION && (key == KEY_ARRIVALS || key == KEY_RATE))
    return law_help(block, key, value);
  if (value.kind == VALUE_INFINITY && key == KEY_PATIENCE)
    return "leave out `patience`, and no job abandons";
  return value.kind == VALUE_LIST ? SWEEP_HELP : NULL;
}

const char *count_help(Key key, Value value) {
  if (key == KEY_CAPACITY && value.kind == VALUE_NUMBER && value.time_power < 0)
    return "`capacity` is the room for jobs; the speed of a server is its `rate`";
  return value.kind == VALUE_LIST ? SWEEP_HELP : NULL;
}

const char *choice_help(Arena *arena, const char *typed, StringList choices) {
  if (strlen(typed) <= LONGEST_ACRONYM && !synonym_among(typed, choices.items, choices.count))
    return words_offer(arena, "the choices are", choices.items, choices.count);
  return words_help(arena, typed, choices.items, choices.count, "the choices are");
}
