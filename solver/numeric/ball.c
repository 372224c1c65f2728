#include "solver/numeric/ball.h"

static const double SCALE_UP = 0x1p256, SCALE_DOWN = 0x1p-256;

static Ball times(Ball x, double factor, int64_t scale) {
  return (Ball){x.high * factor, x.low * factor, x.radius * factor, scale};
}

Ball ball_rescaled(Ball x) {
  if (ball_magnitude(x) == 0) return (Ball){0};
  if (!isfinite(ball_magnitude(x))) return (Ball){.radius = INFINITY};
  while (ball_magnitude(x) > BALL_LARGEST) x = times(x, SCALE_DOWN, x.scale + 1);
  while (ball_magnitude(x) < BALL_SMALLEST) x = times(x, SCALE_UP, x.scale - 1);
  return x;
}

Ball ball_add_across_scales(Ball a, Ball b) {
  if (ball_magnitude(a) == 0 || isinf(b.radius)) return b;
  if (ball_magnitude(b) == 0 || isinf(a.radius)) return a;
  const Ball large = a.scale > b.scale ? a : b, small = a.scale > b.scale ? b : a;
  if (large.scale - small.scale == 1)
    return ball_add_aligned(large, times(small, SCALE_DOWN, large.scale));
  const Ball speck = {.radius = BALL_LARGEST * SCALE_DOWN * SCALE_DOWN};
  return ball_add_aligned(large, speck);
}
