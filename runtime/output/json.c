/* Streams the JSON document, so a file's status comes after its points. */
#include "compiler/real_text.h"
#include "grammar/unicode.h"
#include "runtime/output/failures.h"
#include "runtime/output/figure_text.h"
#include "runtime/output/writer.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Spares measuring a literal. */
#define ADD(out, literal) text_add_bytes(out, "" literal, sizeof(literal) - 1)

typedef struct {
  Writer writer;
  NumberStyle style;
  size_t files, points;
} JsonWriter;

static void add_string(Text *out, const char *string) {
  text_add_char(out, '"');
  for (const char *end = NULL; *string;) {
    const char *plain = string;
    while (*plain >= ' ' && *plain <= '~' && *plain != '"' && *plain != '\\') plain++;
    text_add_bytes(out, string, (size_t)(plain - string));
    string = plain;
    if (!*string) break;
    if (!end) end = string + strlen(string);
    const uint32_t character = utf8_next(&string, end);
    if (character == '"' || character == '\\') text_add_char(out, '\\');
    if (unicode_is_control(character))
      text_printf(out, "\\u%04x", character);
    else
      utf8_add(out, character);
  }
  text_add_char(out, '"');
}

/* A further member of an object; nothing if the string is NULL. */
static void add_member(Text *out, const char *key, const char *string) {
  if (!string) return;
  ADD(out, ", \"");
  text_add(out, key);
  ADD(out, "\": ");
  add_string(out, string);
}

static void add_finite(Text *out, double value, int digits) {
  if (isfinite(value))
    add_double(out, value, digits);
  else
    ADD(out, "null");
}

static void add_scalar(Text *out, const Figure *figure, int digits) {
  switch (figure->kind) {
  case FIGURE_NUMBER: add_number(out, figure->number, digits); break;
  case FIGURE_NEAR_ZERO: ADD(out, "0"); break;
  case FIGURE_INFINITE: ADD(out, "\"inf\""); break;
  case FIGURE_BOOLEAN: text_add(out, real_is_zero(figure->number) ? "false" : "true"); break;
  case FIGURE_TEXT: add_string(out, figure->text); break;
  case FIGURE_MISSING: ADD(out, "null"); break;
  }
}

static void add_value(Text *out, const Figure *figure, NumberStyle style) {
  ADD(out, ": {\"value\": ");
  add_scalar(out, figure, style.digits);
  if (figure->time_power) {
    ADD(out, ", \"unit\": \"");
    add_base_unit(out, figure->time_power);
    ADD(out, "\"");
  }
  if (figure->kind == FIGURE_NEAR_ZERO) {
    ADD(out, ", \"bound\": ");
    add_bound(out, figure->number);
  } else if (figure_is_sampled(figure)) {
    const Sample sample = sample_of(figure->number);
    ADD(out, ", \"low\": ");
    add_finite(out, sample.low, style.digits);
    ADD(out, ", \"high\": ");
    add_finite(out, sample.high, style.digits);
  } else if (figure->kind == FIGURE_NUMBER && style.exact && real_is_exact(figure->number)) {
    ADD(out, ", \"exact\": \"");
    real_format_exact(out, figure->number);
    ADD(out, "\"");
  }
  if (figure->kind != FIGURE_TEXT) add_member(out, "note", figure->text);
  ADD(out, "}");
}

static void add_params(Text *out, const Point *point, int digits) {
  ADD(out, ",\n      \"params\": {");
  for (size_t i = 0; i < point->params.count; i++) {
    const Figure *const param = &point->params.items[i];
    if (i) ADD(out, ", ");
    add_string(out, param->name);
    ADD(out, ": ");
    if (param->kind == FIGURE_NUMBER)
      add_param_number(out, param, param->number, digits);
    else
      add_scalar(out, param, digits);
  }
  ADD(out, "}");
}

/* Starts an item of an object or array that has one to a line. */
static void add_line(Text *out, bool first) {
  if (!first) ADD(out, ",");
  ADD(out, "\n        ");
}

/* Leaves the object open. */
static void add_provenance(Text *out, const Provenance *provenance) {
  ADD(out, "{\"backend\": ");
  add_string(out, provenance->backend);
  add_member(out, "method", provenance->method);
  add_member(out, "arithmetic", provenance->arithmetic);
  add_member(out, "reason", provenance->reason);
}

