#include "compiler/real_text.h"
#include "runtime/study/compiled_spec.h"

enum { OPTION_DIGITS = 17, MOST_OPTIONS = 32 };

/* As it would be typed after the flag. */
static const char *option_text(Arena *arena, Value value) {
  if (value.kind == VALUE_STRING) return arena_string(arena, value.string);
  Text text = {0};
  if (value.kind == VALUE_NUMBER && real_is_integer(value.number))
    real_format_exact(&text, value.number);
  else if (value.kind == VALUE_NUMBER)
    real_format(&text, value.number, OPTION_DIGITS);
  else
    value_format(&text, value, OPTION_DIGITS);
  if (value.time_power) text_add(&text, value.time_power == 1 ? "s" : "/s");
  return text_finish(&text, arena);
}

static void report_unknown(Spec *spec, Word word) {
  const char *names[MOST_OPTIONS];
  size_t count = 0;
  for (; OPTION_TABLE[count].name; count++) {
    char *const name = arena_string(&spec->program.arena, OPTION_TABLE[count].name);
    for (char *dash = name; (dash = strchr(dash, '-'));) *dash = '_';
    names[count] = name;
  }
  diagnostics_error(&spec->diagnostics, word.span,
                    words_help(&spec->program.arena, word.text, names, count, "the options are"),
                    "there is no option `%s`", word.text);
}

static void apply_setting(Spec *spec, Evaluator *evaluator, const OptionSetting *setting) {
  const OptionInfo *const option = option_find(setting->statement->word.text);
  const Declaration *const declaration = &spec->program.declarations.items[setting->value];
  if (!option) {
    report_unknown(spec, setting->statement->word);
    return;
  }
  if (declaration->variables || declaration->needs_solving) {
    diagnostics_error(
        &spec->diagnostics, declaration->span, NULL,
        "an option cannot depend on a model, or on a param that is swept or searched");
    return;
  }
  const Value value = evaluator_slot(evaluator, setting->value)->whole;
  if (value_is_failed(value)) {
    failure_report(value.failure, NULL, &spec->diagnostics);
    return;
  }
  Text error = {0};
  const Outcome outcome =
      option_set(&spec->options, option, option_text(&spec->program.arena, value), &error);
  if (outcome != OUTCOME_OK)
    diagnostics_add(&spec->diagnostics,
                    (Diagnostic){outcome, declaration->span, .message = error.data});
  text_free(&error);
}

void spec_apply_options(Spec *spec, const SpecRequest *request) {
  if (spec->diagnostics.outcome == OUTCOME_OK && spec->program.options.count) {
    Evaluator evaluator;
    evaluator_init(&evaluator, &spec->program, 2L * GMP_NUMB_BITS);
    for (size_t i = 0; i < spec->program.options.count; i++)
      apply_setting(spec, &evaluator, &spec->program.options.items[i]);
    evaluator_free(&evaluator);
  }
  for (size_t i = 0; i < request->flags.count; i++) {
    const Flag flag = request->flags.items[i];
    flag.option->set(&spec->options, flag.text);
    spec->options.backend_from_flag |= flag.option == option_find("backend");
  }
}
