/* M/G/1, first come and with unlimited room: the formulas of Pollaczek, Khinchine and Takács. */
#pragma once

#include "compiler/real.h"

enum { OFFERED_MOMENTS = 4 };

/* The arrival rate times E[service^k]. One that is infinite is unknown, as is all that needs it. */
typedef struct {
  Real moments[OFFERED_MOMENTS];
} Offered;

Real pollaczek_wait(Calculator calculator, const Offered *offered);
Real pollaczek_wait_variance(Calculator calculator, const Offered *offered);
Real pollaczek_jobs_variance(Calculator calculator, const Offered *offered);
