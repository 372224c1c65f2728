#include "solver/birth_death/horner.h"

#include "solver/birth_death/steps.h"
#include "solver/numeric/vector_clones.h"

#include <float.h>

enum { MOST_BLOCK_BITS = 42 }; /* a block's sums are good to 2^-45 */

/* Numerators, and their denominator. */
enum { SUM, FAR = MOST_MOMENTS, FLOW, DENOMINATOR, PART_COUNT };

typedef struct {
  const Arithmetic *arithmetic;
  Scalar *parts;
  int moments;
  bool upward, keeps_far, keeps_flow;
} Horner;

/* Puts one state in front, from which the next weighs top / bottom. */
static void prepend_state(const Horner *horner, const Scalar *top, const Scalar *bottom,
                          const Scalar *flow) {
  const Arithmetic *const arithmetic = horner->arithmetic;
  Scalar *const parts = horner->parts;
  for (int k = horner->moments - 1; k >= 0; k--) {
    if (k > 0) scalar_add(arithmetic, &parts[SUM + k], &parts[SUM + k], &parts[SUM + k - 1]);
    scalar_mul(arithmetic, &parts[SUM + k], &parts[SUM + k], top);
  }
  if (horner->keeps_far) scalar_mul(arithmetic, &parts[FAR], &parts[FAR], top);
  if (horner->keeps_flow) {
    scalar_mul(arithmetic, &parts[FLOW], &parts[FLOW], top);
    scalar_add_product(arithmetic, &parts[FLOW], &parts[DENOMINATOR], flow);
  }
  scalar_mul(arithmetic, &parts[DENOMINATOR], &parts[DENOMINATOR], bottom);
  if (horner->moments > 0) scalar_add(arithmetic, &parts[SUM], &parts[SUM], &parts[DENOMINATOR]);
}

/* The same parts for a few states alone, in doubles. Only the two products pass their error on to
 * other blocks, so only they carry a correction. */
typedef struct {
  double parts[PART_COUNT], far_error, denominator_error;
  int length;
} Block;

/* One more step multiplies by less than 2^54, and no part exceeds 2^53 times these. */
#define BLOCK_LIMIT 0x1p880

static inline Block block_of(const double *top, const double *bottom, const double *flow,
                             int count) {
  double sum = 0, first = 0, second = 0, flows = 0;
  double far = 1, far_error = 0, denominator = 1, denominator_error = 0;
  int i = 0;
  for (; i < count && sum < BLOCK_LIMIT && far < BLOCK_LIMIT; i++) {
    const double next_far = far * top[i], next_denominator = denominator * bottom[i];
    far_error = fma(far_error, top[i], fma(far, top[i], -next_far));
    denominator_error =
        fma(denominator_error, bottom[i], fma(denominator, bottom[i], -next_denominator));
    second = (second + first) * top[i];
    first = (first + sum) * top[i];
    sum = fma(sum, top[i], next_denominator);
    flows = fma(flows, top[i], denominator * flow[i]);
    far = next_far;
    denominator = next_denominator;
  }
  /* A power of 2 changes no quotient, and spares the balls most of their rescaling. */
  const double unit = ldexp(1, -ilogb(denominator));
  return (Block){
      {sum * unit, first * unit, second * unit, far * unit, flows * unit, denominator * unit},
      far_error * unit,
      denominator_error * unit,
      i};
}

static inline Ball block_product(double value, double correction) {
  /* The correction is below 2^-47 of the value, and is rounded once in each of 2^6 steps. */
  return ball_normalised(value, correction, value * 0x1p-93, 0);
}

/* The block's own sum, plus what lay beyond it, over the new denominator. */
static inline Ball joined(const Block *block, int part, Ball denominator, Ball far, Ball beyond) {
  /* Every term is positive, and is rounded at most twice in each step. */
  const double value = block->parts[part], radius = value * (block->length + 1) * DBL_EPSILON;
  return ball_add(ball_mul(ball_normalised(value, 0, radius, 0), denominator),
                  ball_mul(far, beyond));
}

