/* The waves of a tilted graph in bare numbers: pairs of doubles, eight points at a time, or MPFR.
 * tilt.c counts the roundings of both. */
#include "solver/numeric/phase/tilt.h"
#include "solver/numeric/vector_clones.h"

#include <omp.h>
#include <stdlib.h>

enum { LANES = 8, LEAST_THREADED_MOVES = 4096 };

#define ALWAYS_INLINE static inline __attribute__((always_inline))

typedef struct {
  double high, low;
} Pair;

typedef struct {
  Pair real, imaginary;
} Complex;

typedef struct {
  double real_high[LANES], real_low[LANES], imaginary_high[LANES], imaginary_low[LANES];
} Lanes;

ALWAYS_INLINE Pair pair_add(Pair a, Pair b) {
  const double sum = a.high + b.high;
  const double rest = sum_error(a.high, b.high, sum) + (a.low + b.low);
  const double high = sum + rest;
  return (Pair){high, rest - (high - sum)};
}

ALWAYS_INLINE Pair pair_mul(Pair a, Pair b) {
  const double high = a.high * b.high;
  return (Pair){high, fma(a.high, b.low, fma(a.low, b.high, fma(a.high, b.high, -high)))};
}

ALWAYS_INLINE Pair pair_negated(Pair x) {
  return (Pair){-x.high, -x.low};
}

ALWAYS_INLINE Pair pair_reciprocal(Pair x) {
  const double high = 1 / x.high;
  return (Pair){high, high * fma(-high, x.low, fma(-high, x.high, 1))};
}

ALWAYS_INLINE Complex complex_add(Complex a, Complex b) {
  return (Complex){pair_add(a.real, b.real), pair_add(a.imaginary, b.imaginary)};
}

ALWAYS_INLINE Complex complex_scaled(Complex x, Pair factor) {
  return (Complex){pair_mul(x.real, factor), pair_mul(x.imaginary, factor)};
}

ALWAYS_INLINE Complex complex_mul(Complex a, Complex b) {
  return (Complex){
      pair_add(pair_mul(a.real, b.real), pair_negated(pair_mul(a.imaginary, b.imaginary))),
      pair_add(pair_mul(a.real, b.imaginary), pair_mul(a.imaginary, b.real))};
}

/* 1 + slope * y */
ALWAYS_INLINE Complex complex_line(Pair slope, Complex y) {
  return (Complex){pair_add((Pair){1, 0}, pair_mul(slope, y.real)), pair_mul(slope, y.imaginary)};
}

ALWAYS_INLINE Complex complex_reciprocal(Complex x) {
  const Pair norm = pair_add(pair_mul(x.real, x.real), pair_mul(x.imaginary, x.imaginary));
  return complex_scaled((Complex){x.real, pair_negated(x.imaginary)}, pair_reciprocal(norm));
}

ALWAYS_INLINE Complex lane(const Lanes *lanes, int k) {
  return (Complex){{lanes->real_high[k], lanes->real_low[k]},
                   {lanes->imaginary_high[k], lanes->imaginary_low[k]}};
}

ALWAYS_INLINE void set_lane(Lanes *lanes, int k, Complex x) {
  lanes->real_high[k] = x.real.high;
  lanes->real_low[k] = x.real.low;
  lanes->imaginary_high[k] = x.imaginary.high;
  lanes->imaginary_low[k] = x.imaginary.low;
}

ALWAYS_INLINE Pair bare_pair(const Scalar *x) {
  return x->ball.scale == 0 ? (Pair){x->ball.high, x->ball.low} : (Pair){0, 0};
}

/* Waves die away, and arithmetic on numbers near underflow is slow: adding 2^-300 and taking it
 * off again makes 0 of them. */
ALWAYS_INLINE Pair pair_flushed(Pair x) {
  return (Pair){(x.high + 0x1p-300) - 0x1p-300, (x.low + 0x1p-300) - 0x1p-300};
}

