/* Over several specs, a -D may fit only some. One that fits none is a slip, and is reported. */
#pragma once

#include "runtime/cli/session.h"

/* Sets `used[i]` if the spec has the i-th definition's param, or failed before it could tell. */
void definitions_mark_used(const Session *session, const Spec *spec, bool *used);

/* Wants the lock. */
Outcome definitions_report_unused(Session *session, const bool *used);
