/* What the parts of `find` share. */
#pragma once

#include "runtime/study/search.h"

typedef enum { SIGN_NEGATIVE = -1, SIGN_ZERO, SIGN_POSITIVE, SIGN_OPEN, SIGN_ABSENT } Sign;

/* Absent: the equation has no value there, as when a model is unstable. */
typedef struct {
  Real x, y;
  Sign sign;
  bool sampled;
  bool unsure; /* the sign is that of the estimate, and the interval holds 0 */
  bool vague;  /* and that interval has no bounds */
} Sample;

typedef struct {
  Worker *worker;
  size_t variable;
  const Variable *study;
  Calculator calculator;
  int time_power;
  const Failure *fatal;
  const Failure *first_absence;
  Real interval[2]; /* that the spec gave, lowest first */
  Sample ends[2];   /* of the bracket, in no order */
} Root;

static inline Setting root_setting(const Root *root, Real x) {
  return (Setting){SETTING_NUMBER, .number = value_number(x, root->time_power)};
}

static inline bool has_sign(const Sample *sample) {
  return sample->sign == SIGN_NEGATIVE || sample->sign == SIGN_POSITIVE;
}

/* `bits` is the accuracy wanted, if that is more than the usual. */
Sample root_sample(Root *root, Real x, long bits);

/* For an x that simulation cannot tell from the root, which lies between the root's `ends`: the
 * nearest value on one side at which the sign is sure. Unknown if there is none. */
Real root_sure_beside(Root *root, Real x, bool above);
