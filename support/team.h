/* Processes that run the same command and share its work. NULL stands for a process alone. */
#pragma once

#include "support/text.h"

typedef struct Team Team;
struct Team {
  int rank, size;
  /* Every rank calls this with its own bytes, and gets everyone's appended to all[0 .. size-1]. */
  void (*exchange)(const Team *team, const Text *mine, Text *all);
};
