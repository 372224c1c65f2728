#include "solver/simulation/statistics/trend.h"

#include <math.h>

enum { LEAST_BATCHES = 16 };

/* A stable queue near saturation rises like the root of time: its slope falls to 0.65 between the
 * second quarter and the last, and its rise is about one standard deviation of its wandering. */
static const double LEAST_SLOPE_KEPT = 0.9, LEAST_DEVIATIONS = 5;

static double pilot_over(const Batches *batches, size_t first, size_t end, size_t batch) {
  const Estimator *const pilot = &batches->simulation->pilot;
  double total = 0, weight = 0;
  for (size_t t = first; t < end; t++) {
    total += batches_row(batches, t, batch)[pilot->total];
    weight += batches_row(batches, t, batch)[pilot->weight];
  }
  return weight > 0 ? total / weight : 0;
}

static double pilot_of_all(const Batches *batches, size_t batch) {
  return pilot_over(batches, 0, batches->simulation->trajectories, batch);
}

static double pilot_of_one(const Batches *batches, size_t trajectory, size_t batch) {
  return pilot_over(batches, trajectory, trajectory + 1, batch);
}

/* MSER: the cut that leaves the least standard error, the rest being taken as independent. */
static size_t best_cut(const Batches *batches) {
  const double last = pilot_of_all(batches, batches->count - 1);
  double mean = 0, squares = 0, least = INFINITY;
  size_t best = 0;
  for (size_t cut = batches->count; cut-- > 0;) {
    const double kept = (double)(batches->count - cut);
    const double value = pilot_of_all(batches, cut) / (last > 0 ? last : 1);
    const double step = value - mean;
    mean += step / kept;
    squares += step * (value - mean);
    /* Changes at the level of rounding are no trend. */
    const double error = (squares + 1e-14 * kept) / (kept * kept);
    if (cut <= batches->count / 2 && error <= least) {
      least = error;
      best = cut;
    }
  }
  return best;
}

/* The first batch on the other side of the later mean from where the run began. */
static size_t first_crossing(const Batches *batches, size_t cut) {
  double mean = 0;
  for (size_t b = cut; b < batches->count; b++)
    mean += pilot_of_all(batches, b) / (double)(batches->count - cut);
  const bool below = pilot_of_all(batches, 0) < mean;
  size_t crossing = 0;
  while (crossing < batches->count && (pilot_of_all(batches, crossing) < mean) == below) crossing++;
  return crossing;
}

/* MSER stops where the bias left is as large as one batch's noise, so go somewhat further. But it
 * also cuts away any large excursion in the first half, which would bias the rest low, so never go
 * far past the first crossing. */
WarmUp trend_warm_up(const Batches *batches) {
  const size_t best = best_cut(batches), crossing = first_crossing(batches, best);
  const size_t cut = best < crossing ? best : crossing, half = batches->count / 2;
  const size_t wider = cut + cut / 2 + 1;
  return (WarmUp){.batches = wider < half ? wider : half,
                  .over = batches->count >= LEAST_BATCHES && cut < half};
}

/* How far chance alone would move a trajectory from batch `first` to the last. */
static double wandering(const Batches *batches, size_t first, double slope) {
  const size_t trajectories = batches->simulation->trajectories;
  double squares = 0;
  for (size_t t = 0; t < trajectories; t++)
    for (size_t b = first + 1; b < batches->count; b++) {
      const double surprise = pilot_of_one(batches, t, b) - pilot_of_one(batches, t, b - 1) - slope;
      squares += surprise * surprise;
    }
  return sqrt(squares / (double)trajectories);
}

Growth trend_growth(const Batches *batches) {
  if (batches->count < LEAST_BATCHES) return (Growth){0};
  const size_t last = batches->count - 1, quarter = batches->count / 4, middle = last - 2 * quarter;
  const double halfway = pilot_of_all(batches, middle), final = pilot_of_all(batches, last);
  const double rise = final - halfway, early = halfway - pilot_of_all(batches, middle - quarter);
  bool steady =
      final - pilot_of_all(batches, last - quarter) >= LEAST_SLOPE_KEPT * early &&
      rise > halfway / 2 &&
      rise > LEAST_DEVIATIONS * wandering(batches, middle, rise / (double)(last - middle));
  for (size_t t = 0; t < batches->simulation->trajectories; t++)
    steady &= pilot_of_one(batches, t, last) - pilot_of_one(batches, t, middle) > rise / 2;
  const double scale = real_to_double(batches->simulation->pilot.scale);
  return (Growth){.steady = steady, .halfway = halfway * scale, .final = final * scale};
}
