/* Values as figures, and what keeps one from being a figure. */
#pragma once

#include "runtime/study/worker.h"

typedef struct {
  Worker *worker;
  Point *point;
  Diagnostics diagnostics;
  const char *place; /* "rho = 0.9", once the params are known */
} Assembly;

/* Notes what more effort could do for a value that is to be shown. */
void want_shown(Worker *worker, size_t declaration, Value value);

/* NULL if a report can have this value. */
const Failure *unshowable(Worker *worker, Span span, Value value);

/* Sets the point's status, and adds the message unless it is an unstable point of a sweep. */
void assembly_fail(Assembly *assembly, const Failure *failure);
PRINTF_LIKE(4, 5)
void assembly_warn(Assembly *assembly, Span span, const char *help, const char *format, ...);

/* Completes a figure that has its name. Returns NULL, or why it has no value. */
const Failure *figure_fill(Worker *worker, Figure *figure, Span span, Value value);

/* Adds a value, or each item of a list, failing the point for any that has no value. */
void assembly_add_value(Assembly *assembly, const char *name, Span span, Value value);

/* Adds an account's standard metrics, but for those that have no value. */
void assembly_add_standard(Assembly *assembly, const Account *account, bool shown);

/* With `failure`, a search failed, and each check fails the same way. */
void assembly_add_checks(Assembly *assembly, const Failure *failure);

/* Names the back ends of every model that was solved, for the values or for a search. */
void assembly_add_sources(Assembly *assembly);
