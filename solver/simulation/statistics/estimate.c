#include "solver/simulation/statistics/estimate.h"

#include <math.h>
#include <stdlib.h>

enum { AMPLE_BATCHES = 8 };

/* The relative error allowed for the rounding of clocks and sums. */
static const double ROUNDING = 1e-7;

static size_t sample_size(const Sample *sample) {
  return sample->design.trajectories * sample->design.length;
}

static const double *sample_row(const Sample *sample, size_t index) {
  const size_t length = sample->design.length;
  return batches_row(sample->batches, index / length, sample->first + index % length);
}

static double sum_of(const Sample *sample, size_t place) {
  double sum = 0;
  for (size_t i = 0; i < sample_size(sample); i++) sum += sample_row(sample, i)[place];
  return sum;
}

static Evidence evidence_of(size_t batches) {
  return batches == 0 ? EVIDENCE_NONE : batches < AMPLE_BATCHES ? EVIDENCE_SCARCE : EVIDENCE_AMPLE;
}

static Estimate around(double value, Spread spread, Evidence evidence) {
  const double rounding = ROUNDING * value;
  return (Estimate){.value = value,
                    .low = fmax(value - fmax(spread.below, rounding), 0),
                    .high = value + fmax(spread.above, rounding),
                    .correlation = spread.below > rounding ? spread.correlation : 0,
                    .evidence = evidence};
}

/* Without ample sightings nothing says how large the next could be. */
static Estimate unbounded_if_scarce(Estimate estimate) {
  if (estimate.evidence != EVIDENCE_AMPLE) {
    estimate.low = 0;
    estimate.high = INFINITY;
  }
  return estimate;
}

static Estimate mean_estimate(const Sample *sample, const Estimator *estimator, double weight,
                              double tail_index) {
  const double mean = sum_of(sample, estimator->total) / weight;
  const double batch_weight = weight / (double)sample_size(sample);
  size_t seen = 0;
  for (size_t i = 0; i < sample_size(sample); i++) {
    const double *const row = sample_row(sample, i);
    sample->residuals[i] = (row[estimator->total] - mean * row[estimator->weight]) / batch_weight;
    seen += row[estimator->total] > 0;
  }
  const Spread spread = spread_of(&sample->design, sample->residuals, tail_index);
  return unbounded_if_scarce(around(mean, spread, evidence_of(seen)));
}

/* The residuals are those of the estimator's tangent at the sample's moments. */
static Estimate variance_estimate(const Sample *sample, const Estimator *estimator, double weight,
                                  double tail_index) {
  const double mean = sum_of(sample, estimator->total) / weight;
  const double square = sum_of(sample, estimator->squares) / weight;
  const double batch_weight = weight / (double)sample_size(sample);
  size_t seen = 0;
  for (size_t i = 0; i < sample_size(sample); i++) {
    const double *const row = sample_row(sample, i);
    const double own = row[estimator->weight];
    sample->residuals[i] =
        (row[estimator->squares] - square * own - 2 * mean * (row[estimator->total] - mean * own)) /
        batch_weight;
    seen += fabs(row[estimator->squares] - mean * row[estimator->total]) >
            1e-12 * row[estimator->squares];
  }
  Spread spread = spread_of(&sample->design, sample->residuals, tail_index);
  spread.below += 1e-12 * square; /* what the subtraction loses */
  spread.above += 1e-12 * square;
  return unbounded_if_scarce(around(fmax(square - mean * mean, 0), spread, evidence_of(seen)));
}

/* The share of the weight that lies in `count` places from `first`. */
static Estimate share_estimate(const Sample *sample, size_t first, size_t count,
                               size_t weight_place, double tail_index) {
  double total = 0, weight = 0;
  size_t seen = 0, missed = 0;
  for (size_t i = 0; i < sample_size(sample); i++) {
    const double *const row = sample_row(sample, i);
    double own = 0;
    for (size_t k = 0; k < count; k++) own += row[first + k];
    sample->residuals[i] = own;
    total += own;
    weight += row[weight_place];
    seen += own > 0;
    missed += own < (1 - 1e-11) * row[weight_place];
  }
  const double share = total / weight, batch_weight = weight / (double)sample_size(sample);
  for (size_t i = 0; i < sample_size(sample); i++)
    sample->residuals[i] =
        (sample->residuals[i] - share * sample_row(sample, i)[weight_place]) / batch_weight;
  Spread spread = spread_of(&sample->design, sample->residuals, tail_index);

  /* The rule of three: a rate above this would have shown in so many independent observations.
   * With a heavy tail, episodes too long to have come yet hold a larger share of the time. */
  const double rule = -log(1 - sample->design.confidence) / fmin(sample->independent, weight);
  const double unseen = tail_index < 2 ? pow(rule, fmax(tail_index - 1, 0)) : rule;
  if (seen < AMPLE_BATCHES) spread = (Spread){share, 2 * spread.above + unseen};
  if (missed < AMPLE_BATCHES) spread = (Spread){2 * spread.below + unseen, 1};
  Estimate estimate = around(fmin(share, 1), spread, evidence_of(seen < missed ? seen : missed));
  estimate.low = fmin(estimate.low, estimate.value);
  estimate.high = fmin(estimate.high, 1);
  return estimate;
}

