#include "solver/simulation/histogram.h"

#include <math.h>

enum {
  FRACTION_BITS = 52,
  EXPONENT_BIAS = 1023,
  FIRST_REGULAR_BUCKET = 2,
  OCTAVES_BELOW_TYPICAL = 20,
  OCTAVES_ABOVE_TYPICAL = 26,
};

/* The range is [2^lowest, 2^highest). */
static Histogram spanning(int lowest, int highest, double tolerance) {
  const int bits = (int)fmin(fmax(ceil(-log2(tolerance)), 7), 11);
  return (Histogram){
      .buckets = ((size_t)(highest - lowest) << bits) + FIRST_REGULAR_BUCKET + 1,
      .shift = FRACTION_BITS - bits,
      .offset = ((int64_t)(EXPONENT_BIAS + lowest) << bits) - FIRST_REGULAR_BUCKET,
  };
}

Histogram histogram_of_counts(int64_t most, double tolerance) {
  const int highest = most == INT64_MAX ? 32 : ilogb(fmax((double)most, 1)) + 1;
  Histogram histogram = spanning(0, highest, tolerance);
  histogram.whole = true;
  return histogram;
}

Histogram histogram_of_times(double typical, double tolerance) {
  const int octave = ilogb(fmin(fmax(typical, 0x1p-900), 0x1p900));
  return spanning(octave - OCTAVES_BELOW_TYPICAL, octave + OCTAVES_ABOVE_TYPICAL, tolerance);
}

double histogram_edge(const Histogram *histogram, size_t bucket) {
  if (bucket < FIRST_REGULAR_BUCKET) return 0;
  if (bucket >= histogram->buckets) return INFINITY;
  const int64_t bits = ((int64_t)bucket + histogram->offset) << histogram->shift;
  double edge;
  memcpy(&edge, &bits, sizeof edge);
  return edge;
}
