/* What `qm graph` and `qm plot` share. */
#pragma once

#include "runtime/cli/session.h"

/* The format that -o's ending names, among `formats`, which ends with NULL. It is the first if
 * there is no -o or no ending. */
Outcome picture_format(Session *session, const char *const *formats, size_t *format);

/* Reports the spec's diagnostics, keeps the picture if all went well, and closes the spec. */
Outcome picture_finish(Session *session, Spec *spec, Outcome outcome);
