/* One pass over the number j of others that a job finds waiting. With b(i) the chance that it is
 * still there after gaining exactly i places, it waits with the chance b(0) + ... + b(j). The
 * chance that it has started is the same series, carried on past j with each term scaled by `keep`.
 */
#include "solver/birth_death/backlog.h"

#include "solver/birth_death/expansion.h"
#include "solver/birth_death/steps.h"
#include "solver/numeric/special.h"

#include <math.h>

enum { LONGEST_STEPPED_ROOM = 32, CHECK_EVERY = 16, SHORTEST_SKIP = 1024, GUARD_BITS = 6 };

Real backlog_pace(const Backlog *backlog, int64_t ahead) {
  const Calculator calculator = backlog->found->walker.calculator;
  return real_add_product(calculator, real_times(calculator, backlog->patience_rate, ahead),
                          backlog->service_rate, real_integer(backlog->servers));
}

const Growth *backlog_growth(const Backlog *backlog) {
  return &process_stretch_of(backlog->found->process, backlog->servers)->growth;
}

bool backlog_is_geometric(const Backlog *backlog) {
  return growth_is_geometric(backlog_growth(backlog)) &&
         backlog->found->process->last - backlog->servers >= LONGEST_STEPPED_ROOM;
}

/* The series whose terms follow the places gained at this pace, by the time. */
static Expansion places_gained(const Backlog *backlog, Real pace, Real time) {
  const Walker *const walker = &backlog->found->walker;
  const Calculator calculator = walker->calculator;
  if (real_is_zero(backlog->patience_rate))
    return expansion_poisson(walker->arithmetic, calculator.arena,
                             real_mul(calculator, pace, time));
  return expansion_negative_binomial(walker->arithmetic, calculator.arena,
                                     real_div(calculator, pace, backlog->patience_rate),
                                     real_mul(calculator, backlog->patience_rate, time));
}

/* Step i of `kept` over step i of `gained`. */
static Growth keep_growth(Calculator calculator, const Expansion *gained, const Expansion *kept) {
  if (gained->growth.top.slope == 0)
    return growth_geometric(real_div(calculator, kept->mean, gained->mean));
  return growth_formula(real_integer(1), kept->growth.top, gained->growth.top);
}

/* All but the chances of finding j are over b(0), which may be too small to hold. */
enum {
  FOUND,   /* the chance of finding j */
  GAINED,  /* b(j) */
  WAITING, /* the sum of b(i) over i <= j */
  CARRIED, /* the chances of finding fewer than j, each scaled by `keep` once for every step since
            */
  SUM,
  SCALAR_COUNT,
};

typedef struct {
  const Backlog *backlog;
  const Fate *fate;
  Expansion gained, kept;
  Growth keep;
  Real discount; /* -log b(0) */
  Real most;     /* the greatest chance of the fate, for any j */
  /* Over that chance: b(0), and what the result is added to. */
  double log2_scale, log2_base;
  Scalar *scalars;
} Pass;

/* Past the peak, all later chances together are at most about j times this one. */
static bool is_spent(const Pass *pass, int64_t ahead) {
  const Law *const found = pass->backlog->found;
  const Arithmetic *const arithmetic = found->walker.arithmetic;
  if (deadline_stops(arithmetic->deadline, (size_t)ahead)) return true;
  if (ahead % CHECK_EVERY != 0 || pass->backlog->servers + ahead <= found->centre) return false;
  return scalar_log2(arithmetic, &pass->scalars[FOUND]) + log2((double)ahead + 1) <
         fmax(scalar_log2(arithmetic, &pass->scalars[SUM]) + pass->log2_scale, pass->log2_base) -
             (double)(arithmetic->bits + GUARD_BITS);
}

