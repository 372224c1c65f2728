/* With Φ the transform of the tail f, the trapezoid rule on the line through c is
 *
 *     f(t) ≈ exp(ct) / 2Lt · Σ exp(iπk / L) Φ(c + iπk / Lt)
 *
 * where for a count z = exp(-c - iπk / Lt). The damping ct is kept an integer. */
#include "solver/numeric/phase/trapezoid.h"
#include "solver/numeric/scalar_bounds.h"
#include "solver/numeric/special.h"

enum {
  SADDLE_STEPS = 5, /* about so many real evaluations find the saddle */
  GUARD_BITS = 64,
  SPARE_BITS = 8, /* for the roundings of one state */
  MOST_FINENESS = 4,
  LARGEST_COUNT_BITS = 60, /* for which pairs of doubles hold the nodes without scaling */
};
static const int64_t MOST_DAMPING = INT64_C(1) << 54;

enum { SHIFT, STRETCH, MASS, SUM, NOISE, POINT, TERM, SCRATCH_COUNT };

typedef struct {
  const PhaseOutline *outline;
  const Arithmetic *arithmetic;
  PhaseQuery query;
  Calculator calculator;
  PhaseTilt tilt;
  Scalar *scratch;
} Inversion;

/* A damping, and log2 of the graph's value there. */
typedef struct {
  int64_t damping;
  double log2_value;
} Saddle;

static PhasePoint place(const Inversion *inversion, int64_t damping) {
  const Calculator calculator = inversion->calculator;
  Real shift = real_div(calculator, real_integer(damping), inversion->query.point);
  Real stretch = real_div(calculator, real_integer(1), inversion->query.point);
  if (inversion->query.counts) {
    stretch = real_exp(calculator, real_negate(calculator, shift));
    shift = real_sub(calculator, real_integer(1), stretch);
  }
  const PhasePoint point = {&inversion->scratch[SHIFT], &inversion->scratch[STRETCH]};
  scalar_set_real(inversion->arithmetic, point.shift, shift);
  scalar_set_real(inversion->arithmetic, point.stretch, stretch);
  return point;
}

static Saddle probe(Inversion *inversion, int64_t damping) {
  if (!phase_tilt_ceilings(&inversion->tilt, place(inversion, damping)))
    return (Saddle){damping, INFINITY};
  return (Saddle){damping,
                  scalar_log2(inversion->arithmetic, phase_tilt_ceiling(&inversion->tilt))};
}

/* log2 of the ratio of two of Chernoff's bounds. */
static double excess(Saddle a, Saddle b) {
  return a.log2_value - b.log2_value + (double)(a.damping - b.damping) * M_LOG2E;
}

/* The least damping that is not past the transform's first pole, or the least allowed. */
static int64_t pole_damping(const Inversion *inversion) {
  if (inversion->query.side == PHASE_AT_MOST) return 0;
  const Calculator calculator = inversion->calculator;
  Real rate = inversion->outline->slowest;
  if (inversion->query.counts)
    rate = real_log(calculator, real_add(calculator, real_integer(1), rate));
  const Real decay =
      real_lower(calculator.arena, real_mul(calculator, rate, inversion->query.point));
  if (real_compare(decay, real_integer(MOST_DAMPING)) >= 0) return -MOST_DAMPING;
  return real_sign(decay) > 0 ? -real_floor(calculator, decay).fraction.numerator : 0;
}

/* Where Chernoff's bound, which is log-convex, is least to within about a bit. */
static Saddle find_saddle(Inversion *inversion, int64_t pole) {
  const int64_t last = inversion->query.side == PHASE_ABOVE ? 0 : MOST_DAMPING;
  Saddle best = probe(inversion, pole < last ? pole + 1 : last), low = best, high = best;
  while (high.damping < last) {
    const int64_t next = pole + 4 * (best.damping - pole);
    high = probe(inversion, next < last ? next : last);
    if (!(excess(high, best) < -0.01)) break;
    low = best;
    best = high;
  }
  while (high.damping - low.damping > 4 && fmax(excess(low, best), excess(high, best)) > 2) {
    const bool right = high.damping - best.damping > best.damping - low.damping;
    const int64_t reach = (right ? high.damping : low.damping) - best.damping;
    const Saddle inner = probe(inversion, best.damping + reach * 2 / 5);
    if (excess(inner, best) < 0) {
      *(right ? &low : &high) = best;
      best = inner;
    } else {
      *(right ? &high : &low) = inner;
    }
  }
  return best;
}

