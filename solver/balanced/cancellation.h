#pragma once

#include "solver/numeric/scalar.h"

/* Whether capacity - traffic would lose more than 24 bits, so that it should be formed exactly. */
static inline bool gap_cancels(const Arithmetic *arithmetic, const Scalar *capacity,
                               const Scalar *traffic) {
  return arithmetic->kind != ARITHMETIC_RATIONAL && !deadline_missed(arithmetic->deadline) &&
         scalar_log2(arithmetic, capacity) - scalar_log2(arithmetic, traffic) < 0x1p-24;
}
