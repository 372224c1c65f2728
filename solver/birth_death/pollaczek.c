#include "solver/birth_death/pollaczek.h"

#include "solver/numeric/special.h"

static Real residual(Calculator calculator, const Offered *offered, int order) {
  const Real idle = real_complement(calculator, offered->moments[1]);
  return real_div(calculator, offered->moments[order], real_times(calculator, idle, order));
}

Real pollaczek_wait(Calculator calculator, const Offered *offered) {
  return residual(calculator, offered, 2);
}

Real pollaczek_wait_variance(Calculator calculator, const Offered *offered) {
  const Real wait = pollaczek_wait(calculator, offered);
  return real_add_product(calculator, residual(calculator, offered, 3), wait, wait);
}

/* A job leaves behind those that came during its response time R, so the variance is
 * rate^2 Var R + rate E R. */
Real pollaczek_jobs_variance(Calculator calculator, const Offered *offered) {
  const Real rate = offered->moments[0], load = offered->moments[1];
  const Real per_arrival = real_add_product(
      calculator, real_add(calculator, pollaczek_wait(calculator, offered), offered->moments[2]),
      rate, pollaczek_wait_variance(calculator, offered));
  return real_add_product(calculator, real_mul(calculator, load, real_complement(calculator, load)),
                          rate, per_arrival);
}
