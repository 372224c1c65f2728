/* Ends the process with the right exit code, and no file half written, when memory runs out. */
#pragma once

#include "runtime/cli/session.h"

/* NULL disarms it. */
void last_resort_arm(Session *session);

/* Removes the drafts of output files. Safe while other threads write to them. */
void last_resort_remove_drafts(const Session *session);
