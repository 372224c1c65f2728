/* With f the tail at t and Φ its transform, the rule on the line through c is
 *
 *     f(t) ≈ exp(ct) / 2t · Σ (-1)^k Φ(c + iπk / t)
 *
 * where for a count z = exp(-c - iπk / t). The damping ct is kept an integer. */
#include "solver/numeric/phase/euler.h"
#include "solver/numeric/phase/methods.h"
#include "solver/numeric/phase/nodes.h"
#include "solver/numeric/phase/tilt.h"
#include "solver/numeric/scalar_bounds.h"
#include "solver/numeric/special.h"

enum {
  CHUNK = 256,      /* points at a time */
  SADDLE_STEPS = 8, /* about so many real evaluations find the saddle */
  COUNT_BITS = 64,  /* of the largest count whose points a pair of doubles can hold */
  SPARE_BITS = 8,   /* for the roundings of one state */
};
static const int64_t MOST_DAMPING = INT64_C(1) << 54;

enum { SHIFT, STRETCH, MASS, SUM, NOISE, WEIGHT, NORM, SCRATCH_COUNT };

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

/* Replaces the real part of the wave at y by that of Φ there: value / s for the lower tail, and
 * (mass - value) / s for the upper. Uses up the other arguments. */
static void transform_from_wave(const Inversion *inversion, Scalar *real, Scalar *imaginary,
                                Scalar *y_real, Scalar *y_imaginary) {
  const Arithmetic *const arithmetic = inversion->arithmetic;
  Scalar *const scratch = inversion->scratch;
  scalar_mul(arithmetic, y_real, y_real, &scratch[STRETCH]);
  scalar_add(arithmetic, y_real, y_real, &scratch[SHIFT]);
  scalar_mul(arithmetic, y_imaginary, y_imaginary, &scratch[STRETCH]);
  scalar_mul(arithmetic, &scratch[NORM], y_real, y_real);
  scalar_add_product(arithmetic, &scratch[NORM], y_imaginary, y_imaginary);
  scalar_add_error(arithmetic, real, &scratch[NOISE]);
  scalar_add_error(arithmetic, imaginary, &scratch[NOISE]);
  scalar_mul(arithmetic, real, real, y_real);
  scalar_add_product(arithmetic, real, imaginary, y_imaginary);
  scalar_mul(arithmetic, real, real, phase_tilt_ceiling(&inversion->tilt));
  if (inversion->query.side == PHASE_ABOVE) {
    scalar_mul(arithmetic, y_real, y_real, &scratch[MASS]);
    scalar_sub(arithmetic, real, y_real, real);
  }
  scalar_div(arithmetic, real, real, &scratch[NORM]);
}

/* Half the sum over all k. A rule with no smoothing goes round the whole circle of a count. */
static void sum_terms(const Inversion *inversion, EulerRule rule, int threads) {
  const Arithmetic *const arithmetic = inversion->arithmetic;
  const size_t terms = rule.plain + rule.smoothed, chunk = terms < CHUNK ? terms : CHUNK;
  Scalar *const real = scalars_new(arithmetic, 4 * chunk), *const imaginary = real + chunk;
  Scalar *const y_real = imaginary + chunk, *const y_imaginary = y_real + chunk;
  Scalar *const sum = &inversion->scratch[SUM], *const weight = &inversion->scratch[WEIGHT];
  EulerWeights weights = euler_weights_new(arithmetic, rule);
  PhaseNodes nodes;
  phase_nodes_init(&nodes, arithmetic, inversion->query.counts, inversion->query.point);
  for (size_t first = 0; first < terms; first += chunk) {
    const size_t count = terms - first < chunk ? terms - first : chunk;
    for (size_t i = 0; i < count; i++) {
      phase_nodes_next(&nodes, arithmetic, &y_real[i], &y_imaginary[i]);
      scalar_set(arithmetic, &real[i], &y_real[i]);
      scalar_set(arithmetic, &imaginary[i], &y_imaginary[i]);
    }
    phase_waves(&inversion->tilt, real, imaginary, count, threads);
    for (size_t i = 0, k = first; i < count; i++, k++) {
      transform_from_wave(inversion, &real[i], &imaginary[i], &y_real[i], &y_imaginary[i]);
      euler_weights_next(arithmetic, &weights, weight);
      if (k == 0 || (rule.smoothed == 0 && k == terms - 1))
        scalar_set_fraction(arithmetic, weight, 1, 2);
      scalar_mul(arithmetic, weight, weight, &real[i]);
      (k % 2 ? scalar_sub : scalar_add)(arithmetic, sum, sum, weight);
    }
  }
  phase_nodes_clear(&nodes);
  euler_weights_free(arithmetic, &weights);
  scalars_free(arithmetic, real, 4 * chunk);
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
  scalar_set(arithmetic, &scratch[NORM], phase_tilt_ceiling(&inversion->tilt));
  if (inversion->query.side == PHASE_ABOVE)
    scalar_add(arithmetic, &scratch[NORM], &scratch[NORM], &scratch[MASS]);
  scalar_div(arithmetic, &scratch[NORM], &scratch[NORM], &scratch[SHIFT]);
  scalar_set_real(arithmetic, &scratch[WEIGHT], inversion->query.point);
  scalar_div(arithmetic, &scratch[NORM], &scratch[NORM], &scratch[WEIGHT]);
  return scalar_log2(arithmetic, &scratch[NORM]);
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
  return enough && rule.plain + rule.smoothed <= point ? rule : (EulerRule){point + 1, 0, INFINITY};
}

