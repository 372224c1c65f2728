#include "runtime/point.h"

#include "compiler/evaluate/value.h"
#include "compiler/real_text.h"

enum { DESCRIBED_DIGITS = 10 };

const char *const POINT_STATUS_NAMES[] = {"ok",          "failed",     "unstable",
                                          "unconverged", "unsolvable", "invalid"};
const char *const CHECK_RESULT_NAMES[] = {"pass", "fail", "undecided"};

static Value value_of(const Figure *figure) {
  switch (figure->kind) {
  case FIGURE_TEXT: return (Value){VALUE_STRING, .string = figure->text};
  case FIGURE_INFINITE: return (Value){VALUE_INFINITY};
  case FIGURE_BOOLEAN: return value_truth(truth_of(!real_is_zero(figure->number)), DOUBT_DIGITS);
  case FIGURE_NEAR_ZERO: return value_number(real_integer(0), figure->time_power);
  default: return value_number(figure->number, figure->time_power);
  }
}

void point_describe(Text *out, const Point *point) {
  const char *joint = "";
  for (size_t i = 0; i < point->params.count; i++) {
    const Figure *const param = &point->params.items[i];
    if (!param->varies || param->kind == FIGURE_MISSING) continue;
    text_printf(out, "%s%s = ", joint, param->name);
    if (param->is_expression)
      text_add(out, param->text);
    else
      value_format_in(out, value_of(param), param->written, DESCRIBED_DIGITS);
    joint = ", ";
  }
}

/* Each struct goes whole, and then what its pointers point to. */

static void pack_figures(Text *out, const FigureList *figures) {
  for (size_t i = 0; i < figures->count; i++) {
    const Figure *const figure = &figures->items[i];
    BYTES_PUT(out, *figure);
    bytes_put_string(out, figure->name);
    bytes_put_string(out, figure->text);
    bytes_put_string(out, figure->model);
    bytes_put_string(out, figure->part);
    real_pack(out, figure->number);
  }
}

static void unpack_figures(ByteReader *reader, Arena *arena, FigureList *figures) {
  figures->items = ARENA_NEW(arena, Figure, figures->capacity = figures->count);
  for (size_t i = 0; i < figures->count; i++) {
    Figure *const figure = &figures->items[i];
    BYTES_GET(reader, *figure);
    figure->name = bytes_get_string(reader);
    figure->text = bytes_get_string(reader);
    figure->model = bytes_get_string(reader);
    figure->part = bytes_get_string(reader);
    figure->number = real_unpack(reader, arena);
  }
}

void provenance_pack(Text *out, const Provenance *source) {
  BYTES_PUT(out, *source);
  bytes_put_string(out, source->model);
  bytes_put_string(out, source->backend);
  bytes_put_string(out, source->method);
  bytes_put_string(out, source->arithmetic);
  bytes_put_string(out, source->reason);
  for (size_t i = 0; i < source->facts.count; i++) {
    bytes_put_string(out, source->facts.items[i].name);
    BYTES_PUT(out, source->facts.items[i].value);
  }
}

Provenance provenance_unpack(ByteReader *reader, Arena *arena) {
  Provenance source;
  BYTES_GET(reader, source);
  source.model = bytes_get_string(reader);
  source.backend = bytes_get_string(reader);
  source.method = bytes_get_string(reader);
  source.arithmetic = bytes_get_string(reader);
  source.reason = bytes_get_string(reader);
  source.facts.items = ARENA_NEW(arena, Fact, source.facts.capacity = source.facts.count);
  for (size_t i = 0; i < source.facts.count; i++) {
    source.facts.items[i].name = bytes_get_string(reader);
    BYTES_GET(reader, source.facts.items[i].value);
  }
  return source;
}

void point_pack(Text *out, const Point *point) {
  BYTES_PUT(out, *point);
  bytes_put_string(out, point->error);
  bytes_put_string(out, point->caveat);
  bytes_put_string(out, point->messages);
  pack_figures(out, &point->params);
  pack_figures(out, &point->values);
  for (size_t i = 0; i < point->models.count; i++) provenance_pack(out, &point->models.items[i]);
  for (size_t i = 0; i < point->checks.count; i++) {
    const Check *const check = &point->checks.items[i];
    BYTES_PUT(out, *check);
    bytes_put_string(out, check->path);
    bytes_put_string(out, check->text);
    bytes_put_string(out, check->detail);
  }
}

Point point_unpack(const char *bytes, Arena *arena) {
  ByteReader reader = {bytes};
  Point point;
  BYTES_GET(&reader, point);
  point.error = bytes_get_string(&reader);
  point.caveat = bytes_get_string(&reader);
  point.messages = bytes_get_string(&reader);
  unpack_figures(&reader, arena, &point.params);
  unpack_figures(&reader, arena, &point.values);
  point.models.items = ARENA_NEW(arena, Provenance, point.models.capacity = point.models.count);
  for (size_t i = 0; i < point.models.count; i++)
    point.models.items[i] = provenance_unpack(&reader, arena);
  point.checks.items = ARENA_NEW(arena, Check, point.checks.capacity = point.checks.count);
  for (size_t i = 0; i < point.checks.count; i++) {
    Check *const check = &point.checks.items[i];
    BYTES_GET(&reader, *check);
    check->path = bytes_get_string(&reader);
    check->text = bytes_get_string(&reader);
    check->detail = bytes_get_string(&reader);
  }
  return point;
}
