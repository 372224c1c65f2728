/* Power series whose terms are never negative, cut after a number of terms. */
#pragma once

#include "solver/numeric/scalar.h"

typedef struct {
  Scalar *terms;
  size_t count; /* at least 1; later terms count as 0 */
} Series;

/* All zero. */
Series series_new(const Arithmetic *arithmetic, size_t count);
/* The first `count` terms, with zeros added if need be. */
Series series_resized(const Arithmetic *arithmetic, Series series, size_t count);
void series_free(const Arithmetic *arithmetic, Series series);

Series series_one(const Arithmetic *arithmetic);

/* Divides by 1 - ratio z. */
void series_apply_ratio(const Arithmetic *arithmetic, Series series, const Scalar *ratio);

/* At most `most` terms of a * b, and one term of it. */
Series series_product(const Arithmetic *arithmetic, Series a, Series b, size_t most, int threads);
void series_product_term(const Arithmetic *arithmetic, Scalar *out, Series a, Series b, size_t n);

/* out += the terms from `first` to `last`, both included. */
void series_add_range(const Arithmetic *arithmetic, Scalar *out, Series series, size_t first,
                      size_t last);
