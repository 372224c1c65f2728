/* Questions about a count: its quantile from its tails, and anything from its weights. */
#pragma once

#include "compiler/question.h"
#include "solver/numeric/series.h"

/* Embed it as the first member of whatever the function needs. */
typedef struct CountTail CountTail;
struct CountTail {
  /* An enclosure of P(X > count) if `above`, else of P(X <= count), for a whole count >= 0. */
  Real (*side)(CountTail *tail, Real count, bool above, Arena *arena);
};

/* The least and the greatest value that a quantile may have. `high` is unknown if there is none. */
typedef struct {
  Real low, high;
} CountBounds;

/* Narrows the bounds on the least n with P(X <= n) >= level. The search starts at the guess. */
CountBounds count_tail_narrow(CountTail *tail, Real level, CountBounds bounds, Real guess,
                              Calculator calculator);

/* That n, for an X that is at most `most`, which may be unknown. It is an interval where the
 * enclosures leave it open. */
Real count_tail_quantile(CountTail *tail, Real level, Real most, Calculator calculator);

/* The statistic of a count whose probabilities are in proportion to the weights. Weight i is
 * that of counts[i], which ascend; or of i, if they are NULL. */
Real count_weights_answer(const Arithmetic *arithmetic, Series weights, const int64_t *counts,
                          const Question *question, Arena *arena);
