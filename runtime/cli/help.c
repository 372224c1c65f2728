#include "runtime/cli/command.h"

#include <string.h>

enum { HELP_COLUMN = 28, PAGE_WIDTH = 80 };

/* Pads the line that began at `start`, and wraps the text in the second column. */
static void add_second_column(Text *out, size_t start, const char *text) {
  size_t column = out->length - start;
  text_repeat(out, ' ', column < HELP_COLUMN ? HELP_COLUMN - column : 1);
  column = out->length - start;
  while (*text) {
    const size_t length = strcspn(text, " ");
    text_add_bytes(out, text, length);
    column += length + 1;
    text += length + (text[length] == ' ');
    if (!*text) break;
    if (column + strcspn(text, " ") <= PAGE_WIDTH) {
      text_add_char(out, ' ');
    } else {
      text_printf(out, "\n%*s", HELP_COLUMN, "");
      column = HELP_COLUMN;
    }
  }
  text_add_char(out, '\n');
}

static void add_flag(Text *out, char letter, const char *name, const char *argument,
                     const char *help) {
  const size_t start = out->length;
  if (letter)
    text_printf(out, "  -%c, --%s", letter, name);
  else
    text_printf(out, "      --%s", name);
  if (argument) text_printf(out, " %s", argument);
  add_second_column(out, start, help);
}

static void add_command_flags(Text *out, const Command *command, bool common) {
  for (const CommandFlag *flag = COMMAND_FLAGS; flag->name; flag++)
    if ((flag->set == 0) == common && command_takes(command, flag->set))
      add_flag(out, flag->letter, flag->name, flag->argument, flag->help);
}

static void add_flags(Text *out, const Command *command) {
  add_command_flags(out, command, false);
  for (const OptionInfo *option = OPTION_TABLE; option->name; option++)
    if (command_takes(command, option_flag_set(option)))
      add_flag(out, 0, option->name, option->argument, option->help);
  add_command_flags(out, command, true);
}

static void add_overview(Text *out) {
  text_add(out, "usage: qm COMMAND [OPTION...] FILE...\n\n"
                "Compiles and solves the queueing models of .qm files.\n\ncommands:\n");
  for (const Command *const *command = COMMANDS; *command; command++) {
    const size_t start = out->length;
    text_printf(out, "  %s %s", (*command)->name, (*command)->operands);
    add_second_column(out, start, (*command)->summary);
  }
  text_add(out, "\noptions of `solve` (for another command, see `qm COMMAND --help`):\n");
  add_flags(out, &SOLVE_COMMAND);
}

void help_write(Text *out, const Command *command) {
  if (command) {
    text_printf(out, "usage: qm %s [OPTION...] %s\n\n%s\n\noptions:\n", command->name,
                command->operands, command->details);
    add_flags(out, command);
  } else {
    add_overview(out);
  }
  text_add(out, "\nexit codes:\n"
                "  0  all is well\n"
                "  1  an expectation failed or is undecided\n"
                "  2  bad input or usage, or a file that cannot be read or written\n"
                "  3  not solvable: unstable, past a limit, no method or no feasible value\n");
}