VECTOR_CLONES
static void sweep_lanes(const PhaseTilt *tilt, const Lanes *restrict y, Lanes *restrict waves) {
  const PhaseGraph *const graph = tilt->graph;
  for (size_t state = 1; state < graph->state_count; state++) {
    Lanes sum = {0};
    for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++) {
      const Pair chance = bare_pair(&tilt->chances[i]);
      const Lanes *first = &waves[graph->moves[i].first];
      Lanes product;
      if (graph->moves[i].second != PHASE_END) {
        const Lanes *const second = &waves[graph->moves[i].second];
        for (int k = 0; k < LANES; k++)
          set_lane(&product, k, complex_mul(lane(first, k), lane(second, k)));
        first = &product;
      }
      for (int k = 0; k < LANES; k++)
        set_lane(&sum, k, complex_add(lane(&sum, k), complex_scaled(lane(first, k), chance)));
    }
    if (graph->states[state].adds_one)
      for (int k = 0; k < LANES; k++)
        set_lane(&sum, k, complex_mul(lane(&sum, k), complex_line((Pair){-1, 0}, lane(y, k))));
    const Pair slope = bare_pair(&tilt->slopes[state]);
    for (int k = 0; k < LANES; k++) {
      const Complex wave =
          complex_mul(lane(&sum, k), complex_reciprocal(complex_line(slope, lane(y, k))));
      set_lane(&waves[state], k, (Complex){pair_flushed(wave.real), pair_flushed(wave.imaginary)});
    }
  }
}

static Ball ball_of_pair(Pair x) {
  const double sum = x.high + x.low;
  return ball_normalised(sum, sum_error(x.high, x.low, sum), 0, 0);
}

static void hardware_waves(const PhaseTilt *tilt, Scalar *real, Scalar *imaginary, size_t count,
                           int threads) {
  const size_t states = tilt->graph->state_count;
  char *const block = memory_new(states * (size_t)threads + 1, sizeof(Lanes));
  Lanes *const tables = (Lanes *)(block + (sizeof(Lanes) - (uintptr_t)block % sizeof(Lanes)));
#pragma omp parallel for num_threads(threads) if (threads > 1) schedule(dynamic)
  for (size_t first = 0; first < count; first += LANES) {
    if (deadline_check(tilt->graph->arithmetic.deadline)) continue;
    Lanes *const waves = &tables[states * (size_t)omp_get_thread_num()];
    const int used = count - first < LANES ? (int)(count - first) : LANES;
    Lanes y = {0};
    for (int k = 0; k < used; k++) {
      const size_t point = first + (size_t)k;
      set_lane(&y, k, (Complex){bare_pair(&real[point]), bare_pair(&imaginary[point])});
      waves[PHASE_END].real_high[k] = 1;
    }
    sweep_lanes(tilt, &y, waves);
    for (int k = 0; k < used; k++) {
      const Complex wave = lane(&waves[states - 1], k);
      real[first + (size_t)k].ball = ball_of_pair(wave.real);
      imaginary[first + (size_t)k].ball = ball_of_pair(wave.imaginary);
    }
  }
  free(block);
}

/* An interval's two ends serve as the two parts of a complex number. */
#define REAL(x) (&(x)->interval->left)
#define IMAGINARY(x) (&(x)->interval->right)

enum { POINT, PRODUCT, FACTOR, SQUARES, SCRATCH_COUNT };

/* `out` may be `a`. */
static void multiply(Scalar *out, const Scalar *a, const Scalar *b, Scalar *scratch) {
  Scalar *const parts = &scratch[SQUARES];
  mpfr_mul(REAL(parts), IMAGINARY(a), IMAGINARY(b), MPFR_RNDN);
  mpfr_mul(IMAGINARY(parts), REAL(a), IMAGINARY(b), MPFR_RNDN);
  mpfr_mul(IMAGINARY(out), IMAGINARY(a), REAL(b), MPFR_RNDN);
  mpfr_mul(REAL(out), REAL(a), REAL(b), MPFR_RNDN);
  mpfr_sub(REAL(out), REAL(out), REAL(parts), MPFR_RNDN);
  mpfr_add(IMAGINARY(out), IMAGINARY(out), IMAGINARY(parts), MPFR_RNDN);
}

/* wave /= 1 + slope * y */
static void divide_by_line(Scalar *wave, mpfr_srcptr slope, Scalar *scratch) {
  Scalar *const factor = &scratch[FACTOR], *const squares = &scratch[SQUARES];
  mpfr_mul(REAL(factor), slope, REAL(&scratch[POINT]), MPFR_RNDN);
  mpfr_add_ui(REAL(factor), REAL(factor), 1, MPFR_RNDN);
  mpfr_mul(IMAGINARY(factor), slope, IMAGINARY(&scratch[POINT]), MPFR_RNDN);
  mpfr_neg(IMAGINARY(factor), IMAGINARY(factor), MPFR_RNDN);
  multiply(wave, wave, factor, scratch);
  mpfr_sqr(REAL(squares), REAL(factor), MPFR_RNDN);
  mpfr_sqr(IMAGINARY(squares), IMAGINARY(factor), MPFR_RNDN);
  mpfr_add(REAL(squares), REAL(squares), IMAGINARY(squares), MPFR_RNDN);
  mpfr_div(REAL(wave), REAL(wave), REAL(squares), MPFR_RNDN);
  mpfr_div(IMAGINARY(wave), IMAGINARY(wave), REAL(squares), MPFR_RNDN);
}

