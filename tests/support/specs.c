#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

static Arena lasting;
static LIST_OF(Spec *) open_specs;

Arena *test_arena(void) {
  real_prepare_thread();
  return &lasting;
}

typedef struct {
  PointSink sink;
  Run *run;
  Text messages;
} Recorder;

static bool record(PointSink *sink, const Point *point) {
  Recorder *const recorder = (Recorder *)sink;
  Text packed = {0};
  point_pack(&packed, point);
  LIST_PUSH(&lasting, recorder->run->points,
            point_unpack(text_finish(&packed, &lasting), &lasting));
  if (point->messages) text_add(&recorder->messages, point->messages);
  for (size_t i = 0; i < point->checks.count; i++) {
    const Check *const check = &point->checks.items[i];
    if (check->result != CHECK_PASS)
      text_printf(&recorder->messages, "line %d: %s: %s: %s\n", check->line,
                  CHECK_RESULT_NAMES[check->result], check->text,
                  check->detail ? check->detail : "");
  }
  return true;
}

static Spec *open_text(const char *flags, const char *text) {
  SpecRequest request = {"test.qm", text, strlen(text), .defaults = options_default()};
  char *rest = arena_string(&lasting, flags);
  for (char *word; (word = strtok_r(rest, " ", &rest));) {
    const char *const name = strsep(&word, "=");
    const Flag flag = {option_find(name), word ? word : "true"};
    Options tried = request.defaults;
    cr_assert(flag.option && flag.option->set(&tried, flag.text), "bad flag %s", name);
    LIST_PUSH(&lasting, request.flags, flag);
  }
  return spec_open(&request);
}

static const Run *run_text(const char *flags, const char *text) {
  Spec *const spec = open_text(flags, text);
  Recorder recorder = {{record}, ARENA_NEW(&lasting, Run, 1)};
  diagnostics_render(&recorder.messages, spec_diagnostics(spec));
  recorder.run->outcome = spec_diagnostics(spec)->outcome;
  if (recorder.run->outcome == OUTCOME_OK)
    recorder.run->outcome = spec_run(spec, &(RunSettings){0}, &recorder.sink);
  recorder.run->messages = text_finish(&recorder.messages, &lasting);
  spec_close(spec);
  return recorder.run;
}

#define FORMATTED(text)                                                                            \
  va_list arguments;                                                                               \
  va_start(arguments, format);                                                                     \
  const char *const(text) = arena_vprintf(&lasting, format, arguments);                            \
  va_end(arguments)

const Run *run_spec(const char *flags, const char *format, ...) {
  FORMATTED(text);
  return run_text(flags, text);
}

const Run *run_passing(const char *flags, const char *format, ...) {
  FORMATTED(text);
  const Run *const run = run_text(flags, text);
  cr_assert(run->outcome == OUTCOME_OK, "outcome %d with [%s]\n%.3000s\n%.3000s", run->outcome,
            flags, run->messages, text);
  return run;
}

void assert_refused(Outcome outcome, const char *fragment, const char *text) {
  const Run *const run = run_text("", text);
  cr_assert(run->outcome == outcome && strstr(run->messages, fragment),
            "wanted outcome %d and \"%s\", got %d:\n%.3000s\n%.3000s", outcome, fragment,
            run->outcome, run->messages, text);
}

static const Point *first_point(const Run *run) {
  cr_assert(run->points.count > 0, "no point:\n%s", run->messages);
  return &run->points.items[0];
}

Real run_value(const Run *run, const char *name) {
  const Point *const point = first_point(run);
  for (size_t i = 0; i < point->values.count + point->params.count; i++) {
    const Figure *const figure = i < point->values.count
                                     ? &point->values.items[i]
                                     : &point->params.items[i - point->values.count];
    if (strcmp(figure->name, name) == 0 && figure->kind != FIGURE_MISSING)
      return figure->kind == FIGURE_NEAR_ZERO ? real_integer(0) : figure->number;
  }
  cr_assert_fail("no value named %s:\n%s", name, run->messages);
  return real_unknown();
}

double run_number(const Run *run, const char *name) {
  return real_to_double(run_value(run, name));
}

const Provenance *run_provenance(const Run *run, const char *model) {
  const Point *const point = first_point(run);
  for (size_t i = point->models.count; i-- > 0;)
    if (strcmp(point->models.items[i].model, model) == 0) return &point->models.items[i];
  cr_assert_fail("no back end worked on %s:\n%s", model, run->messages);
  return NULL;
}

const Model *compile_model(const char *format, ...) {
  FORMATTED(text);
  Spec *const spec = open_text("", text);
  LIST_PUSH(&lasting, open_specs, spec);
  ModelList models = {0};
  if (spec_diagnostics(spec)->outcome == OUTCOME_OK) spec_models(spec, false, &models);
  Text messages = {0};
  diagnostics_render(&messages, spec_diagnostics(spec));
  cr_assert(models.count > 0, "no model:\n%s\n%.3000s", text_string(&messages), text);
  text_free(&messages);
  return models.count ? models.items[0] : NULL;
}
