/* Buckets of equal relative width, for quantiles in fixed memory. A value's bucket is read off the
 * leading bits of its double. Bucket 0 holds exactly 0, bucket 1 whatever else lies below the
 * range, and the last whatever lies above it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
  size_t buckets;
  int shift;      /* the bits of a double that are dropped */
  int64_t offset; /* the bits kept, less this, are the bucket */
  bool whole;     /* the values are integers */
} Histogram;

/* Both make buckets narrower than the tolerance, down to a relative width of 2^-11. */
Histogram histogram_of_counts(int64_t most, double tolerance);
Histogram histogram_of_times(double typical, double tolerance);

/* The least value of a bucket; INFINITY for the one after the last. */
double histogram_edge(const Histogram *histogram, size_t bucket);

/* Of a value that is not negative. */
static inline size_t histogram_bucket(const Histogram *histogram, double value) {
  int64_t bits;
  memcpy(&bits, &value, sizeof bits);
  const int64_t last = (int64_t)histogram->buckets - 1, least = bits > 0;
  const int64_t bucket = (bits >> histogram->shift) - histogram->offset;
  return (size_t)(bucket < least ? least : bucket > last ? last : bucket);
}
