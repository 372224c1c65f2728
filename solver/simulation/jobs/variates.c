#include "solver/simulation/jobs/variates.h"

#include "solver/numeric/vector_clones.h"
#include "solver/simulation/jobs/elementary.h"

#include <math.h>

#define EACH_VALUE _Pragma("omp simd") for (size_t i = 0; i < VARIATE_BLOCK; i++)

enum { WORDS = 2 * VARIATE_BLOCK, BLOCKS = WORDS / RANDOM_BLOCK_WORDS };

Variates *variates_start(const Shapes *shapes, uint64_t seed, size_t trajectory) {
  Variates *const all = MEMORY_NEW(Variates, shapes->shapes.count);
  for (size_t i = 0; i < shapes->shapes.count; i++) {
    all[i].shape = shapes->shapes.items[i];
    all[i].key = (RandomKey){seed, (uint64_t)(trajectory + 1) << 32 | i};
  }
  return all;
}

/* Odd multiples of 2^-53, so never 0 or 1. */
ELEMENTARY void fill_uniform(Variates *variates, double *out) {
  uint32_t words[WORDS];
  random_fill(variates->key, variates->position, BLOCKS, words);
  variates->position += BLOCKS;
  EACH_VALUE {
    const uint64_t fraction = (uint64_t)words[i] << 20 | words[VARIATE_BLOCK + i] >> 12;
    out[i] = double_of_bits(bits_of_double(1) | fraction) - (1 - 0x1p-53);
  }
}

VECTOR_CLONES static void uniforms(Variates *variates, double *out) {
  fill_uniform(variates, out);
}

VECTOR_CLONES static void exponentials(Variates *variates, double *out) {
  fill_uniform(variates, out);
  EACH_VALUE out[i] = -elementary_log(out[i]);
}

/* Box and Muller. */
VECTOR_CLONES static void normals(Variates *variates, double *out) {
  double turns[VARIATE_BLOCK];
  exponentials(variates, out);
  uniforms(variates, turns);
  EACH_VALUE out[i] = sqrt(2 * out[i]) * elementary_sin(M_PI * (turns[i] - 0.5));
}

/* Marsaglia and Tsang. A shape below 1 is had from the one above it, times U^(1/shape). */
VECTOR_CLONES static size_t gammas(Variates *variates, double shape, double *out) {
  const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3, c = 1 / sqrt(9 * d);
  double margins[VARIATE_BLOCK];
  normals(variates, out);
  exponentials(variates, margins);
  EACH_VALUE {
    const double root = 1 + c * out[i], cube = root * root * root;
    margins[i] += out[i] * out[i] / 2 + d * (1 - cube + elementary_log(fabs(cube)));
    out[i] = cube * (d / shape);
  }
  size_t count = 0;
  for (size_t i = 0; i < VARIATE_BLOCK; i++) {
    const double value = out[i];
    out[count] = value;
    count += (size_t)(value > 0) & (size_t)(margins[i] > 0);
  }
  if (shape < 1) {
    exponentials(variates, margins);
    EACH_VALUE out[i] = out[i] * elementary_exp(margins[i] * (-1 / shape)) + LEAST_VARIATE;
  }
  return count;
}

VECTOR_CLONES static void hyperexponentials(Variates *variates, double slow, double *out) {
  const double slow_mean = 0.5 / slow, fast_mean = 0.5 / (1 - slow);
  double phases[VARIATE_BLOCK];
  exponentials(variates, out);
  uniforms(variates, phases);
  EACH_VALUE phases[i] = phases[i] < slow ? slow_mean : fast_mean;
  EACH_VALUE out[i] *= phases[i];
}

VECTOR_CLONES static size_t generate(Variates *variates, double *out) {
  const Shape *const shape = variates->shape;
  const double first = shape->first, second = shape->second;
  switch (shape->kind) {
  case DISTRIBUTION_EXPONENTIAL: exponentials(variates, out); break;
  case DISTRIBUTION_DETERMINISTIC: EACH_VALUE out[i] = 1; break;
  case DISTRIBUTION_ERLANG:
  case DISTRIBUTION_GAMMA: return gammas(variates, first, out);
  case DISTRIBUTION_HYPEREXPONENTIAL: hyperexponentials(variates, first, out); break;
  case DISTRIBUTION_LOGNORMAL:
    normals(variates, out);
    EACH_VALUE out[i] = elementary_exp(first * out[i] + second);
    break;
  case DISTRIBUTION_PARETO:
    exponentials(variates, out);
    EACH_VALUE out[i] = second * elementary_exp(first * out[i]);
    break;
  case DISTRIBUTION_WEIBULL:
    exponentials(variates, out);
    EACH_VALUE out[i] = elementary_exp(first * elementary_log(out[i]) + second) + LEAST_VARIATE;
    break;
  case DISTRIBUTION_UNIFORM:
    uniforms(variates, out);
    EACH_VALUE out[i] = first + second * out[i];
    break;
  case DISTRIBUTION_EMPIRICAL:
    uniforms(variates, out);
    for (size_t i = 0; i < VARIATE_BLOCK; i++)
      out[i] = shape->points[(int64_t)(out[i] * (double)shape->point_count)];
    break;
  }
  return VARIATE_BLOCK;
}

void variates_refill(Variates *variates) {
  variates->next = 0;
  do variates->count = generate(variates, variates->values);
  while (variates->count == 0);
}
