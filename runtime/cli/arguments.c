/* Reads the command line. getopt_long is no use here: it keeps global state, prints for itself,
 * and takes abbreviations that a later flag could make ambiguous. */
#include "runtime/cli/command.h"
#include "support/spelling.h"

#include <string.h>
#include <strings.h>

typedef struct {
  Arena *arena;
  Diagnostics *diagnostics;
  char **next, **end;
  Arguments arguments;
} Reader;

static const char *see_help(const Reader *reader) {
  const Command *const command = reader->arguments.command;
  return command ? arena_printf(reader->arena, "see `qm %s --help`", command->name)
                 : "see `qm --help`";
}

static void read_command(Reader *reader, const char *word) {
  Spelling spelling = {.typed = word};
  for (const Command *const *command = COMMANDS; *command; command++) {
    if (strcasecmp(word, (*command)->name) == 0) {
      reader->arguments.command = *command;
      return;
    }
    spelling_offer(&spelling, (*command)->name);
  }
  if (strcmp(word, "help") == 0 || strcmp(word, "version") == 0) {
    *(word[0] == 'h' ? &reader->arguments.help : &reader->arguments.version) = word;
    return;
  }
  const char *help = see_help(reader);
  if (strpbrk(word, "./") || strcmp(word, "-") == 0)
    help = arena_printf(reader->arena, "did you mean `qm solve %s`?", word);
  else if (spelling.best || strcmp(word, "run") == 0)
    help =
        arena_printf(reader->arena, "did you mean `%s`?", spelling.best ? spelling.best : "solve");
  diagnostics_error(reader->diagnostics, (Span){0}, help, "unknown command `%s`", word);
}

static void refuse_unknown_flag(Reader *reader, const char *typed) {
  const Command *const command = reader->arguments.command;
  Spelling spelling = {.typed = typed + strspn(typed, "-")};
  for (const CommandFlag *flag = COMMAND_FLAGS; flag->name; flag++)
    if (!command || command_takes(command, flag->set)) spelling_offer(&spelling, flag->name);
  for (const OptionInfo *option = OPTION_TABLE; option->name; option++)
    if (!command || command_takes(command, option_flag_set(option)))
      spelling_offer(&spelling, option->name);
  const char *help = see_help(reader);
  if (spelling.best) help = arena_printf(reader->arena, "did you mean `--%s`?", spelling.best);
  if (strcasecmp(spelling.typed, "json") == 0 || strcasecmp(spelling.typed, "csv") == 0)
    help = arena_printf(reader->arena, "did you mean `--format %s`?", spelling.typed);
  diagnostics_error(reader->diagnostics, (Span){0}, help, "unknown option `%s`", typed);
}

/* The flag's value, which is "true" for a switch; NULL after an error. */
static const char *read_value(Reader *reader, const char *typed, unsigned set,
                              const char *placeholder, const char *attached) {
  const Command *const command = reader->arguments.command;
  if (set && !command) {
    diagnostics_error(reader->diagnostics, (Span){0}, "as in `qm solve FILE --digits 20`",
                      "the command must come before `%s`", typed);
  } else if (set && !command_takes(command, set)) {
    diagnostics_error(reader->diagnostics, (Span){0}, see_help(reader),
                      "`qm %s` does not take `%s`", command->name, typed);
  } else if (attached || !placeholder) {
    return attached ? attached : "true";
  } else if (reader->next == reader->end || strncmp(*reader->next, "--", 2) == 0) {
    diagnostics_error(reader->diagnostics, (Span){0}, NULL, "`%s` needs a value, as in `%s %s`",
                      typed, typed, placeholder);
  } else {
    return *reader->next++;
  }
  return NULL;
}

static void read_command_flag(Reader *reader, const CommandFlag *flag, const char *typed,
                              const char *attached) {
  const char *const value = read_value(reader, typed, flag->set, flag->argument, attached);
  void *const field = (char *)&reader->arguments + flag->offset;
  if (!value) return;
  if (attached && !flag->argument)
    diagnostics_error(reader->diagnostics, (Span){0}, NULL, "`%s` takes no value", typed);
  else if (flag->repeats)
    LIST_PUSH(reader->arena, *(StringList *)field, value);
  else
    *(const char **)field = value;
}

