/* The two ends of a scalar, in an arithmetic that rounds. */
#pragma once

#include "solver/numeric/scalar.h"

/* Whether all that it may be is above 0. */
bool scalar_is_positive(const Arithmetic *arithmetic, const Scalar *x);

/* Makes x an upper bound on itself, with no error. */
void scalar_round_up(const Arithmetic *arithmetic, Scalar *x);

/* At least |x|, and at least 2^-128. */
double scalar_magnitude(const Arithmetic *arithmetic, const Scalar *x);

/* One operation on the arithmetic's bare numbers, which are pairs of doubles or MPFR numbers, is
 * off by less than 2^-this of its operands. */
long arithmetic_rounding_bits(const Arithmetic *arithmetic);

/* In such roundings: how far x may be from its bare number, which is the pair of a ball (0 if that
 * is below 2^-128) or the lower end of an interval. */
double scalar_roundings(const Arithmetic *arithmetic, const Scalar *x);
/* The same, over the bare number; infinite unless x is positive or exactly 0. */
double scalar_relative_roundings(const Arithmetic *arithmetic, const Scalar *x);
