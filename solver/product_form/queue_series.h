/* A queue with demand D (flow * mean service) and c servers has the weights D^n / n! up to c, and
 * then a factor D / c for each job. Their series is head(z) / (1 - z D / c), where the polynomial
 * `head` has the c terms (1 - n / c) D^n / n!. */
#pragma once

#include "solver/numeric/series.h"

/* A queue's weights. With UNLIMITED servers this is exp(demand z). */
Series series_of_queue(const Arithmetic *arithmetic, const Scalar *demand, int64_t servers,
                       size_t count);

/* Multiplies by a queue's head, keeping at most `most` terms. */
void series_apply_head(const Arithmetic *arithmetic, Series *series, const Scalar *demand,
                       int64_t servers, size_t most, int threads);
