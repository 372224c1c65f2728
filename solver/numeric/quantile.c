/* The secant method inside a bracket that only proven comparisons move. It works on
 * log(-log P(X > t | X > 0)) against log t, which is a straight line for an exponential law, and
 * nearly one at both ends of most others. */
#include "solver/numeric/quantile.h"

#include "solver/numeric/special.h"

#include <math.h>

enum {
  GUARD_BITS = 12,
  FIRST_BITS = 28,
  MOST_RAISES = 4,   /* of the bits, where a comparison stays open */
  SPARE_STEPS = 200, /* beyond those that bisection needs */
};

typedef enum { SIDE_BELOW, SIDE_NOT_BELOW, SIDE_OPEN } Side; /* of a time, against the quantile */

typedef struct {
  Tail *tail;
  Arena scratch;
  long bits;
  long lost_bits; /* those of the tail that say nothing about the time */
  Certainty certainty;
  Real beyond;      /* 1 - level */
  mpfr_t start;     /* P(X > 0) */
  mpfr_t goal;      /* the quantile's height */
  mpfr_t low, high; /* the bracket, at first 0 and infinity */
  /* The latest two points, the later first: log t, and the height above the goal or NaN. */
  mpfr_t place[2], height[2];
  mpfr_t time, step;
  double reach;      /* the longest step allowed in log t */
  double lengths[2]; /* log2 of the latest two steps */
} Search;

static Side compare(Search *search, Real time, long bits, Real *value) {
  *value = search->tail->above(search->tail, time, bits, &search->scratch);
  if (value->certainty > search->certainty) search->certainty = value->certainty;
  const Truth reached = real_less_equal(*value, search->beyond);
  if (reached == TRUTH_OPEN) return SIDE_OPEN;
  return reached == TRUTH_TRUE ? SIDE_NOT_BELOW : SIDE_BELOW;
}

static void set_middle(mpfr_ptr out, Real x) {
  mpfi_t interval;
  mpfi_init2(interval, mpfr_get_prec(out));
  real_to_interval(interval, x);
  mpfi_mid(out, interval);
  mpfi_clear(interval);
}

static void set_height(const Search *search, mpfr_ptr out, Real probability) {
  set_middle(out, probability);
  mpfr_div(out, search->start, out, MPFR_RNDN);
  mpfr_log(out, out, MPFR_RNDN);
  mpfr_log(out, out, MPFR_RNDN);
}

/* Evaluates the tail at `time`, and moves the bracket if it can. */
static Side probe(Search *search, long bits) {
  arena_reset(&search->scratch);
  Real value;
  const Real time = real_from_mpfr(&search->scratch, search->time);
  const Side side = compare(search, time, bits + search->lost_bits, &value);
  if (side == SIDE_BELOW) mpfr_max(search->low, search->low, search->time, MPFR_RNDD);
  if (side == SIDE_NOT_BELOW) mpfr_min(search->high, search->high, search->time, MPFR_RNDU);
  mpfr_log(search->place[0], search->time, MPFR_RNDN);
  set_height(search, search->height[0], value);
  mpfr_sub(search->height[0], search->height[0], search->goal, MPFR_RNDN);
  return side;
}

static double log2_magnitude(mpfr_srcptr x) {
  if (!mpfr_regular_p(x)) return mpfr_zero_p(x) ? -INFINITY : INFINITY;
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, x, MPFR_RNDN);
  return log2(fabs(mantissa)) + (double)exponent;
}

static bool is_narrow(Search *search) {
  mpfr_sub(search->step, search->high, search->low, MPFR_RNDU);
  return log2_magnitude(search->step) <= log2_magnitude(search->low) - (double)search->bits;
}