/* Returns the first j that it left out. */
static int64_t run(const Pass *pass, int64_t ahead) {
  const Backlog *const backlog = pass->backlog;
  const Arithmetic *const arithmetic = backlog->found->walker.arithmetic;
  const int64_t last = backlog->found->process->last - backlog->servers, count = last - ahead;

  Scalar *const x = pass->scalars;
  Steps found, gained, keep;
  steps_open(&found, arithmetic, backlog_growth(backlog), backlog->servers + ahead, 1, count);
  steps_open(&gained, arithmetic, &pass->gained.growth, ahead, 1, count);
  steps_open(&keep, arithmetic, &pass->keep, ahead, 1, count);
  for (;;) {
    if (pass->fate->waiting) {
      scalar_add(arithmetic, &x[WAITING], &x[WAITING], &x[GAINED]);
      scalar_add_product(arithmetic, &x[SUM], &x[FOUND], &x[WAITING]);
    }
    if (pass->fate->started) {
      scalar_add_product(arithmetic, &x[SUM], &x[GAINED], &x[CARRIED]);
      steps_apply(&keep, &x[CARRIED]);
      scalar_add(arithmetic, &x[CARRIED], &x[CARRIED], &x[FOUND]);
    }
    steps_apply(&gained, &x[GAINED]);
    if (ahead++ == last || is_spent(pass, ahead)) break;
    steps_apply(&found, &x[FOUND]);
  }
  steps_close(&found);
  steps_close(&gained);
  steps_close(&keep);
  return ahead;
}

/* The jobs that find at least `first` others waiting. */
static Real pass_from(Pass *pass, int64_t first) {
  const Backlog *const backlog = pass->backlog;
  Law *const found = backlog->found;
  const Arithmetic *const arithmetic = found->walker.arithmetic;
  const Calculator calculator = found->walker.calculator;
  const int64_t servers = backlog->servers;
  const Real unmoved = real_decay(calculator, pass->discount);
  Scalar *const x = pass->scalars = scalars_new(arithmetic, SCALAR_COUNT);
  scalar_set_real(arithmetic, &x[FOUND], law_probability(found, servers + first, servers + first));
  scalar_set_real(arithmetic, &x[GAINED], expansion_term(&pass->gained, first));
  if (pass->fate->waiting)
    scalar_set_real(arithmetic, &x[WAITING], expansion_head(&pass->gained, first, real_integer(0)));
  const int64_t end = run(pass, first);
  Real sum = real_mul(calculator, unmoved, scalar_to_real(arithmetic, calculator.arena, &x[SUM]));
  if (pass->fate->started) {
    scalar_mul(arithmetic, &x[CARRIED], &x[CARRIED], &x[GAINED]);
    sum =
        real_add_product(calculator, sum, scalar_to_real(arithmetic, calculator.arena, &x[CARRIED]),
                         expansion_tail_factor(&pass->kept, end, pass->discount));
  }
  scalars_free(arithmetic, x, SCALAR_COUNT);
  const Real rest =
      real_mul(calculator, pass->most, law_probability(found, servers + end, UNLIMITED));
  return real_add(calculator, sum, real_hull(calculator, real_integer(0), rest));
}

/* In overload only 2^-bits of the jobs find fewer others than this. */
static int64_t likely_start(const Pass *pass, int64_t least, double bits) {
  const Backlog *const backlog = pass->backlog;
  const Law *const found = backlog->found;
  const Growth *const growth = backlog_growth(backlog);
  if (found->centre - backlog->servers < SHORTEST_SKIP || growth->kind != GROWTH_FORMULA ||
      real_compare(pass->gained.growth.top.base, real_integer(1)) < 0)
    return least;

  return found->centre - backlog->servers -
         growth_reach(found->walker.calculator, growth, found->centre, backlog->servers, bits);
}

/* The most that the jobs that find fewer than `first` add, where the others add `sum`. */
static Real left_out(const Backlog *backlog, const Fate *fate, int64_t first, Real sum) {
  const Calculator calculator = backlog->found->walker.calculator;
  const int64_t border = backlog->servers + first;
  const Real skipped = law_probability(backlog->found, backlog->servers, border - 1);
  /* Finding more jobs makes a wait longer, and a response too unless the job can abandon. */
  if (!fate->waiting || (fate->started && !real_is_zero(backlog->patience_rate))) return skipped;
  return real_mul(
      calculator, sum,
      real_div(calculator, skipped, law_probability(backlog->found, border, UNLIMITED)));
}

