#include "runtime/cli/command.h"

#include <string.h>

const Command *const COMMANDS[] = {&SOLVE_COMMAND, &TEST_COMMAND, &CHECK_COMMAND, &EXPLAIN_COMMAND,
                                   NULL};

#define FIELD(name) offsetof(Arguments, name)

const CommandFlag COMMAND_FLAGS[] = {
    {"define", 'D', "NAME=EXPR", "override a param; may repeat", FLAGS_SOLVING, true,
     FIELD(request.definitions)},
    {"report", 0, "EXPR", "one more report; may repeat", FLAGS_REPORT, true,
     FIELD(request.reports)},
    {"output", 'o', "FILE", "write there, replacing the file whole or not at all", FLAGS_OUTPUT,
     false, FIELD(output)},
    {"junit", 0, "FILE", "also write the results as JUnit XML", FLAGS_TEST, false, FIELD(junit)},
    {"shard", 0, "I/N", "run only the I-th of N shares of the specs", FLAGS_TEST, false,
     FIELD(shard)},
    {"model", 0, "NAME", "draw only this model", FLAGS_GRAPH, false, FIELD(model)},
    {"annotate", 0, NULL, "solve the model, and show the results in the picture", FLAGS_GRAPH,
     false, FIELD(annotate)},
    {"plot", 0, "NAME", "draw this `plot` block", FLAGS_PLOT, false, FIELD(plot)},
    {"help", 'h', NULL, "show this help", 0, false, FIELD(help)},
    {"version", 'V', NULL, "show the version", 0, false, FIELD(version)},
    {NULL},
};

FlagSet option_flag_set(const OptionInfo *option) {
  if (strcmp(option->name, "format") == 0 || strcmp(option->name, "trace") == 0)
    return FLAGS_RESULTS;
  return strcmp(option->name, "all") == 0 ? FLAGS_REPORT : FLAGS_SOLVING;
}
