/* Choices between times, which a processor cannot predict, each as one or two instructions. fmax
 * and fmin are calls, and compilers make a choice that involves a constant a branch. No time is
 * ever NaN. */
#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

static inline double later(double a, double b) {
  return a > b ? a : b;
}

static inline double earlier(double a, double b) {
  return a < b ? a : b;
}

/* `value` if a <= b, else 0. */
static inline double if_at_most(double a, double b, double value) {
#ifdef __SSE2__
  return _mm_cvtsd_f64(
      _mm_and_pd(_mm_cmple_pd(_mm_set1_pd(a), _mm_set1_pd(b)), _mm_set1_pd(value)));
#else
  return a <= b ? value : 0;
#endif
}

static inline double positive_part(double value) {
  return if_at_most(0, value, value);
}

static inline double one_if_positive(double value) {
  return 1 - if_at_most(value, 0, 1);
}
