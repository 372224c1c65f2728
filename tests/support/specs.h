/* Runs spec text inside a test. Results last until the test's process ends. */
#pragma once

#include "runtime/spec.h"

typedef struct {
  Outcome outcome;
  const char *messages; /* every diagnostic and failed expectation; never NULL */
  LIST_OF(Point) points;
} Run;

/* `flags` is as in "digits=30 exact backend=simulation", or "". */
PRINTF_LIKE(2, 3) const Run *run_spec(const char *flags, const char *format, ...);

/* Likewise, and fails the test unless all went well. */
PRINTF_LIKE(2, 3) const Run *run_passing(const char *flags, const char *format, ...);

/* Fails the test unless the spec ends with this outcome and a message that holds `fragment`. */
void assert_refused(Outcome outcome, const char *fragment, const char *text);

/* At the first point; a missing name fails the test. */
Real run_value(const Run *run, const char *name);
double run_number(const Run *run, const char *name);
/* The least exact back end that worked on the model. */
const Provenance *run_provenance(const Run *run, const char *model);

/* The spec's first model, for calling a solver directly. */
PRINTF_LIKE(1, 2) const Model *compile_model(const char *format, ...);

/* An arena that lasts as long as the test. */
Arena *test_arena(void);