/* A power of two that is at least twice 2^exponent, which covers the roundings in the exponent. */
static void set_bound(const Arithmetic *arithmetic, Scalar *out, double exponent) {
  const double whole = ceil(exponent) + 1;
  scalar_set_fraction(arithmetic, out, whole < 0 ? 1 : 2, whole < 0 ? 2 : 1);
  scalar_power(arithmetic, out, out, (uint64_t)fabs(whole));
}

static Real undamped(const Inversion *inversion, const Scalar *x, int64_t damping) {
  const Calculator calculator = inversion->calculator;
  return real_mul(calculator, scalar_to_real(inversion->arithmetic, calculator.arena, x),
                  real_exp(calculator, real_integer(damping)));
}

/* log2 of a bound on Φ / t at the tilt's own point, and so on each term. */
static double log2_largest_term(const Inversion *inversion) {
  const Arithmetic *const arithmetic = inversion->arithmetic;
  Scalar *const scratch = inversion->scratch;
  scalar_set(arithmetic, &scratch[TERM], phase_tilt_ceiling(&inversion->tilt));
  if (inversion->query.side == PHASE_ABOVE)
    scalar_add(arithmetic, &scratch[TERM], &scratch[TERM], &scratch[MASS]);
  scalar_div(arithmetic, &scratch[TERM], &scratch[TERM], &scratch[SHIFT]);
  scalar_div(arithmetic, &scratch[TERM], &scratch[TERM], &scratch[POINT]);
  return scalar_log2(arithmetic, &scratch[TERM]);
}

/* The lower tail's 1 / s is one more phase. */
static EulerRule rule_for(double error_bits, double depth, const PhaseQuery *query) {
  if (!query->counts) return euler_rule(error_bits, depth + 1);
  const double log2_point = real_log2_estimate(query->point);
  const EulerRule rule = query->adds ? euler_rule_with_delays(error_bits, depth + 1, log2_point)
                                     : euler_rule(error_bits, depth + 1);
  if (!real_is_int64(query->point)) return rule;
  const size_t point = (size_t)query->point.fraction.numerator;
  const bool enough = !query->adds || rule.error_bits >= error_bits - 1;
  return enough && rule.plain + rule.smoothed <= point ? rule : (EulerRule){point, 0, INFINITY};
}

/* The damping beyond the saddle magnifies roundings by 2^(bits / 2L). More points in hardware cost
 * far less than MPFR; this is the least L that hardware allows, or 0. */
static size_t hardware_fineness(double depth, const PhaseQuery *query) {
  const Arithmetic hardware = phase_arithmetic(0);
  /* Errors add up along a walk, and those of its rates often grow with its length too. */
  const double room =
      (double)arithmetic_rounding_bits(&hardware) - SPARE_BITS - 1.5 * log2(depth + 1);
  if (query->counts && real_log2_estimate(query->point) > LARGEST_COUNT_BITS) return 0;
  for (size_t fineness = 1; fineness <= MOST_FINENESS; fineness *= 2)
    if ((double)query->bits * (1 + 0.5 / (double)fineness) <= room) return fineness;
  /* A query has bits to spare, so it is worth a try a little further. */
  return (double)(query->bits - SPARE_BITS) * (1 + 0.5 / MOST_FINENESS) <= room ? MOST_FINENESS : 0;
}

static size_t fineness_in(const Arithmetic *arithmetic, double depth, const PhaseQuery *query) {
  return arithmetic->kind == ARITHMETIC_HARDWARE ? hardware_fineness(depth, query) : 1;
}

