/* The XML that CI servers read: one test case for each spec. */
#pragma once

#include "runtime/output/output.h"
#include "runtime/output/spool.h"
#include "support/outcome.h"

typedef struct {
  const char *path;
  Outcome outcome;
  double seconds;
  size_t expectations;  /* checked, over all points */
  const char *status;   /* as in JSON */
  const char *error;    /* the first cause, on one line; empty if it passed */
  const char *unmet;    /* the expectations that did not pass, rendered; or empty */
  const char *messages; /* errors and warnings, rendered; or empty */
} SpecResult;

/* Zeroed, it is empty. */
typedef struct {
  Spool cases; /* since the totals come first */
  size_t tests, failures, errors;
  double seconds;
} JUnit;

void junit_add(JUnit *junit, const SpecResult *result);

/* Writes the document, and frees the rest. */
void junit_finish(JUnit *junit, Output *output);
