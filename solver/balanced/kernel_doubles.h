/* Between exact numbers and the plain doubles of the tuned kernels, whose errors are counted in
 * roundings: n of them leave a value within a factor (1 + 2^-53)^n of the truth, either way. */
#pragma once

#include "solver/balanced/kernel_common.h"

/* Whether a value with so many roundings meets the request. */
bool roundings_suffice(double roundings, const KernelRequest *request);

/* value * 2^exponent, as a Real or as a Scalar of hardware arithmetic. */
Real rounded_real(Arena *arena, double value, int64_t exponent, double roundings);
Scalar rounded_scalar(double value, int64_t exponent, double roundings);
/* top / bottom * 2^exponent, with the roundings of the two together. */
Real rounded_ratio(Arena *arena, double top, double bottom, int64_t exponent, double roundings);

/* x / 2^exponent in one rounding, if that is in the normal range. */
double scaled_double(Real x, long exponent);

/* The mean of log2 of the rates, and the sum and the greatest of their distances from it. */
typedef struct {
  long exponent;
  double spread, farthest;
} RateScale;

RateScale rate_scale(const KernelNumbers *numbers);
