/* What the pilot's course says about a run as a whole. */
#pragma once

#include "solver/simulation/statistics/batches.h"

typedef struct {
  size_t batches; /* to leave out, of each trajectory */
  bool over;      /* it ended within the first half of the run */
} WarmUp;

WarmUp trend_warm_up(const Batches *batches);

typedef struct {
  bool steady;           /* every trajectory rises, in a straight line, by far more than chance */
  double halfway, final; /* the pilot's values */
} Growth;

Growth trend_growth(const Batches *batches);
