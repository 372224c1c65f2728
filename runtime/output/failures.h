/* What went wrong over the points of one spec, in a size that a person can read. */
#pragma once

#include "grammar/diagnostics.h"
#include "runtime/point.h"

/* Zeroed, it has seen no point. */
typedef struct {
  size_t checks[CHECK_UNDECIDED + 1]; /* by result */
  Text expectations;                  /* the first few that did not pass, rendered */
  Text messages;                      /* the errors and warnings of the first few points with any */
  size_t points_with_messages, points_left_out;
  Outcome outcome;
  PointStatus status; /* of the first point with that outcome */
  Text error;         /* likewise; empty while the outcome is OUTCOME_OK */
} Failures;

void failures_take(Failures *failures, const Point *point);

/* After the last point: says how much was left out of `expectations` and `messages`. */
void failures_finish(Failures *failures);
void failures_free(Failures *failures);

/* Why a point is not ok, on one line. */
void add_point_error(Text *out, const Point *point);

/* For a spec that did not compile: its status, and its first error's message or else NULL. */
const char *refusal_status(Outcome outcome);
const char *first_error(const Diagnostics *diagnostics);