VECTOR_CLONES __attribute__((flatten)) static void prepend_blocks(const Horner *horner,
                                                                  const SmallSteps *steps) {
  const double *const top = horner->upward ? steps->top : steps->bottom;
  const double *const bottom = horner->upward ? steps->bottom : steps->top;
  Scalar *const parts = horner->parts;
  for (int done = 0; done < steps->count;) {
    const Block block =
        block_of(top + done, bottom + done, steps->flow + done, steps->count - done);
    const Ball far = block_product(block.parts[FAR], block.far_error);
    const Ball denominator = parts[DENOMINATOR].ball;
    /* C(d + length, k) is the sum of C(length, j) C(d, k - j). */
    const int shifts[MOST_MOMENTS] = {1, block.length, block.length * (block.length - 1) / 2};
    for (int k = horner->moments - 1; k >= 0; k--) {
      Ball beyond = parts[SUM + k].ball;
      for (int j = 1; j <= k; j++)
        beyond = ball_add(beyond, ball_mul((Ball){shifts[j]}, parts[SUM + k - j].ball));
      parts[SUM + k].ball = joined(&block, SUM + k, denominator, far, beyond);
    }
    if (horner->keeps_flow)
      parts[FLOW].ball = joined(&block, FLOW, denominator, far, parts[FLOW].ball);
    if (horner->keeps_far) parts[FAR].ball = ball_mul(parts[FAR].ball, far);
    parts[DENOMINATOR].ball =
        ball_mul(denominator, block_product(block.parts[DENOMINATOR], block.denominator_error));
    done += block.length;
  }
}

bool horner_uses_blocks(const Arithmetic *arithmetic) {
  return arithmetic->kind == ARITHMETIC_HARDWARE && arithmetic->bits <= MOST_BLOCK_BITS;
}

static void prepend_all(const Horner *horner, Steps *steps) {
  const bool blocks = horner_uses_blocks(horner->arithmetic);
  for (size_t turn = 0; steps->remaining > 0 && !steps->irrational &&
                        !deadline_stops(horner->arithmetic->deadline, turn);
       turn++) {
    if (blocks) {
      SmallSteps small;
      steps_take_small(steps, &small);
      prepend_blocks(horner, &small);
      if (small.count > 0) continue;
    }
    steps_take(steps);
    prepend_state(horner, horner->upward ? steps->top : steps->bottom,
                  horner->upward ? steps->bottom : steps->top, steps->flow);
  }
}

static Real quotient(const Horner *horner, Arena *arena, int part) {
  Scalar *const numerator = &horner->parts[part];
  scalar_div(horner->arithmetic, numerator, numerator, &horner->parts[DENOMINATOR]);
  return scalar_to_real(horner->arithmetic, arena, numerator);
}

Walk horner_walk(Walker *walker, const Growth *growth, int64_t near, int64_t far,
                 const Real rest[MOST_MOMENTS]) {
  const Arithmetic *const arithmetic = walker->arithmetic;
  const bool upward = far > near, chain = growth->kind == GROWTH_RATES;
  const Horner horner = {
      .arithmetic = arithmetic,
      .parts = scalars_new(arithmetic, PART_COUNT),
      .moments = walker->moments,
      .upward = upward,
      .keeps_far = chain || walker->moments == 0,
      .keeps_flow = chain && upward && walker->moments > 0,
  };
  for (int k = 0; k < horner.moments; k++)
    scalar_set_real(arithmetic, &horner.parts[SUM + k], rest[k]);
  scalar_set_integer(arithmetic, &horner.parts[FAR], 1);
  scalar_set_integer(arithmetic, &horner.parts[DENOMINATOR], 1);

  Steps steps;
  steps_open(&steps, arithmetic, growth, upward ? far - 1 : far, upward ? -1 : 1,
             distance_between(near, far));
  prepend_all(&horner, &steps);
  walker->irrational |= steps.irrational;
  steps_close(&steps);

  Arena *const arena = walker->calculator.arena;
  const Real zero = real_integer(0);
  Walk walk = {{zero, zero, zero}, zero, zero};
  for (int k = 0; k < horner.moments; k++) walk.sums[k] = quotient(&horner, arena, SUM + k);
  if (horner.keeps_far) walk.far = quotient(&horner, arena, FAR);
  if (horner.keeps_flow) walk.flow = quotient(&horner, arena, FLOW);
  scalars_free(arithmetic, horner.parts, PART_COUNT);
  return walk;
}
