/* Runs the real `qm` from shell commands, in a folder of the test's own. */
#pragma once

#include "support/memory.h"

#include <stdbool.h>

typedef struct {
  int code;
  const char *out, *err;
} Ran;

/* A suite's `init` and `fini`. The folder starts with good.qm, wrong.qm (an expectation fails),
 * bad.qm (a misspelt key) and unstable.qm. */
void shell_enter(void);
void shell_leave(void);

void write_file(const char *path, const char *text);
Ran shell(const char *command);

/* Fails the test unless the command ends so, and each stream holds its fragment; an empty fragment
 * asks for an empty stream, and NULL for nothing. */
void assert_shell(const char *command, int code, const char *out, const char *err);

/* Whether `ulimit -v` can be used: a sanitizer needs terabytes of addresses. */
bool can_limit_memory(void);
