/* Runs gnuplot as a child process, with no shell. */
#pragma once

#include "support/text.h"

#include <signal.h>
#include <stdbool.h>

/* Appends what it draws. `mask` is the child's signal mask. */
bool gnuplot_run(const Text *script, const sigset_t *mask, Text *picture, Text *error);