static Real invert_beside(Inversion *inversion, Saddle saddle, int threads) {
  const long bits = inversion->query.bits;
  const Arithmetic *const arithmetic = inversion->arithmetic;
  Scalar *const scratch = inversion->scratch;
  int64_t extra = (int64_t)ceil((double)bits * M_LN2 / 2);
  if (saddle.damping + extra == 0) extra++;
  if (!phase_tilt_at(&inversion->tilt, place(inversion, saddle.damping + extra)))
    return real_unknown();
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
  sum_terms(inversion, rule, threads);
  scalar_set_real(arithmetic, &scratch[WEIGHT], inversion->query.point);
  scalar_div(arithmetic, &scratch[SUM], &scratch[SUM], &scratch[WEIGHT]);
  /* The rule also takes in the tails at 3t, 5t, ..., each damped by exp(-2 extra) more. */
  const double aliased = log2_scale - 2 * (double)extra * M_LOG2E;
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
                         {arena, arithmetic->precision + COUNT_BITS + cancelled},
                         phase_tilt_new(&outline->graph),
                         scalars_new(arithmetic, SCRATCH_COUNT)};
  scalar_set_real(arithmetic, &inversion.scratch[MASS], outline->mass);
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

/* The extra damping magnifies rounding errors by 2^(bits / 2). */
static Arithmetic inversion_arithmetic(PhaseSize size, const PhaseQuery *query) {
  const Arithmetic hardware = phase_arithmetic(0);
  const long needed = query->bits + query->bits / 2;
  const double room = (double)arithmetic_rounding_bits(&hardware) - SPARE_BITS;
  if ((double)needed + log2(size.depth + 1) <= room &&
      (!query->counts || real_is_int64(query->point)))
    return hardware;
  return phase_arithmetic(needed > hardware.bits ? needed : hardware.bits + 1);
}

PhaseEffort phase_inversion_effort(PhaseSize size, const PhaseQuery *query) {
  const Arithmetic arithmetic = inversion_arithmetic(size, query);
  const double operation = arithmetic_seconds(&arithmetic, 0);
  const EulerRule rule = rule_for(1.5 * (double)query->bits, size.depth, query);
  const double points = (double)(rule.plain + rule.smoothed);
  /* In operations on scalars, each of which is two on bare MPFR numbers or 20 in lanes. */
  const double sweep = 6 * size.states + size.moves + 2 * size.forks;
  const double lanes = arithmetic.kind == ARITHMETIC_HARDWARE ? 10 : 1;
  const double operations =
      points * (sweep / lanes + 20) + SADDLE_STEPS * (3 * size.states + size.moves + size.forks);
  const double table = arithmetic.kind == ARITHMETIC_HARDWARE ? 8 : 1;
  const double scalars = size.moves + size.states * (2 + PHASE_MOST_THREADS * table);
  return (PhaseEffort){arithmetic, operation * operations, scalars};
}