/* The end of the run of provenances that are of the same model as `first`. */
static size_t model_end(const Point *point, size_t first) {
  const Provenance *const models = point->models.items;
  size_t end = first + 1;
  while (end < point->models.count && strcmp(models[end].model, models[first].model) == 0) end++;
  return end;
}

static void add_models(Text *out, const Point *point) {
  ADD(out, ",\n      \"models\": {");
  for (size_t first = 0, end; first < point->models.count; first = end) {
    end = model_end(point, first);
    add_line(out, first == 0);
    add_string(out, point->models.items[first].model);
    ADD(out, ": ");
    add_provenance(out, &point->models.items[end - 1]);
    for (size_t i = first; i + 1 < end; i++) {
      text_add(out, i == first ? ", \"also\": [" : ", ");
      add_provenance(out, &point->models.items[i]);
      text_add(out, i + 2 == end ? "}]" : "}");
    }
    ADD(out, "}");
  }
  ADD(out, "}");
}

static void add_checks(Text *out, const Point *point) {
  ADD(out, ",\n      \"expectations\": [");
  for (size_t i = 0; i < point->checks.count; i++) {
    const Check *const check = &point->checks.items[i];
    add_line(out, i == 0);
    ADD(out, "{\"line\": ");
    text_add_integer(out, check->line);
    add_member(out, "text", check->text);
    add_member(out, "result", CHECK_RESULT_NAMES[check->result]);
    if (check->result != CHECK_PASS) {
      add_member(out, "path", check->path);
      add_member(out, "detail", check->detail);
    }
    ADD(out, "}");
  }
  ADD(out, "]");
}

static void add_diagnostics(Text *out, const Point *point) {
  size_t models = 0;
  for (size_t first = 0, end; first < point->models.count; first = end) {
    end = model_end(point, first);
    size_t facts = 0;
    for (const Provenance *at = &point->models.items[first]; at < &point->models.items[end]; at++)
      for (size_t i = 0; i < at->facts.count; i++) {
        if (facts++ == 0) {
          if (models == 0) ADD(out, ",\n      \"diagnostics\": {");
          add_line(out, models++ == 0);
          add_string(out, at->model);
        }
        text_add(out, facts == 1 ? ": {" : ", ");
        add_string(out, at->facts.items[i].name);
        ADD(out, ": ");
        add_finite(out, at->facts.items[i].value, DBL_DIG);
      }
    if (facts) ADD(out, "}");
  }
  if (models) ADD(out, "}");
}

static bool take(PointSink *sink, const Point *point) {
  JsonWriter *const json = (JsonWriter *)sink;
  Text *const out = &json->writer.output->text;
  if (json->points++) ADD(out, ",");
  ADD(out, "\n    { \"status\": ");
  add_string(out, POINT_STATUS_NAMES[point->status]);
  if (point->status != POINT_OK) {
    Text error = {0};
    add_point_error(&error, point);
    add_member(out, "error", text_string(&error));
    text_free(&error);
  }
  add_member(out, "note", point->caveat);
  add_params(out, point, json->style.digits);
  add_models(out, point);
  ADD(out, ",\n      \"values\": {");
  for (size_t i = 0; i < point->values.count; i++) {
    add_line(out, i == 0);
    add_string(out, point->values.items[i].name);
    add_value(out, &point->values.items[i], json->style);
    output_pump(json->writer.output);
  }
  ADD(out, "}");
  add_checks(out, point);
  add_diagnostics(out, point);
  ADD(out, " }");
  return output_pump(json->writer.output);
}

static void begin_file(Writer *writer, const char *path, NumberStyle style) {
  JsonWriter *const json = (JsonWriter *)writer;
  Text *const out = &writer->output->text;
  json->style = style;
  json->points = 0;
  if (json->files++) ADD(out, ",");
  ADD(out, "\n  { \"path\": ");
  add_string(out, path);
  ADD(out, ", \"points\": [");
}

static void end_file(Writer *writer, const char *status, const char *error) {
  Text *const out = &writer->output->text;
  ADD(out, " ],\n    \"status\": ");
  add_string(out, status);
  add_member(out, "error", error);
  ADD(out, " }");
}

static void finish(Writer *writer) {
  ADD(&writer->output->text, " ] }\n");
  free(writer);
}

Writer *json_writer_new(Output *output) {
  JsonWriter *const json = MEMORY_NEW(JsonWriter, 1);
  json->writer = (Writer){{take}, output, begin_file, end_file, finish};
  ADD(&output->text, "{ \"format\": 1, \"files\": [");
  return &json->writer;
}
