#include "solver/numeric/phase/trapezoid.h"

#include "solver/numeric/phase/nodes.h"

enum { CHUNK = 256 }; /* points at a time */
enum { WEIGHT, NORM, SPARE, SCRATCH_COUNT };

typedef struct {
  Scalar *real, *imaginary;
} Complex;

static Complex element(Complex array, size_t i) {
  return (Complex){array.real + i, array.imaginary + i};
}

static Complex complexes_new(const Arithmetic *arithmetic, size_t count) {
  Scalar *const parts = scalars_new(arithmetic, 2 * count);
  return (Complex){parts, parts + count};
}

/* 1 - exp(-iπj / L), for j < L. */
static Complex turns_new(const Arithmetic *arithmetic, size_t fineness) {
  const Complex turns = complexes_new(arithmetic, fineness);
  if (fineness == 1) return turns;
  PhaseNodes nodes;
  phase_nodes_init(&nodes, arithmetic, true, real_integer(1), fineness);
  for (size_t j = 0; j < fineness; j++)
    phase_nodes_next(&nodes, arithmetic, &turns.real[j], &turns.imaginary[j]);
  phase_nodes_clear(&nodes);
  return turns;
}

/* s -= s * turn */
static void rotate(const Arithmetic *arithmetic, Complex s, Complex turn, Scalar *scratch) {
  scalar_mul(arithmetic, &scratch[NORM], s.real, turn.imaginary);
  scalar_add_product(arithmetic, &scratch[NORM], s.imaginary, turn.real);
  scalar_mul(arithmetic, &scratch[SPARE], s.real, turn.real);
  scalar_sub(arithmetic, s.real, s.real, &scratch[SPARE]);
  scalar_add_product(arithmetic, s.real, s.imaginary, turn.imaginary);
  scalar_sub(arithmetic, s.imaginary, s.imaginary, &scratch[NORM]);
}

/* Leaves the real part of Φ / (1 - turn) in that of the wave. Uses up y. */
static void set_term(const Trapezoid *trapezoid, Complex wave, Complex y, Complex turn,
                     Scalar *scratch) {
  const Arithmetic *const arithmetic = &trapezoid->tilt->graph->arithmetic;
  const Complex s = y;
  scalar_mul(arithmetic, s.real, y.real, trapezoid->point.stretch);
  scalar_add(arithmetic, s.real, s.real, trapezoid->point.shift);
  scalar_mul(arithmetic, s.imaginary, y.imaginary, trapezoid->point.stretch);
  if (!scalar_is_zero(arithmetic, turn.real)) rotate(arithmetic, s, turn, scratch);
  scalar_mul(arithmetic, &scratch[NORM], s.real, s.real);
  scalar_add_product(arithmetic, &scratch[NORM], s.imaginary, s.imaginary);
  scalar_add_error(arithmetic, wave.real, trapezoid->noise);
  scalar_add_error(arithmetic, wave.imaginary, trapezoid->noise);
  scalar_mul(arithmetic, wave.real, wave.real, s.real);
  scalar_add_product(arithmetic, wave.real, wave.imaginary, s.imaginary);
  scalar_mul(arithmetic, wave.real, wave.real, phase_tilt_ceiling(trapezoid->tilt));
  if (trapezoid->query->side == PHASE_ABOVE) {
    scalar_mul(arithmetic, s.real, s.real, trapezoid->mass);
    scalar_sub(arithmetic, wave.real, s.real, wave.real);
  }
  scalar_div(arithmetic, wave.real, wave.real, &scratch[NORM]);
}

/* The terms at -k are the conjugates, so each k counts twice, but for the two that are real. */
void trapezoid_sum(const Trapezoid *trapezoid, int threads, Scalar *out) {
  const Arithmetic *const arithmetic = &trapezoid->tilt->graph->arithmetic;
  const size_t fineness = trapezoid->fineness, points = trapezoid_points(trapezoid->rule, fineness);
  const size_t chunk = points < CHUNK ? points : CHUNK;
  const Complex waves = complexes_new(arithmetic, chunk), ys = complexes_new(arithmetic, chunk);
  const Complex turns = turns_new(arithmetic, fineness);
  Scalar *const scratch = scalars_new(arithmetic, SCRATCH_COUNT);
  EulerWeights weights = euler_weights_new(arithmetic, trapezoid->rule);
  PhaseNodes nodes;
  phase_nodes_init(&nodes, arithmetic, trapezoid->query->counts, trapezoid->query->point, fineness);
  scalar_set_integer(arithmetic, out, 0);
  for (size_t first = 0; first < points; first += chunk) {
    const size_t count = points - first < chunk ? points - first : chunk;
    for (size_t i = 0; i < count; i++) {
      phase_nodes_next(&nodes, arithmetic, &ys.real[i], &ys.imaginary[i]);
      scalar_set(arithmetic, &waves.real[i], &ys.real[i]);
      scalar_set(arithmetic, &waves.imaginary[i], &ys.imaginary[i]);
    }
    phase_waves(trapezoid->tilt, waves.real, waves.imaginary, count, threads);
    for (size_t i = 0, k = first; i < count; i++, k++) {
      set_term(trapezoid, element(waves, i), element(ys, i), element(turns, k % fineness), scratch);
      const bool single = k == 0 || (trapezoid->rule.smoothed == 0 && k == points - 1);
      if (k % fineness == 0 && (k == 0 || !single))
        euler_weights_next(arithmetic, &weights, &scratch[WEIGHT]);
      if (single) scalar_set_fraction(arithmetic, &scratch[SPARE], 1, 2);
      scalar_mul(arithmetic, &waves.real[i], &waves.real[i], &scratch[single ? SPARE : WEIGHT]);
      (k / fineness % 2 ? scalar_sub : scalar_add)(arithmetic, out, out, &waves.real[i]);
    }
  }
  scalar_set_fraction(arithmetic, &scratch[SPARE], 1, (int64_t)fineness);
  scalar_mul(arithmetic, out, out, &scratch[SPARE]);
  phase_nodes_clear(&nodes);
  euler_weights_free(arithmetic, &weights);
  scalars_free(arithmetic, scratch, SCRATCH_COUNT);
  scalars_free(arithmetic, turns.real, 2 * fineness);
  scalars_free(arithmetic, waves.real, 2 * chunk);
  scalars_free(arithmetic, ys.real, 2 * chunk);
}
