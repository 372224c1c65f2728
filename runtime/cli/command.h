/* The commands, and the flags that belong to some of them. A new command is a row and a file. */
#pragma once

#include "runtime/spec.h"

/* Sets of flags. A command takes the options of OPTION_TABLE if it takes their set. */
typedef enum {
  FLAGS_SOLVING = 1 << 0, /* -D, and every option but those below */
  FLAGS_REPORT = 1 << 1,  /* --report, --all */
  FLAGS_RESULTS = 1 << 2, /* --format, --trace */
  FLAGS_OUTPUT = 1 << 3,  /* -o */
  FLAGS_TEST = 1 << 4,    /* --junit, --shard */
  FLAGS_GRAPH = 1 << 5,   /* --model, --annotate */
  FLAGS_PLOT = 1 << 6,    /* --plot */
} FlagSet;

typedef struct Session Session;

typedef struct {
  const char *name;
  const char *operands; /* as in help; with "..." at the end it takes several */
  const char *summary;  /* one line */
  const char *details;  /* for its own help */
  unsigned flag_sets;
  Outcome (*run)(Session *session);
} Command;

/* Ends with NULL. */
extern const Command *const COMMANDS[];
extern const Command SOLVE_COMMAND, TEST_COMMAND, CHECK_COMMAND, EXPLAIN_COMMAND, GRAPH_COMMAND,
    PLOT_COMMAND;

/* What the flags of the command line gave. A flag that was not given is NULL or empty. */
typedef struct {
  const Command *command;
  StringList operands;
  SpecRequest request; /* without a path */
  Options options;     /* the defaults, and then the flags */
  const char *output, *junit, *shard, *model, *annotate, *plot, *help, *version;
} Arguments;

/* A flag that is not an option of a spec. */
typedef struct {
  const char *name;     /* without the dashes */
  const char *argument; /* its placeholder in help, or NULL for a switch */
  const char *help;
  size_t offset; /* of its field in Arguments */
  unsigned set;  /* 0 if every command takes it */
  char letter;   /* of its short form, or 0 */
  bool repeats;  /* its field is a StringList, rather than a string */
} CommandFlag;

/* Ends with a NULL name. */
extern const CommandFlag COMMAND_FLAGS[];

FlagSet option_flag_set(const OptionInfo *option);

static inline bool command_takes(const Command *command, unsigned flag_set) {
  return (command->flag_sets & flag_set) == flag_set;
}

/* On bad usage, adds a diagnostic. The strings point into `argv`. */
Arguments arguments_parse(Arena *arena, int argc, char **argv, Diagnostics *diagnostics);

/* With a NULL command, the overview. */
void help_write(Text *out, const Command *command);
