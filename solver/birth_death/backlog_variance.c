/* The variances of the wait and of the response at a first-come queue. */
#include "solver/birth_death/backlog.h"

#include "solver/birth_death/steps.h"
#include "solver/numeric/special.h"

/* The wait is one exponential time for each place to gain, and is independent of the service. */
static Real patient_variance(const Backlog *backlog, bool served) {
  Law *const found = backlog->found;
  const Calculator calculator = found->walker.calculator;
  const Real places = real_add(calculator, law_mean(found, backlog->servers - 1, UNLIMITED),
                               law_variance(found, backlog->servers - 1, UNLIMITED));
  const Real wait = real_div(calculator, places, real_square(calculator, backlog_pace(backlog, 0)));
  if (!served) return wait;
  return real_add(calculator, wait,
                  real_inverse(calculator, real_square(calculator, backlog->service_rate)));
}

/* Sums over the jobs that find j others waiting, whose first move has the rate d = pace(j + 1). */
enum {
  WAIT,        /* (j + 1) / d */
  HALF_SQUARE, /* of the wait: the sum of the mean waits up to j, over d */
  SERVED,      /* 1 / d: times pace(0), the chance of being served */
  SERVED_WAIT, /* the sum of 1 / pace(i + 1) up to j, over d: likewise, for the wait of those */
  SUM_COUNT,
};
enum { FOUND = SUM_COUNT, PACE, PATIENCE, STAY, WAITS, STAYS, SHARE, PLACES, ONE, SCALAR_COUNT };

int64_t backlog_variance_terms(const Backlog *backlog) {
  const Law *const found = backlog->found;
  const Process *const process = found->process;
  if (real_is_zero(backlog->patience_rate) || process->last < backlog->servers) return 0;
  const int64_t peak = greater(found->centre, backlog->servers);
  const Growth *const growth = backlog_growth(backlog);
  return peak - backlog->servers + walk_length(&found->walker, growth, peak, process->last) + 1;
}

static void add_state(const Arithmetic *arithmetic, Scalar *x) {
  scalar_add(arithmetic, &x[PACE], &x[PACE], &x[PATIENCE]);
  scalar_add(arithmetic, &x[PLACES], &x[PLACES], &x[ONE]);
  scalar_div(arithmetic, &x[STAY], &x[ONE], &x[PACE]);
  scalar_add(arithmetic, &x[STAYS], &x[STAYS], &x[STAY]);
  scalar_add_product(arithmetic, &x[WAITS], &x[PLACES], &x[STAY]);
  scalar_mul(arithmetic, &x[SHARE], &x[FOUND], &x[STAY]);
  scalar_add_product(arithmetic, &x[WAIT], &x[SHARE], &x[PLACES]);
  scalar_add_product(arithmetic, &x[HALF_SQUARE], &x[SHARE], &x[WAITS]);
  scalar_add(arithmetic, &x[SERVED], &x[SERVED], &x[SHARE]);
  scalar_add_product(arithmetic, &x[SERVED_WAIT], &x[SHARE], &x[STAYS]);
}

static void impatient_sums(const Backlog *backlog, Real sums[SUM_COUNT]) {
  Law *const found = backlog->found;
  const Arithmetic *const arithmetic = found->walker.arithmetic;
  const Calculator calculator = found->walker.calculator;
  const int64_t servers = backlog->servers, count = backlog_variance_terms(backlog);
  Scalar *const x = scalars_new(arithmetic, SCALAR_COUNT);
  scalar_set_real(arithmetic, &x[FOUND], law_probability(found, servers, servers));
  scalar_set_real(arithmetic, &x[PACE], backlog_pace(backlog, 0));
  scalar_set_real(arithmetic, &x[PATIENCE], backlog->patience_rate);
  scalar_set_integer(arithmetic, &x[ONE], 1);
  Steps steps;
  steps_open(&steps, arithmetic, backlog_growth(backlog), servers, 1, count);
  for (int64_t ahead = 0; ahead < count; ahead++) {
    if (ahead > 0) steps_apply(&steps, &x[FOUND]);
    add_state(arithmetic, x);
  }
  steps_close(&steps);

  /* A term is at most (j + 1)^2 times what it is for j = 0. */
  const Real squares = law_between(found, servers + count, UNLIMITED, servers - 1, servers - 1);
  const Real rest =
      real_hull(calculator, real_integer(0),
                real_div(calculator, real_negate(calculator, squares), law_total(found)));
  const Real pace = backlog_pace(backlog, 1);
  for (int k = 0; k < SUM_COUNT; k++) {
    const Real unit = k == WAIT || k == SERVED ? pace : real_square(calculator, pace);
    sums[k] = real_add(calculator, scalar_to_real(arithmetic, calculator.arena, &x[k]),
                       real_div(calculator, rest, unit));
  }
  scalars_free(arithmetic, x, SCALAR_COUNT);
}

static Real impatient_variance(const Backlog *backlog, bool served) {
  const Calculator calculator = backlog->found->walker.calculator;
  Real sums[SUM_COUNT];
  impatient_sums(backlog, sums);
  Real mean = sums[WAIT], half_square = sums[HALF_SQUARE];
  if (served) {
    const Real pace = backlog_pace(backlog, 0);
    const Real share = real_add_product(
        calculator, law_probability(backlog->found, 0, backlog->servers - 1), pace, sums[SERVED]);
    const Real service = real_div(calculator, share, backlog->service_rate);
    const Real cross = real_add_product(calculator, service, pace, sums[SERVED_WAIT]);
    mean = real_add(calculator, mean, service);
    half_square =
        real_add(calculator, half_square, real_div(calculator, cross, backlog->service_rate));
  }
  return real_sub(calculator, real_times(calculator, half_square, 2),
                  real_square(calculator, mean));
}

Real backlog_variance(const Backlog *backlog, bool served) {
  return backlog_variance_terms(backlog) == 0 ? patient_variance(backlog, served)
                                              : impatient_variance(backlog, served);
}
