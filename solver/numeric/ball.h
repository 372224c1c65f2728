/* Hardware arithmetic that carries its own error bound and cannot overflow.
 * A ball holds (high + low ± radius) * 2^(256 * scale). The sums and products of pairs are those of
 * Joldes, Muller and Popescu (2017), whose errors are all below 16 * 2^-106 of the operands. */
#pragma once

#include <math.h>
#include <stdint.h>

typedef struct {
  double high, low, radius; /* |high| + radius is 0, not finite, or in [2^-128, 2^128] */
  int64_t scale;
} Ball;

#define BALL_ROUNDING 0x1p-100
/* Covers the roundings in a radius, and the `low`s left out of it. */
#define BALL_INFLATION (1 + 0x1p-48)
#define BALL_SMALLEST 0x1p-128
#define BALL_LARGEST 0x1p128
enum { BALL_SCALE_BITS = 256 };

Ball ball_rescaled(Ball x);
Ball ball_add_across_scales(Ball a, Ball b);

static inline double ball_magnitude(Ball x) {
  return fabs(x.high) + x.radius;
}

/* Needs |high| >= |low|, or high = 0. */
static inline Ball ball_normalised(double high, double low, double radius, int64_t scale) {
  const double sum = high + low;
  const Ball x = {sum, low - (sum - high), radius * BALL_INFLATION, scale};
  const double magnitude = ball_magnitude(x);
  return magnitude >= BALL_SMALLEST && magnitude <= BALL_LARGEST ? x : ball_rescaled(x);
}

/* The rounding error of sum = a + b, exactly. */
static inline double sum_error(double a, double b, double sum) {
  const double b_part = sum - a;
  return (a - (sum - b_part)) + (b - b_part);
}

static inline Ball ball_add_aligned(Ball a, Ball b) {
  const double sum = a.high + b.high;
  const double rest = sum_error(a.high, b.high, sum) + (a.low + b.low);
  const double high = sum + rest; /* after cancellation `rest` may be the larger */
  const double radius = a.radius + b.radius + BALL_ROUNDING * (fabs(a.high) + fabs(b.high));
  return ball_normalised(high, sum_error(sum, rest, high), radius, a.scale);
}

static inline Ball ball_add(Ball a, Ball b) {
  return a.scale == b.scale ? ball_add_aligned(a, b) : ball_add_across_scales(a, b);
}

static inline Ball ball_negated(Ball x) {
  return (Ball){-x.high, -x.low, x.radius, x.scale};
}

static inline Ball ball_mul(Ball a, Ball b) {
  const double high = a.high * b.high;
  const double low = fma(a.high, b.high, -high) + (a.high * b.low + a.low * b.high);
  const double radius =
      fabs(a.high) * b.radius + a.radius * ball_magnitude(b) + BALL_ROUNDING * fabs(high);
  return ball_normalised(high, low, radius, a.scale + b.scale);
}

static inline Ball ball_div(Ball a, Ball b) {
  const double least = fabs(b.high) * (1 - 0x1p-50) - b.radius;
  if (!(least > 0)) return (Ball){.radius = INFINITY};
  const double high = a.high / b.high;
  const double low = (fma(-high, b.high, a.high) + (a.low - high * b.low)) / b.high;
  const double radius = (a.radius + fabs(high) * b.radius) / least + BALL_ROUNDING * fabs(high);
  return ball_normalised(high, low, radius, a.scale - b.scale);
}

static inline Ball ball_from_integer(int64_t value) {
  const int64_t low = value % (INT64_C(1) << 32);
  return ball_normalised((double)(value - low), (double)low, 0, 0);
}
