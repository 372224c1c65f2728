/* Probabilities and quantiles of a time that has no atom, except perhaps at 0. */
#pragma once

#include "compiler/question.h"
#include "solver/numeric/arithmetic.h"

typedef enum { TIME_BEYOND, TIME_WITHIN } TimeSide; /* X > t, and X <= t */

/* Embed it as the first member of whatever the function needs. */
typedef struct TimeLaw TimeLaw;
struct TimeLaw {
  /* An enclosure, which may fall short of the accuracy: it is then asked for with more bits.
   * Rationals are asked for only at time 0. */
  Real (*chance)(const TimeLaw *law, TimeSide side, Real time, Accuracy accuracy, Arena *arena);
  Real scale; /* a positive time of about the size of X */
};

/* A probability or a quantile; a service level is taken as P(X <= argument). */
Real time_law_value(const TimeLaw *law, const Question *question, Accuracy accuracy, Arena *arena);

enum { QUANTILE_EVALUATIONS = 15 }; /* for estimates of cost */
