#pragma once

/* How a piece of work ended. The values are the command's exit codes, and a higher one wins. */
typedef enum {
  OUTCOME_OK = 0,
  OUTCOME_EXPECTATION_FAILED = 1,
  OUTCOME_BAD_INPUT = 2,
  OUTCOME_UNSOLVABLE = 3,
} Outcome;

static inline Outcome outcome_worst(Outcome a, Outcome b) {
  return a > b ? a : b;
}
