/* The sums behind a variance, a quantile or a probability of a number of jobs. */
#pragma once

#include "solver/simulation/estimator.h"

typedef struct {
  Statistic statistic; /* not the mean */
  CountRange range;
  Histogram histogram;
  double level;
  size_t first, size; /* its places in a row of sums */
} LawSums;

/* The count never passes `most`, which may be UNLIMITED. */
LawSums law_sums_new(const Question *question, int64_t most, double tolerance, size_t first);

/* What a unit of time at this count adds, at a place counted from the law's first. A square is
 * split over two places, so that integer sums of it cannot overflow. */
typedef struct {
  size_t place;
  uint64_t amount;
} LawTerm;

enum { LAW_TERMS = 3 };

/* Returns how many terms there are. */
static inline size_t law_sums_terms(const LawSums *law, int64_t count, LawTerm *terms) {
  if (law->statistic == STATISTIC_PROBABILITY) {
    terms[0] = (LawTerm){0, count >= law->range.low && count <= law->range.high};
    return 1;
  }
  if (law->statistic == STATISTIC_QUANTILE) {
    terms[0] = (LawTerm){histogram_bucket(&law->histogram, (double)count), 1};
    return 1;
  }
  __extension__ const unsigned __int128 square = (unsigned __int128)count * (uint64_t)count;
  terms[0] = (LawTerm){0, (uint64_t)count};
  terms[1] = (LawTerm){1, (uint32_t)square};
  terms[2] = (LawTerm){2, (uint64_t)(square >> 32)};
  return LAW_TERMS;
}

/* Makes a row of summed terms ready for the estimator. */
void law_sums_finish(const LawSums *law, double *row);

/* `time` is the place of the time that passed. */
Estimator law_sums_estimator(const LawSums *law, size_t time);
