#include "solver/product_form/queue_series.h"

Series series_of_queue(const Arithmetic *arithmetic, const Scalar *demand, int64_t servers,
                       size_t count) {
  const Series series = series_new(arithmetic, count);
  scalar_set_integer(arithmetic, series.terms, 1);
  if (scalar_is_zero(arithmetic, demand)) return series;
  for (int64_t n = 1; n < (int64_t)count; n++) {
    Scalar *const term = &series.terms[n];
    scalar_set_integer(arithmetic, term, n < servers ? n : servers);
    scalar_div(arithmetic, term, demand, term);
    scalar_mul(arithmetic, term, term, term - 1);
  }
  return series;
}

void series_apply_head(const Arithmetic *arithmetic, Series *series, const Scalar *demand,
                       int64_t servers, size_t most, int threads) {
  if (servers == 1) return;
  const Series head =
      series_of_queue(arithmetic, demand, servers, (size_t)servers < most ? (size_t)servers : most);
  Scalar *const idle_share = scalars_new(arithmetic, 1);
  for (size_t n = 1; n < head.count; n++) {
    scalar_set_fraction(arithmetic, idle_share, servers - (int64_t)n, servers);
    scalar_mul(arithmetic, &head.terms[n], &head.terms[n], idle_share);
  }
  const Series product = series_product(arithmetic, *series, head, most, threads);
  scalars_free(arithmetic, idle_share, 1);
  series_free(arithmetic, head);
  series_free(arithmetic, *series);
  *series = product;
}
