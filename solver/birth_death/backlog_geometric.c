/* M/M/c and M/M/c/K: every sum is a part of a Poisson series, so the time does not depend on the
 * load. With x services due by the time, the job finds j others waiting with a chance in proportion
 * to load^j for j < room, and once started outlasts each further service with the chance `keep`. */
#include "solver/birth_death/backlog.h"

#include "solver/birth_death/expansion.h"
#include "solver/numeric/special.h"

typedef struct {
  Arithmetic arithmetic;
  Calculator calculator;
  Real load, keep, due;
  int64_t room; /* may be UNLIMITED */
} Geometric;

static Expansion expansion_at(const Geometric *line, Real ratio) {
  return expansion_poisson(&line->arithmetic, line->calculator.arena,
                           real_mul(line->calculator, ratio, line->due));
}

/* The sum of ratio^i P(i services) over i < room - fewer. */
static Real head(const Geometric *line, Real ratio, int64_t fewer) {
  const Calculator calculator = line->calculator;
  const Expansion series = expansion_at(line, ratio);
  if (line->room == UNLIMITED)
    return real_decay(calculator, real_sub(calculator, line->due, series.mean));
  return expansion_head(&series, line->room - fewer, line->due);
}

static Real room_power(const Geometric *line, Real x) {
  return real_power_rounded(line->calculator, x, line->room);
}

/* The sum of P(i services) load^j over i <= j < room. */
static Real waiting(const Geometric *line) {
  const Calculator calculator = line->calculator;
  const Real one = real_integer(1), gap = real_complement(calculator, line->load);
  if (real_is_zero(gap))
    return real_sub(calculator, real_times(calculator, head(line, one, 0), line->room),
                    real_mul(calculator, line->due, head(line, one, 1)));
  Real sum = head(line, line->load, 0);
  if (line->room != UNLIMITED)
    sum = real_sub(calculator, sum,
                   real_mul(calculator, room_power(line, line->load), head(line, one, 0)));
  return real_div(calculator, sum, gap);
}

/* The sum of P(i services) load^j keep^(i - 1 - j) over j < i and j < room. */
static Real started(const Geometric *line) {
  const Calculator calculator = line->calculator;
  const Real gap = real_sub(calculator, line->load, line->keep);
  const bool level = real_is_zero(gap);
  Real sum = level ? real_mul(calculator, line->due, head(line, line->keep, 1))
                   : real_sub(calculator, head(line, line->load, 0), head(line, line->keep, 0));
  if (line->room != UNLIMITED) {
    const Expansion services = expansion_at(line, real_integer(1)),
                    kept = expansion_at(line, line->keep);
    const Real tail = real_mul(calculator, expansion_term(&services, line->room),
                               expansion_tail_factor(&kept, line->room, line->due));
    const Real power = room_power(line, line->load);
    const Real all =
        level ? real_div(calculator, real_times(calculator, power, line->room), line->load)
              : real_sub(calculator, power, room_power(line, line->keep));
    sum = real_add_product(calculator, sum, all, tail);
  }
  return level ? sum : real_div(calculator, sum, gap);
}

Real backlog_geometric_chance(const Backlog *backlog, const Fate *fate) {
  const Process *const process = backlog->found->process;
  const Calculator calculator = backlog->found->walker.calculator;
  const Real pace = backlog_pace(backlog, 0);
  Geometric line = {
      .load = backlog_growth(backlog)->factor,
      .keep = real_complement(calculator, real_div(calculator, fate->exit_rate, pace)),
      .due = real_mul(calculator, pace, fate->time),
      .room = process->last == UNLIMITED ? UNLIMITED : process->last - backlog->servers + 1,
  };
  long bits = backlog->found->walker.arithmetic->bits; /* and those that the differences cancel */
  if (line.room != UNLIMITED) bits += real_bits_below_one(real_complement(calculator, line.load));
  if (fate->started)
    bits += real_bits_below_one(real_sub(calculator, line.load, line.keep)) +
            real_bits_below_one(line.due);
  line.arithmetic = arithmetic_for((Accuracy){bits, false});
  line.calculator = arithmetic_calculator(&line.arithmetic, calculator.arena);

  Real sum = fate->waiting ? waiting(&line) : real_integer(0);
  if (fate->started) sum = real_add(calculator, sum, started(&line));
  return real_mul(calculator, sum,
                  law_probability(backlog->found, backlog->servers, backlog->servers));
}
