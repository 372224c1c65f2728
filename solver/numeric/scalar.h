/* A variable of whichever arithmetic is in use, so that a recursion is written once for all.
 * A scalar carries a proven bound on its own error through every operation, subtraction included.
 * The output comes first, and may be one of the inputs. Threads may write distinct scalars, after
 * real_prepare_thread. See deadline.h for what becomes of a solve that runs too long. */
#pragma once

#include "solver/numeric/arithmetic.h"
#include "solver/numeric/ball.h"

typedef union {
  Ball ball;
  mpfi_ptr interval;
  mpq_t rational;
} Scalar;

/* All zero. */
Scalar *scalars_new(const Arithmetic *arithmetic, size_t count);
void scalars_free(const Arithmetic *arithmetic, Scalar *scalars, size_t count);

void scalar_set(const Arithmetic *arithmetic, Scalar *out, const Scalar *x);
void scalar_set_integer(const Arithmetic *arithmetic, Scalar *out, int64_t value);
/* The denominator is positive; the terms need not be lowest. */
void scalar_set_fraction(const Arithmetic *arithmetic, Scalar *out, int64_t numerator,
                         int64_t denominator);
void scalar_set_mpz(const Arithmetic *arithmetic, Scalar *out, mpz_srcptr value);
void scalar_set_mpq(const Arithmetic *arithmetic, Scalar *out, mpq_srcptr value);
/* In rational arithmetic the value must be exact. */
void scalar_set_real(const Arithmetic *arithmetic, Scalar *out, Real value);

void scalar_add(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b);
void scalar_sub(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b);
void scalar_mul(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b);
/* A divisor that may be 0 gives an unbounded result; in rational arithmetic it must not be 0. */
void scalar_div(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b);
/* out += a * b */
void scalar_add_product(const Arithmetic *arithmetic, Scalar *out, const Scalar *a,
                        const Scalar *b);
/* out = the sum of a[i * a_step] * b[i * b_step] over i < count */
void scalar_dot(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, ptrdiff_t a_step,
                const Scalar *b, ptrdiff_t b_step, size_t count);
void scalar_power(const Arithmetic *arithmetic, Scalar *out, const Scalar *x, uint64_t exponent);
/* Adds ±|bound| to the error, as for a series cut short. Not in rational arithmetic. */
void scalar_add_error(const Arithmetic *arithmetic, Scalar *out, const Scalar *bound);

/* Whether it is 0 with no error. */
bool scalar_is_zero(const Arithmetic *arithmetic, const Scalar *x);
/* log2 of an upper bound on |x|, good to about 1e-15 of itself; -INFINITY for 0. */
double scalar_log2(const Arithmetic *arithmetic, const Scalar *x);
Real scalar_to_real(const Arithmetic *arithmetic, Arena *arena, const Scalar *x);
