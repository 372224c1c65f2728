/* Compiles or runs many specs in parallel, and hands on their results in order. */
#pragma once

#include "runtime/cli/session.h"
#include "runtime/output/junit.h"

typedef struct {
  size_t index, count; /* from 0 */
} Shard;

/* Embed this as the first member of a command's state. */
typedef struct Library Library;
struct Library {
  Interruptible work;
  Session *session;
  bool solves; /* else it only compiles */
  Shard shard;
  /* These are called with the lock. The second comes last, on Ctrl-C too, if any spec was found. */
  void (*take)(Library *library, const SpecResult *result);
  Outcome (*finish)(Library *library, size_t not_run);
  size_t passed, failed;
};

/* Over the specs at the session's operands. Finding none is bad input. */
Outcome library_run(Library *library);
