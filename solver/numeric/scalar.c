#include "solver/numeric/scalar.h"

#include "solver/numeric/vector_clones.h"

#include <stdlib.h>

Scalar *scalars_new(const Arithmetic *arithmetic, size_t count) {
  if (arithmetic->kind != ARITHMETIC_MPFR) {
    Scalar *const scalars = MEMORY_NEW(Scalar, count);
    if (arithmetic->kind == ARITHMETIC_RATIONAL)
      for (size_t i = 0; i < count; i++) mpq_init(scalars[i].rational);
    return scalars;
  }
  /* The intervals follow the scalars in the same block. */
  Scalar *const scalars = memory_new(count, sizeof(Scalar) + sizeof(mpfi_t));
  mpfi_t *const intervals = (mpfi_t *)(scalars + count);
  for (size_t i = 0; i < count; i++) {
    scalars[i].interval = intervals[i];
    mpfi_init2(intervals[i], arithmetic->precision);
    mpfi_set_ui(intervals[i], 0);
  }
  return scalars;
}

void scalars_free(const Arithmetic *arithmetic, Scalar *scalars, size_t count) {
  if (scalars && arithmetic->kind == ARITHMETIC_MPFR)
    for (size_t i = 0; i < count; i++) mpfi_clear(scalars[i].interval);
  if (scalars && arithmetic->kind == ARITHMETIC_RATIONAL)
    for (size_t i = 0; i < count; i++) mpq_clear(scalars[i].rational);
  free(scalars);
}

void scalar_set(const Arithmetic *arithmetic, Scalar *out, const Scalar *x) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = x->ball; break;
  case ARITHMETIC_MPFR: mpfi_set(out->interval, x->interval); break;
  case ARITHMETIC_RATIONAL: mpq_set(out->rational, x->rational); break;
  }
}

void scalar_add(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_add(a->ball, b->ball); break;
  case ARITHMETIC_MPFR: mpfi_add(out->interval, a->interval, b->interval); break;
  case ARITHMETIC_RATIONAL: mpq_add(out->rational, a->rational, b->rational); break;
  }
}

void scalar_sub(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_add(a->ball, ball_negated(b->ball)); break;
  case ARITHMETIC_MPFR: mpfi_sub(out->interval, a->interval, b->interval); break;
  case ARITHMETIC_RATIONAL: mpq_sub(out->rational, a->rational, b->rational); break;
  }
}

/* The usual case, in which MPFI's temporaries and sign analysis can be skipped. */
static bool both_positive(mpfi_srcptr a, mpfi_srcptr b) {
  return mpfr_regular_p(&a->left) && !mpfr_signbit(&a->left) && mpfr_regular_p(&b->left) &&
         !mpfr_signbit(&b->left);
}

static void interval_mul(mpfi_ptr out, mpfi_srcptr a, mpfi_srcptr b) {
  if (!both_positive(a, b)) {
    mpfi_mul(out, a, b);
    return;
  }
  mpfr_mul(&out->left, &a->left, &b->left, MPFR_RNDD);
  mpfr_mul(&out->right, &a->right, &b->right, MPFR_RNDU);
}

static void interval_div(mpfi_ptr out, mpfi_srcptr a, mpfi_srcptr b) {
  if (out == b || !both_positive(a, b)) {
    mpfi_div(out, a, b);
    return;
  }
  mpfr_div(&out->left, &a->left, &b->right, MPFR_RNDD);
  mpfr_div(&out->right, &a->right, &b->left, MPFR_RNDU);
}

static void interval_add_product(mpfi_ptr out, mpfi_srcptr a, mpfi_srcptr b) {
  if (both_positive(a, b)) {
    mpfr_fma(&out->left, &a->left, &b->left, &out->left, MPFR_RNDD);
    mpfr_fma(&out->right, &a->right, &b->right, &out->right, MPFR_RNDU);
  } else if (!mpfi_is_zero(a) && !mpfi_is_zero(b)) {
    mpfi_t product;
    mpfi_init2(product, mpfi_get_prec(out));
    mpfi_mul(product, a, b);
    mpfi_add(out, out, product);
    mpfi_clear(product);
  }
}