/* Sets the step in log t that the latest points suggest; NaN if they suggest none. */
static void secant_step(Search *search) {
  mpfr_neg(search->step, search->height[0], MPFR_RNDN); /* a slope of 1, until there are two */
  if (mpfr_number_p(search->height[1])) {
    mpfr_sub(search->time, search->place[0], search->place[1], MPFR_RNDN);
    mpfr_mul(search->step, search->step, search->time, MPFR_RNDN);
    mpfr_sub(search->time, search->height[0], search->height[1], MPFR_RNDN);
    mpfr_div(search->step, search->step, search->time, MPFR_RNDN);
  }
  if (!mpfr_number_p(search->step)) mpfr_set_nan(search->step);
}

static void take_step(Search *search) {
  mpfr_add(search->time, search->place[0], search->step, MPFR_RNDN);
  mpfr_exp(search->time, search->time, MPFR_RNDN);
}

/* Halves the bracket, or with one end missing goes further out each time. */
static void fall_back(Search *search, Side side) {
  if (mpfr_zero_p(search->low) || mpfr_inf_p(search->high)) {
    mpfr_set_d(search->step, side == SIDE_BELOW ? search->reach : -search->reach, MPFR_RNDN);
    search->reach *= 1.5;
  } else {
    mpfr_mul(search->time, search->low, search->high, MPFR_RNDN);
    mpfr_log(search->time, search->time, MPFR_RNDN);
    mpfr_div_2ui(search->time, search->time, 1, MPFR_RNDN);
    mpfr_sub(search->step, search->time, search->place[0], MPFR_RNDN);
  }
  take_step(search);
}

/* Sets the next time, given the side of the last. Returns the bits that it deserves. */
static long advance(Search *search, Side side) {
  secant_step(search);
  const long least = -search->bits - 1;
  if (log2_magnitude(search->step) < (double)least) /* step across, to close the bracket */
    mpfr_set_si_2exp(search->step, side == SIDE_BELOW ? 1 : -1, least, MPFR_RNDN);
  const double length = log2_magnitude(search->step);
  take_step(search);
  const bool bracketed = !mpfr_zero_p(search->low) && !mpfr_inf_p(search->high);
  const bool sound = mpfr_less_p(search->low, search->time) &&
                     mpfr_less_p(search->time, search->high) &&
                     (length < search->lengths[1] - 1 || (!bracketed && length > (double)least)) &&
                     (bracketed || side != SIDE_BELOW || length <= log2(search->reach));
  if (!sound) fall_back(search, side);
  search->lengths[1] = search->lengths[0];
  search->lengths[0] = log2_magnitude(search->step);
  if (mpfr_number_p(search->height[0])) {
    mpfr_swap(search->place[0], search->place[1]);
    mpfr_swap(search->height[0], search->height[1]);
  }
  /* The new point's error is about step^1.62, and the next two steps need the square of that. */
  const double useful = FIRST_BITS - 3.3 * fmin(search->lengths[0], 0);
  return (long)fmin(useful, (double)(search->bits + GUARD_BITS));
}

/* The time cannot be told from the quantile, so try just to either side. */
static void straddle(Search *search) {
  mpfr_t middle;
  mpfr_init2(middle, mpfr_get_prec(search->time));
  mpfr_set(middle, search->time, MPFR_RNDN);
  for (int sign = -1; sign <= 1; sign += 2) {
    long bits = search->bits + GUARD_BITS, distance = -search->bits - 2;
    for (int attempt = 0; distance < 0; attempt++) {
      mpfr_mul_2si(search->time, middle, distance, MPFR_RNDN);
      mpfr_mul_si(search->time, search->time, sign, MPFR_RNDN);
      mpfr_add(search->time, middle, search->time, MPFR_RNDN);
      if (probe(search, bits) != SIDE_OPEN) break;
      if (attempt < MOST_RAISES)
        bits += FIRST_BITS << attempt;
      else
        distance += 1L << (attempt - MOST_RAISES + 1); /* settle for less */
    }
  }
  mpfr_clear(middle);
}