static void read_option(Reader *reader, const OptionInfo *option, const char *typed,
                        const char *attached) {
  const char *const value =
      read_value(reader, typed, option_flag_set(option), option->argument, attached);
  if (!value) return;
  Text error = {0};
  const Outcome outcome = option_set(&reader->arguments.options, option, value, &error);
  if (outcome == OUTCOME_OK)
    LIST_PUSH(reader->arena, reader->arguments.request.flags, (Flag){option, value});
  else
    diagnostics_add(reader->diagnostics,
                    (Diagnostic){.outcome = outcome, .message = text_string(&error)});
  text_free(&error);
}

/* `--name`, `--name=value`, `-x` or `-xvalue`. */
static void read_flag(Reader *reader, const char *word) {
  const bool is_long = word[1] == '-';
  const size_t length = strcspn(word, "=");
  const char *const typed = arena_substring(reader->arena, word, length);
  const char *const attached = word[length] ? word + length + 1 : NULL;
  for (const CommandFlag *flag = COMMAND_FLAGS; flag->name; flag++) {
    if (is_long && strcasecmp(typed + 2, flag->name) == 0) {
      read_command_flag(reader, flag, typed, attached);
      return;
    }
    /* `-output x` is a slip, and no request to write the file `utput`. */
    if (word[1] == flag->letter && strcmp(typed + 1, flag->name) != 0) {
      read_command_flag(reader, flag, arena_substring(reader->arena, word, 2),
                        word[2] ? word + 2 + (word[2] == '=') : NULL);
      return;
    }
  }
  const OptionInfo *const option = is_long ? option_find(typed + 2) : NULL;
  if (option)
    read_option(reader, option, typed, attached);
  else
    refuse_unknown_flag(reader, typed);
}

static void check_operands(Reader *reader) {
  const Command *const command = reader->arguments.command;
  const StringList operands = reader->arguments.operands;
  if (!command)
    diagnostics_error(reader->diagnostics, (Span){0},
                      "start with `qm solve FILE`, or see `qm --help`", "no command was given");
  else if (operands.count == 0)
    diagnostics_error(reader->diagnostics, (Span){0}, see_help(reader),
                      "no file was given; write `qm %s %s`", command->name, command->operands);
  else if (operands.count > 1 && !strstr(command->operands, "..."))
    diagnostics_error(reader->diagnostics, (Span){0}, NULL,
                      "`qm %s` takes one file, but `%s` is a second", command->name,
                      operands.items[1]);
}

/* An output file's ending is the default for the format. */
static Format format_for(const char *path, Format otherwise) {
  const char *const ending = path ? strrchr(path, '.') : NULL;
  if (ending && strcasecmp(ending, ".json") == 0) return FORMAT_JSON;
  return ending && strcasecmp(ending, ".csv") == 0 ? FORMAT_CSV : otherwise;
}

Arguments arguments_parse(Arena *arena, int argc, char **argv, Diagnostics *diagnostics) {
  Reader reader = {arena, diagnostics, argv + (argc > 0), argv + argc};
  Arguments *const arguments = &reader.arguments;
  arguments->request.defaults = arguments->options = options_default();
  bool flags_ended = false;
  while (reader.next < reader.end && diagnostics->outcome == OUTCOME_OK) {
    const char *const word = *reader.next++;
    if (!flags_ended && strcmp(word, "--") == 0)
      flags_ended = true;
    else if (!flags_ended && word[0] == '-' && word[1])
      read_flag(&reader, word);
    else if (!arguments->command)
      read_command(&reader, word);
    else
      LIST_PUSH(arena, arguments->operands, word);
  }
  if (diagnostics->outcome == OUTCOME_OK && !arguments->help && !arguments->version)
    check_operands(&reader);
  Options *const defaults = &arguments->request.defaults;
  defaults->format = format_for(arguments->output, defaults->format);
  return *arguments;
}