static void rational_add_product(mpq_ptr out, mpq_srcptr a, mpq_srcptr b) {
  mpq_t product;
  mpq_init(product);
  mpq_mul(product, a, b);
  mpq_add(out, out, product);
  mpq_clear(product);
}

VECTOR_CLONES
void scalar_mul(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_mul(a->ball, b->ball); break;
  case ARITHMETIC_MPFR: interval_mul(out->interval, a->interval, b->interval); break;
  case ARITHMETIC_RATIONAL: mpq_mul(out->rational, a->rational, b->rational); break;
  }
}

VECTOR_CLONES
void scalar_div(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_div(a->ball, b->ball); break;
  case ARITHMETIC_MPFR: interval_div(out->interval, a->interval, b->interval); break;
  case ARITHMETIC_RATIONAL: mpq_div(out->rational, a->rational, b->rational); break;
  }
}

VECTOR_CLONES
void scalar_add_product(const Arithmetic *arithmetic, Scalar *out, const Scalar *a,
                        const Scalar *b) {
  switch (arithmetic->kind) {
  case ARITHMETIC_HARDWARE: out->ball = ball_add(out->ball, ball_mul(a->ball, b->ball)); break;
  case ARITHMETIC_MPFR: interval_add_product(out->interval, a->interval, b->interval); break;
  case ARITHMETIC_RATIONAL: rational_add_product(out->rational, a->rational, b->rational); break;
  }
}

VECTOR_CLONES
static Ball ball_dot(const Scalar *a, ptrdiff_t a_step, const Scalar *b, ptrdiff_t b_step,
                     ptrdiff_t count) {
  Ball sums[2] = {{0}}; /* two, so that one addition need not wait for the last */
  for (ptrdiff_t i = 0; i < count; i++)
    sums[i & 1] = ball_add(sums[i & 1], ball_mul(a[i * a_step].ball, b[i * b_step].ball));
  return ball_add(sums[0], sums[1]);
}

void scalar_dot(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, ptrdiff_t a_step,
                const Scalar *b, ptrdiff_t b_step, size_t count) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE) {
    out->ball = ball_dot(a, a_step, b, b_step, (ptrdiff_t)count);
    return;
  }
  Scalar *const sum = scalars_new(arithmetic, 1);
  for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++)
    scalar_add_product(arithmetic, sum, &a[i * a_step], &b[i * b_step]);
  scalar_set(arithmetic, out, sum);
  scalars_free(arithmetic, sum, 1);
}

void scalar_power(const Arithmetic *arithmetic, Scalar *out, const Scalar *x, uint64_t exponent) {
  Scalar *const square = scalars_new(arithmetic, 1);
  scalar_set(arithmetic, square, x);
  scalar_set_integer(arithmetic, out, 1);
  for (; exponent; exponent >>= 1) {
    if (exponent & 1) scalar_mul(arithmetic, out, out, square);
    if (exponent > 1) scalar_mul(arithmetic, square, square, square);
  }
  scalars_free(arithmetic, square, 1);
}

void scalar_add_error(const Arithmetic *arithmetic, Scalar *out, const Scalar *bound) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE) {
    const Ball error = {.radius = ball_magnitude(bound->ball), .scale = bound->ball.scale};
    out->ball = ball_add(out->ball, error);
    return;
  }
  MPFR_DECL_INIT(magnitude, GMP_NUMB_BITS);
  mpfi_mag(magnitude, bound->interval);
  mpfr_nextabove(magnitude); /* MPFI rounds a magnitude to nearest */
  if (!mpfi_is_zero(bound->interval)) mpfi_increase(out->interval, magnitude);
}

bool scalar_is_zero(const Arithmetic *arithmetic, const Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE) return ball_magnitude(x->ball) == 0;
  if (arithmetic->kind == ARITHMETIC_MPFR) return mpfi_is_zero(x->interval);
  return mpq_sgn(x->rational) == 0;
}