static void narrow(Search *search) {
  const long all_bits = search->bits + GUARD_BITS;
  long bits = FIRST_BITS;
  for (long step = 0; step < SPARE_STEPS + 3 * search->bits && !is_narrow(search); step++) {
    Side side = probe(search, bits);
    /* The point is better than expected, and without more bits it would suggest no step. */
    if (bits < all_bits &&
        (side == SIDE_OPEN || log2_magnitude(search->height[0]) < GUARD_BITS - (double)bits))
      side = probe(search, all_bits);
    if (side == SIDE_OPEN) {
      straddle(search);
      return;
    }
    bits = advance(search, side);
  }
}

/* Where time 0 lies. If below the quantile, also finds P(X > 0) as closely as the search needs. */
static Side examine_start(Search *search, Real *start) {
  const Calculator rough = {&search->scratch, FIRST_BITS};
  long bits = search->bits + GUARD_BITS;
  Side side = compare(search, real_integer(0), bits, start);
  for (int raise = 0; side == SIDE_OPEN && raise < MOST_RAISES; raise++) {
    bits = 2 * bits + (long)real_size_in_bits(search->beyond);
    side = compare(search, real_integer(0), bits, start);
  }
  if (side != SIDE_BELOW) return side;
  const Calculator fine = {rough.arena, bits + (long)real_size_in_bits(search->beyond)};
  const Real margin = real_div(rough, real_sub(fine, *start, search->beyond), *start);
  search->lost_bits = (long)fmin(fmax(0, -real_log2_estimate(margin)), (double)fine.precision);
  if (search->lost_bits > GUARD_BITS / 2)
    compare(search, real_integer(0), search->bits + GUARD_BITS + search->lost_bits, start);
  return side;
}

/* The level cannot be told from P(X = 0): finds a small time that is surely enough. */
static void bound_from_above(Search *search) {
  mpfr_div_2si(search->time, search->time, search->bits, MPFR_RNDN);
  for (long shift = 1; shift <= 4 * search->bits; shift *= 2) {
    if (probe(search, 2 * search->bits + GUARD_BITS) == SIDE_NOT_BELOW) return;
    mpfr_mul_2si(search->time, search->time, shift, MPFR_RNDN);
  }
}

static Real bracket(const Search *search, Arena *arena) {
  if (mpfr_inf_p(search->high)) return real_unknown();
  mpfi_t interval;
  mpfi_init2(interval, mpfr_get_prec(search->low));
  mpfi_interv_fr(interval, search->low, search->high);
  Real result = real_from_interval(arena, interval);
  mpfi_clear(interval);
  if (search->certainty > result.certainty) result.certainty = search->certainty;
  return result;
}

static Real search_from(Search *search, Side side, Real start, Real guess, Arena *arena) {
  const mpfr_prec_t precision = search->bits + 4L * GUARD_BITS;
  mpfr_inits2(precision, search->low, search->high, search->time, search->step, search->place[0],
              search->place[1], (mpfr_ptr)NULL);
  mpfr_inits2(precision + search->lost_bits, search->start, search->goal, search->height[0],
              search->height[1], (mpfr_ptr)NULL);
  mpfr_set_zero(search->low, 1);
  mpfr_set_inf(search->high, 1);
  set_middle(search->start, start);
  set_height(search, search->goal, search->beyond);
  set_middle(search->time, guess);
  if (side == SIDE_OPEN)
    bound_from_above(search);
  else
    narrow(search);
  const Real result = bracket(search, arena);
  mpfr_clears(search->low, search->high, search->time, search->step, search->place[0],
              search->place[1], search->start, search->goal, search->height[0], search->height[1],
              (mpfr_ptr)NULL);
  return result;
}

Real tail_quantile(Tail *tail, Real level, Real guess, long bits, Arena *arena) {
  Search search = {
      .tail = tail,
      .bits = bits,
      .beyond = real_sub((Calculator){arena, FIRST_BITS}, real_integer(1), level),
      .reach = 2,
      .lengths = {INFINITY, INFINITY},
  };
  Real start;
  const Side side = examine_start(&search, &start);
  const Real result =
      side == SIDE_NOT_BELOW ? real_integer(0) : search_from(&search, side, start, guess, arena);
  arena_free(&search.scratch);
  return result;
}
