/* The options that flags and a spec's `options` block both set. */
#pragma once

#include "solver/planner.h"
#include "support/outcome.h"

typedef enum { FORMAT_TABLE, FORMAT_JSON, FORMAT_CSV } Format;

typedef struct {
  Format format;
  int digits;
  bool exact, all;
  BackendId backend;
  bool backend_from_flag; /* then it overrides a model's own `backend` */
  int threads;
  Cost limit;
  Sampling sampling; /* without a deadline or a sink */
  const char *trace; /* a path, or NULL */
} Options;

typedef struct {
  const char *name;     /* as a flag, without the dashes */
  const char *argument; /* its placeholder in help, or NULL for a switch, set with "true" */
  const char *help;
  bool (*set)(Options *options, const char *text);
  const char *wanted; /* what a right value looks like */
} OptionInfo;

/* Ends with a NULL name. */
extern const OptionInfo OPTION_TABLE[];

/* Looks at the machine, so call it once. */
Options options_default(void);

/* By name, in any letter case and with `_` or `-`; NULL if there is none. */
const OptionInfo *option_find(const char *name);

/* The text must last. Unless the outcome is OUTCOME_OK, `error` gets the cause. */
Outcome option_set(Options *options, const OptionInfo *option, const char *text, Text *error);

/* A problem with these options' accuracy, limits and sampling, and its clock started. */
Problem options_problem(const Options *options, const Model *model);
Policy options_policy(const Options *options, const Model *model);