static Real invert_beside(Inversion *inversion, Saddle saddle, int threads) {
  const long bits = inversion->query.bits;
  const Arithmetic *const arithmetic = inversion->arithmetic;
  Scalar *const scratch = inversion->scratch;
  const size_t fineness =
      fineness_in(arithmetic, inversion->outline->size.depth, &inversion->query);
  int64_t extra = (int64_t)ceil((double)bits * M_LN2 / 2 / (double)fineness);
  if (saddle.damping + extra == 0) extra++;
  const PhasePoint point = place(inversion, saddle.damping + extra);
  if (!phase_tilt_at(&inversion->tilt, point)) return real_unknown();
  /* Chernoff's bound over exp(ct). A count above t is at least t + 1. */
  double log2_scale = saddle.log2_value - (double)extra * M_LOG2E;
  if (inversion->query.counts && inversion->query.side == PHASE_ABOVE)
    log2_scale +=
        (double)saddle.damping * exp2(-real_log2_estimate(inversion->query.point)) * M_LOG2E;
  const double log2_term = log2_largest_term(inversion);
  if (!isfinite(log2_term)) return real_unknown();
  const EulerRule rule = rule_for(log2_term - log2_scale + (double)bits,
                                  inversion->outline->size.depth, &inversion->query);
  set_bound(arithmetic, &scratch[NOISE],
            log2(inversion->tilt.roundings) - (double)arithmetic_rounding_bits(arithmetic));
  trapezoid_sum(&(Trapezoid){&inversion->query, &inversion->tilt, point, &scratch[MASS],
                             &scratch[NOISE], rule, fineness},
                threads, &scratch[SUM]);
  scalar_div(arithmetic, &scratch[SUM], &scratch[SUM], &scratch[POINT]);
  /* The rule also takes in the tails at t + 2Lt, t + 4Lt, ..., each damped by exp(-2L extra) more.
   */
  const double aliased = log2_scale - 2 * (double)fineness * (double)extra * M_LOG2E;
  set_bound(arithmetic, &scratch[NOISE], fmax(aliased, log2_term - rule.error_bits) + 1);
  scalar_add_error(arithmetic, &scratch[SUM], &scratch[NOISE]);
  return undamped(inversion, &scratch[SUM], saddle.damping + extra);
}

Real phase_invert(const PhaseOutline *outline, const PhaseQuery *query, int threads, Arena *arena) {
  const Arithmetic *const arithmetic = &outline->graph.arithmetic;
  const long cancelled =
      query->counts ? (long)real_size_in_bits(query->point) : 0; /* 1 - exp(-c) */
  Inversion inversion = {outline,
                         arithmetic,
                         *query,
                         {arena, arithmetic->precision + GUARD_BITS + cancelled},
                         phase_tilt_new(&outline->graph),
                         scalars_new(arithmetic, SCRATCH_COUNT)};
  scalar_set_real(arithmetic, &inversion.scratch[MASS], outline->mass);
  scalar_set_real(arithmetic, &inversion.scratch[POINT], query->point);
  const int64_t pole = pole_damping(&inversion);
  const Saddle saddle = find_saddle(&inversion, pole);
  Real tail = real_unknown();
  if (isfinite(saddle.log2_value) && pole > -MOST_DAMPING) {
    tail = invert_beside(&inversion, saddle, threads);
  } else if (isfinite(saddle.log2_value)) {
    /* So small a tail is near the end of the exponents' range, and gets only Chernoff's bound. */
    set_bound(arithmetic, &inversion.scratch[SUM], saddle.log2_value);
    tail = real_hull(inversion.calculator, real_integer(0),
                     undamped(&inversion, &inversion.scratch[SUM], saddle.damping));
  }
  scalars_free(arithmetic, inversion.scratch, SCRATCH_COUNT);
  phase_tilt_free(&inversion.tilt);
  return tail;
}

PhaseEffort phase_inversion_effort(PhaseSize size, const PhaseQuery *query) {
  Arithmetic arithmetic = phase_arithmetic(0);
  if (!hardware_fineness(size.depth, query))
    arithmetic =
        phase_arithmetic((long)fmax(1.5 * (double)query->bits, (double)arithmetic.bits + 1));
  const size_t fineness = fineness_in(&arithmetic, size.depth, query);
  const double operation = arithmetic_seconds(&arithmetic, 0);
  const EulerRule rule =
      rule_for((1 + 0.5 / (double)fineness) * (double)query->bits, size.depth, query);
  const double points = (double)trapezoid_points(rule, fineness);
  /* In operations on scalars, each of which is two on bare MPFR numbers or 20 in lanes. */
  const double sweep = 6 * size.states + size.moves + 2 * size.forks;
  const double lanes = arithmetic.kind == ARITHMETIC_HARDWARE ? 10 : 1;
  const double operations =
      points * (sweep / lanes + 20) + SADDLE_STEPS * (3 * size.states + size.moves + size.forks);
  const double table = arithmetic.kind == ARITHMETIC_HARDWARE ? 8 : 1;
  const double scalars = size.moves + size.states * (2 + PHASE_MOST_THREADS * table);
  return (PhaseEffort){arithmetic, operation * operations, scalars};
}