typedef struct {
  const Histogram *histogram;
  double *masses; /* which sum to 1 */
} Law;

typedef struct {
  size_t bucket;
  double fraction; /* of that bucket's mass */
} Place;

static Place place_of(const Law *law, double level) {
  double below = 0;
  Place place = {0};
  for (size_t bucket = 0; bucket < law->histogram->buckets && below < level; bucket++) {
    if (law->masses[bucket] == 0) continue;
    place = (Place){bucket, fmin((level - below) / law->masses[bucket], 1)};
    below += law->masses[bucket];
  }
  return place;
}

/* Whether a bucket has about its neighbours' mass, so that its values are spread through it. */
static bool is_smooth(const Law *law, size_t bucket) {
  if (bucket < 3 || bucket + 2 >= law->histogram->buckets) return false;
  const double *const mass = law->masses + bucket;
  return fabs(mass[-1] - mass[0]) < mass[0] / 4 && fabs(mass[1] - mass[0]) < mass[0] / 4;
}

/* `side` is 0, 1 or a half: where in its bucket to put a value that could be anywhere there. */
static double value_at(const Law *law, double level, double side) {
  if (level <= 0) return 0;
  if (level >= 1) return INFINITY;
  const Place place = place_of(law, level);
  double low = histogram_edge(law->histogram, place.bucket);
  double high = histogram_edge(law->histogram, place.bucket + 1);
  if (isinf(high)) return side == 1 ? high : low;
  if (law->histogram->whole && place.bucket > 0) {
    low = ceil(low);
    high = ceil(high) - 1;
    return low + floor(side * (high - low));
  }
  return low + (is_smooth(law, place.bucket) ? place.fraction : side) * (high - low);
}

/* The values at which the interval for P(X <= x) holds the level. That interval's margins are
 * taken at both edges of the quantile's bucket. */
static Estimate quantile_estimate(const Sample *sample, const Estimator *estimator, double weight,
                                  double tail_index) {
  const size_t buckets = estimator->histogram.buckets;
  const Law law = {&estimator->histogram, MEMORY_NEW(double, buckets)};
  for (size_t i = 0; i < sample_size(sample); i++) {
    const double *const row = sample_row(sample, i) + estimator->total;
#pragma omp simd
    for (size_t b = 0; b < buckets; b++) law.masses[b] += row[b];
  }
  for (size_t b = 0; b < buckets; b++) law.masses[b] /= weight;

  const double level = estimator->level;
  const size_t bucket = place_of(&law, level).bucket;
  Estimate estimate = {.value = value_at(&law, level, 0.5)};
  double down = 0, up = 0;
  for (size_t edge = bucket > 0 ? bucket : 1; edge <= bucket + 1; edge++) {
    const Estimate tail = share_estimate(sample, estimator->total + edge, buckets - edge,
                                         estimator->weight, tail_index);
    down = fmax(down, tail.value - tail.low);
    up = fmax(up, tail.high - tail.value);
    estimate.correlation = fmax(estimate.correlation, tail.correlation);
    if (tail.evidence > estimate.evidence) estimate.evidence = tail.evidence;
  }
  estimate.low = value_at(&law, level - down, 0);
  estimate.high = value_at(&law, level + up, 1);
  const double tolerance = sample->batches->problem->sampling.tolerance;
  if (place_of(&law, level - down).bucket == place_of(&law, level + up).bucket &&
      level - down > 0 && level + up < 1 && !is_smooth(&law, bucket))
    estimate.evidence = EVIDENCE_COARSE;
  if (fmax(down, up) < tolerance / 10 * fmin(level, 1 - level)) estimate.evidence = EVIDENCE_COARSE;
  free(law.masses);
  return estimate;
}

Estimate estimate_of(const Sample *sample, const Estimator *estimator, double tail_index) {
  const double weight = sum_of(sample, estimator->weight);
  const double most = estimator->kind == ESTIMATOR_SHARE ? 1 : INFINITY;
  if (!(weight > 0)) return (Estimate){.high = most, .evidence = EVIDENCE_NONE};
  switch (estimator->kind) {
  case ESTIMATOR_SHARE:
    return share_estimate(sample, estimator->total, 1, estimator->weight, tail_index);
  case ESTIMATOR_VARIANCE: return variance_estimate(sample, estimator, weight, tail_index);
  case ESTIMATOR_QUANTILE: return quantile_estimate(sample, estimator, weight, tail_index);
  default: return mean_estimate(sample, estimator, weight, tail_index);
  }
}
