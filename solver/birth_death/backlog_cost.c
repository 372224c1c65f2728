#include "solver/birth_death/backlog.h"

#include "solver/numeric/special.h"

#include <math.h>

Real backlog_peak_wait(const Backlog *backlog) {
  const int64_t places = greater(backlog->found->centre - backlog->servers, 0) + 1;
  return real_div(backlog->found->walker.calculator, real_integer(places),
                  backlog_pace(backlog, places));
}

Real backlog_peak_start(const Backlog *backlog) {
  const Calculator calculator = backlog->found->walker.calculator;
  const int64_t ahead = greater(backlog->found->centre - backlog->servers, 0);
  const Real gain = real_div(calculator, backlog_pace(backlog, ahead), backlog_pace(backlog, 0));
  if (real_compare(gain, real_integer(2)) < 0) return backlog_peak_wait(backlog);
  return real_div(calculator, real_log(calculator, gain), backlog->patience_rate);
}

/* The pass goes on until the chances of finding j fall below the result. */
static double stepped_terms(const Backlog *backlog, const Fate *fate) {
  const Law *const found = backlog->found;
  const Calculator calculator = found->walker.calculator;
  const Growth *const growth = backlog_growth(backlog);
  const double bits = (double)found->walker.arithmetic->bits;
  const int64_t peak = greater(found->centre, backlog->servers), ahead = peak - backlog->servers;
  const Real late = real_sub(calculator, fate->time, backlog_peak_start(backlog));
  const Real rate = fate->started ? fate->exit_rate : backlog_pace(backlog, 0);
  const double depth = fate->roughly ? 0 : fmax(bits_of_decay(calculator, rate, late), 0);
  const double above =
      (double)growth_reach(calculator, growth, peak, found->process->last, bits + depth);
  /* Hardly any job starts early, so then the states far below the peak count. */
  if (!fate->waiting && real_less(late, real_integer(0)) == TRUTH_TRUE)
    return above + 2 * (double)ahead;
  /* The b(i) that the pass skips are summed too. With a patience they fall off only as a power. */
  const double slowness =
      real_to_double(real_div(calculator, backlog->patience_rate, backlog_pace(backlog, 0)));
  return above + sqrt((double)ahead * bits / 3) + (double)ahead * fmin(slowness * bits / 4, 1) +
         (double)growth_reach(calculator, growth, peak, backlog->servers, 2 * bits + depth);
}

double backlog_terms(const Backlog *backlog, const Fate *fate) {
  const Law *const found = backlog->found;
  const int64_t last = found->process->last;
  const double bits = (double)found->walker.arithmetic->bits,
               room = (double)(last - backlog->servers);
  if (last < backlog->servers || backlog_growth(backlog)->kind != GROWTH_FORMULA)
    return fmax(room, 0);
  if (!backlog_is_geometric(backlog)) return stepped_terms(backlog, fate);
  if (last == UNLIMITED) return 0;
  /* A Poisson series falls off quickly, except about its mean. */
  const double due =
      M_LN2 * bits_of_decay(found->walker.calculator, backlog_pace(backlog, 0), fate->time);
  return fmin(sqrt(3 * room * bits), bits * room / fabs(room - due));
}
