#include "solver/simulation/chain/law_sums.h"

LawSums law_sums_new(const Question *question, int64_t most, double tolerance, size_t first) {
  LawSums law = {question->statistic, question->counts, .first = first, .size = 1};
  if (law.statistic == STATISTIC_VARIANCE) law.size = LAW_TERMS;
  if (law.statistic == STATISTIC_QUANTILE) {
    law.histogram = histogram_of_counts(most, tolerance);
    law.level = real_to_double(question->argument);
    law.size = law.histogram.buckets;
  }
  return law;
}

void law_sums_finish(const LawSums *law, double *row) {
  if (law->statistic == STATISTIC_VARIANCE) row[law->first + 1] += 0x1p32 * row[law->first + 2];
}

Estimator law_sums_estimator(const LawSums *law, size_t time) {
  if (law->statistic == STATISTIC_PROBABILITY) return estimator_share(law->first, time);
  if (law->statistic == STATISTIC_VARIANCE)
    return estimator_variance(law->first, law->first + 1, time, real_integer(1));
  return estimator_quantile(law->first, law->histogram, time, law->level, real_integer(1));
}