static void sweep_mpfr(const PhaseTilt *tilt, Scalar *waves, Scalar *scratch) {
  const PhaseGraph *const graph = tilt->graph;
  Scalar *const product = &scratch[PRODUCT], *const factor = &scratch[FACTOR];
  mpfr_set_ui(REAL(&waves[PHASE_END]), 1, MPFR_RNDN);
  for (size_t state = 1; state < graph->state_count; state++) {
    Scalar *const wave = &waves[state];
    mpfr_set_zero(REAL(wave), 1);
    mpfr_set_zero(IMAGINARY(wave), 1);
    for (size_t i = graph->states[state].first_move; i < graph->states[state].end_move; i++) {
      const Scalar *first = &waves[graph->moves[i].first];
      if (graph->moves[i].second != PHASE_END) {
        multiply(product, first, &waves[graph->moves[i].second], scratch);
        first = product;
      }
      mpfr_mul(REAL(product), REAL(first), REAL(&tilt->chances[i]), MPFR_RNDN);
      mpfr_mul(IMAGINARY(product), IMAGINARY(first), REAL(&tilt->chances[i]), MPFR_RNDN);
      mpfr_add(REAL(wave), REAL(wave), REAL(product), MPFR_RNDN);
      mpfr_add(IMAGINARY(wave), IMAGINARY(wave), IMAGINARY(product), MPFR_RNDN);
    }
    if (graph->states[state].adds_one) {
      mpfr_ui_sub(REAL(factor), 1, REAL(&scratch[POINT]), MPFR_RNDN);
      mpfr_neg(IMAGINARY(factor), IMAGINARY(&scratch[POINT]), MPFR_RNDN);
      multiply(wave, wave, factor, scratch);
    }
    if (!mpfr_zero_p(REAL(&tilt->slopes[state])))
      divide_by_line(wave, REAL(&tilt->slopes[state]), scratch);
  }
}

static void mpfr_waves(const PhaseTilt *tilt, Scalar *real, Scalar *imaginary, size_t count,
                       int threads) {
  const Arithmetic *const arithmetic = &tilt->graph->arithmetic;
  const size_t states = tilt->graph->state_count, each = states + SCRATCH_COUNT;
  Scalar *const tables = scalars_new(arithmetic, each * (size_t)threads);
#pragma omp parallel for num_threads(threads) if (threads > 1) schedule(dynamic)
  for (size_t k = 0; k < count; k++) {
    if (deadline_check(arithmetic->deadline)) continue;
    real_prepare_thread();
    Scalar *const waves = &tables[each * (size_t)omp_get_thread_num()];
    Scalar *const scratch = waves + states;
    mpfr_set(REAL(&scratch[POINT]), &real[k].interval->left, MPFR_RNDN);
    mpfr_set(IMAGINARY(&scratch[POINT]), &imaginary[k].interval->left, MPFR_RNDN);
    sweep_mpfr(tilt, waves, scratch);
    mpfi_set_fr(real[k].interval, REAL(&waves[states - 1]));
    mpfi_set_fr(imaginary[k].interval, IMAGINARY(&waves[states - 1]));
  }
  scalars_free(arithmetic, tables, each * (size_t)threads);
}

void phase_waves(const PhaseTilt *tilt, Scalar *real, Scalar *imaginary, size_t count,
                 int threads) {
  const Arithmetic *const arithmetic = &tilt->graph->arithmetic;
  const bool hardware = arithmetic->kind == ARITHMETIC_HARDWARE;
  const size_t work = tilt->graph->move_count * (hardware ? 1 : (size_t)arithmetic->precision);
  if (work < LEAST_THREADED_MOVES || threads < 1) threads = 1;
  if (threads > PHASE_MOST_THREADS) threads = PHASE_MOST_THREADS;
  (hardware ? hardware_waves : mpfr_waves)(tilt, real, imaginary, count, threads);
}
