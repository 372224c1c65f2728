#include "runtime/cli/command.h"

#include <string.h>

const Command *const COMMANDS[] = {
    &SOLVE_COMMAND, &TEST_COMMAND, &CHECK_COMMAND, &EXPLAIN_COMMAND, &GRAPH_COMMAND,
    &PLOT_COMMAND,  NULL};

#define FIELD(name) offsetof(Arguments, name)

const CommandFlag COMMAND_FLAGS[] = {
    {"define", "NAME=EXPR", "override a param; may repeat", FIELD(request.definitions),
     FLAGS_SOLVING, 'D', true},
    {"report", "EXPR", "one more report; may repeat", FIELD(request.reports), FLAGS_REPORT, 0,
     true},
    {"output", "FILE", "write there, replacing the file whole or not at all", FIELD(output),
     FLAGS_OUTPUT, 'o'},
    {"junit", "FILE", "also write the results as JUnit XML", FIELD(junit), FLAGS_TEST},
    {"shard", "I/N", "run only the I-th of N shares of the specs", FIELD(shard), FLAGS_TEST},
    {"model", "NAME", "draw only this model", FIELD(model), FLAGS_GRAPH},
    {"annotate", NULL, "solve the model, and show the results in the picture", FIELD(annotate),
     FLAGS_GRAPH},
    {"plot", "NAME", "draw this `plot` block", FIELD(plot), FLAGS_PLOT},
    {"help", NULL, "show this help", FIELD(help), 0, 'h'},
    {"version", NULL, "show the version", FIELD(version), 0, 'V'},
    {NULL},
};

FlagSet option_flag_set(const OptionInfo *option) {
  if (strcmp(option->name, "format") == 0 || strcmp(option->name, "trace") == 0)
    return FLAGS_RESULTS;
  return strcmp(option->name, "all") == 0 ? FLAGS_REPORT : FLAGS_SOLVING;
}
