/* docs/methods/simulation.md gives the reason for each step. */
#include "solver/simulation/statistics/spread.h"

#include "solver/simulation/statistics/student.h"

#include <math.h>

enum { GROUPS = 16 };

static const double MOST_CORRELATION = 0.9;

Design design_of(size_t trajectories, size_t length, double confidence) {
  const size_t wanted = (GROUPS + trajectories - 1) / trajectories;
  const size_t groups = wanted < length ? wanted : length, all = trajectories * length;
  /* The larger of two estimates of variance is used, and it varies less than either. */
  const size_t pooled = 3 * trajectories * groups, degrees = (pooled < all ? pooled : all) - 1;
  return (Design){trajectories, length, groups, confidence,
                  degrees > 0 ? student_critical_value(confidence, degrees) : INFINITY};
}

static double variance_from_groups(const Design *design, const double *residuals, double unit) {
  double squares = 0;
  for (size_t t = 0; t < design->trajectories; t++, residuals += design->length)
    for (size_t group = 0, b = 0; group < design->groups; group++) {
      double sum = 0;
      for (; b < (group + 1) * design->length / design->groups; b++) sum += residuals[b] / unit;
      squares += sum * sum;
    }
  const double groups = (double)(design->trajectories * design->groups);
  return squares * groups / (groups - 1);
}

/* The standard errors by which a mean is off when its largest terms are yet to come. */
static double missing_tail(double tail_index, double confidence) {
  if (tail_index >= 2) return 0;
  if (tail_index <= 1) return INFINITY;
  return sqrt(-log((1 - confidence) / 2) * tail_index * (2 - tail_index)) / (tail_index - 1);
}

Spread spread_of(const Design *design, const double *residuals, double tail_index) {
  const size_t count = design->trajectories * design->length;
  if (count < 2) return (Spread){INFINITY, INFINITY, 1};
  double unit = 0;
  for (size_t i = 0; i < count; i++) unit = fmax(unit, fabs(residuals[i]));
  if (unit == 0) return (Spread){.above = tail_index <= 1 ? INFINITY : 0};

  double squares = 0, cubes = 0, products = 0;
  for (size_t t = 0; t < design->trajectories; t++) {
    double previous = 0;
    for (size_t b = 0; b < design->length; b++) {
      const double value = residuals[t * design->length + b] / unit;
      squares += value * value;
      cubes += value * value * value;
      products += value * previous;
      previous = value;
    }
  }
  const double n = (double)count, length = (double)design->length;
  const double correlation = length > 1 ? products / squares * length / (length - 1) : 1;
  const double kept = fmin(fmax(correlation, 0), MOST_CORRELATION);
  const double from_batches = squares * n / (n - 1) * (1 + kept) / (1 - kept);
  const double error =
      unit / n * sqrt(fmax(from_batches, variance_from_groups(design, residuals, unit)));

  /* The first Cornish-Fisher term for a studentised mean, on the side that it widens. */
  const double t = design->critical_value;
  const double shift = cubes / (squares * sqrt(squares)) * (2 * t * t + 1) / 6;
  const double missing = missing_tail(tail_index, design->confidence);
  return (Spread){.below = error * (t + fmax(-shift, missing)),
                  .above = error * (t + fmax(shift, missing)),
                  .correlation = correlation};
}
