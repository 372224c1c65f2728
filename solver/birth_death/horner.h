/* Horner's rule for a walk's sums: from the far end back, over one common denominator. */
#pragma once

#include "solver/birth_death/walk.h"

/* `rest` holds the sums as seen from the far state, of itself and whatever lies beyond it. */
Walk horner_walk(Walker *walker, const Growth *growth, int64_t near, int64_t far,
                 const Real rest[MOST_MOMENTS]);

/* Whether steps in small integers are taken in blocks of plain doubles. */
bool horner_uses_blocks(const Arithmetic *arithmetic);
