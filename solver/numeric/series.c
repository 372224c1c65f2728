#include "solver/numeric/series.h"

enum { SHORT_SERIES = 64 }; /* not worth a look at the clock */
static const double LEAST_PARALLEL_SECONDS = 2e-3;

Series series_new(const Arithmetic *arithmetic, size_t count) {
  return (Series){scalars_new(arithmetic, count), count};
}

Series series_resized(const Arithmetic *arithmetic, Series series, size_t count) {
  const Series copy = series_new(arithmetic, count);
  for (size_t n = 0; n < count && n < series.count; n++)
    scalar_set(arithmetic, &copy.terms[n], &series.terms[n]);
  return copy;
}

void series_free(const Arithmetic *arithmetic, Series series) {
  scalars_free(arithmetic, series.terms, series.count);
}

Series series_one(const Arithmetic *arithmetic) {
  const Series one = series_new(arithmetic, 1);
  scalar_set_integer(arithmetic, one.terms, 1);
  return one;
}

void series_apply_ratio(const Arithmetic *arithmetic, Series series, const Scalar *ratio) {
  if (series.count > SHORT_SERIES && deadline_check(arithmetic->deadline)) return;
  for (size_t n = 1; n < series.count; n++)
    scalar_add_product(arithmetic, &series.terms[n], ratio, &series.terms[n - 1]);
}

void series_product_term(const Arithmetic *arithmetic, Scalar *out, Series a, Series b, size_t n) {
  const size_t first = n < b.count ? 0 : n - b.count + 1, end = n < a.count ? n + 1 : a.count;
  if (first < end)
    scalar_dot(arithmetic, out, &a.terms[first], 1, &b.terms[n - first], -1, end - first);
  else
    scalar_set_integer(arithmetic, out, 0);
}

Series series_product(const Arithmetic *arithmetic, Series a, Series b, size_t most, int threads) {
  const size_t whole = a.count + b.count - 1;
  const Series product = series_new(arithmetic, whole < most ? whole : most);
  const double seconds = (double)a.count * (double)b.count * arithmetic_seconds(arithmetic, 0);
  if (threads == 1 || seconds < LEAST_PARALLEL_SECONDS) {
    for (size_t n = 0; n < product.count; n++)
      if (!deadline_stops(arithmetic->deadline, n))
        series_product_term(arithmetic, &product.terms[n], a, b, n);
    return product;
  }
#pragma omp parallel num_threads(threads)
  {
    real_prepare_thread();
#pragma omp for schedule(dynamic, 64)
    for (size_t n = 0; n < product.count; n++)
      if (!deadline_stops(arithmetic->deadline, n))
        series_product_term(arithmetic, &product.terms[n], a, b, n);
  }
  return product;
}

void series_add_range(const Arithmetic *arithmetic, Scalar *out, Series series, size_t first,
                      size_t last) {
  for (size_t n = first; n <= last && n < series.count; n++)
    scalar_add(arithmetic, out, out, &series.terms[n]);
}