double bits_of_decay(Calculator calculator, Real rate, Real time) {
  return fmin(real_to_double(real_mul(calculator, rate, time)) / M_LN2, 0x1p62);
}

/* About the least that the whole chance can be. Late on, nearly all of it is in the terms past the
 * end of the pass, so the sum so far does not tell. */
static double log2_least_chance(const Backlog *backlog, const Fate *fate, Real base) {
  const Calculator calculator = backlog->found->walker.calculator;
  if (fate->roughly) return 0;
  if (!fate->started || real_less(fate->time, backlog_peak_start(backlog)) != TRUTH_FALSE)
    return real_log2_estimate(base);
  const int64_t peak = greater(backlog->found->centre, backlog->servers);
  const Real served = real_div(calculator, backlog_pace(backlog, 0),
                               backlog_pace(backlog, peak - backlog->servers + 1));
  return real_log2_estimate(served) - GUARD_BITS -
         bits_of_decay(calculator, fate->exit_rate, fate->time);
}

static Pass pass_for(const Backlog *backlog, const Fate *fate, Real base) {
  const Calculator calculator = backlog->found->walker.calculator;
  const Real zero = real_integer(0), pace = backlog_pace(backlog, 1);
  /* A job waits only while its patience lasts. */
  const Real fading = fate->started ? zero : backlog->patience_rate;
  Pass pass = {
      .backlog = backlog,
      .fate = fate,
      .gained = places_gained(backlog, backlog_pace(backlog, 0), fate->time),
      .kept = places_gained(backlog, real_sub(calculator, pace, fate->exit_rate), fate->time),
      .discount = real_mul(calculator, pace, fate->time),
      .most = real_decay(calculator, real_mul(calculator, fading, fate->time)),
      .log2_scale = -bits_of_decay(calculator, real_sub(calculator, pace, fading), fate->time),
      .log2_base = log2_least_chance(backlog, fate, base),
  };
  pass.log2_base += bits_of_decay(calculator, fading, fate->time);
  pass.keep = keep_growth(calculator, &pass.gained, &pass.kept);
  return pass;
}

static Real stepped_chance(const Backlog *backlog, const Fate *fate, Real base) {
  const Walker *const walker = &backlog->found->walker;
  const Calculator calculator = walker->calculator;
  Pass pass = pass_for(backlog, fate, base);
  const int64_t least = greater(backlog->found->process->first - backlog->servers, 0);
  const double wanted = (double)walker->arithmetic->bits;
  for (double bits = 2 * wanted;;) {
    const int64_t first = likely_start(&pass, least, bits);
    const Real sum = pass_from(&pass, first);
    if (first == least) return sum;
    const Real most = left_out(backlog, fate, first, sum);
    const double missing =
        real_log2_estimate(most) + wanted - real_log2_estimate(real_add(calculator, sum, base));
    if (fate->roughly || !(missing > 0) || !isfinite(missing))
      return real_add(calculator, sum, real_hull(calculator, real_integer(0), most));
    bits += fmin(missing + wanted, 8 * bits); /* the sum may yet grow a great deal */
  }
}

Real backlog_chance(const Backlog *backlog, const Fate *fate) {
  const Calculator calculator = backlog->found->walker.calculator;
  Real base = real_integer(0);
  if (fate->started) {
    const Real exits = real_mul(calculator, fate->exit_rate, fate->time);
    base = real_mul(calculator, law_probability(backlog->found, 0, backlog->servers - 1),
                    real_decay(calculator, exits));
  }
  if (backlog->found->process->last < backlog->servers) return base;
  return real_add(calculator, base,
                  backlog_is_geometric(backlog) ? backlog_geometric_chance(backlog, fate)
                                                : stepped_chance(backlog, fate, base));
}
