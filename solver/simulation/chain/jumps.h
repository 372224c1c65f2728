/* The jumps of a `chain` or a `multiprocessor`, whose state is the number of processes in their
 * parallel section. Rates are worked out only near the states that a path visits. */
#pragma once

#include "compiler/ir.h"

enum { JUMP_PRECISION = 64 };

typedef struct {
  const Model *model;
  int64_t first, last; /* the closed class */
  int64_t start;       /* more likely than its neighbours */
  Real unit;           /* exact: the rate of leaving `start`, or 1 if there is no way out */
} JumpChain;

typedef struct {
  uint64_t up_below; /* the jump is up if 63 random bits are below this, and else down */
  double stay;       /* the mean time before the jump, in units of 1 / unit; INFINITY past 1e100 */
} Jump;

/* Out of a state, which must not be the last for a birth. */
Real multiprocessor_rate(const Multiprocessor *machine, Transition transition, int64_t state,
                         Calculator calculator);

JumpChain jump_chain_of(const Model *model, Arena *arena);

Jump jump_from(const JumpChain *chain, int64_t state, Arena *scratch);
