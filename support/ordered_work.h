/* Numbered tasks, done in parallel and delivered in order, in bounded memory. */
#pragma once

#include "support/team.h"

#include <stdbool.h>

/* Embed this as the first member of a struct that holds the tasks' context. */
typedef struct OrderedWork OrderedWork;
struct OrderedWork {
  size_t count;
  int threads;
  const Team *team;
  /* Does one task, on any rank. `worker` is below `threads`, and does one task at a time. */
  void (*produce)(OrderedWork *work, size_t task, int worker, Text *result);
  /* Takes the results one at a time, in order, on every rank. False stops the work. */
  bool (*consume)(OrderedWork *work, size_t task, const Text *result);
};

void ordered_work_run(OrderedWork *work);
