#include "solver/numeric/scalar.h"

#include "solver/numeric/vector_clones.h"

#include <stdlib.h>

enum { LIMBS_BETWEEN_LOOKS = 2048 }; /* at the clock, which costs about one short operation */

static size_t limbs_of(const Arithmetic *arithmetic, const Scalar *x) {
  if (arithmetic->kind == ARITHMETIC_MPFR) return (size_t)arithmetic->precision / GMP_NUMB_BITS;
  return mpz_size(mpq_numref(x->rational)) + mpz_size(mpq_denref(x->rational));
}

/* False, with the output set to 1, if the deadline is missed. Not for hardware arithmetic. */
static inline bool in_time(const Arithmetic *arithmetic, Scalar *out, const Scalar *a,
                           const Scalar *b) {
  static _Thread_local size_t limbs_since_look;
  limbs_since_look += limbs_of(arithmetic, out) + limbs_of(arithmetic, a) + limbs_of(arithmetic, b);
  if (limbs_since_look >= LIMBS_BETWEEN_LOOKS) {
    limbs_since_look = 0;
    deadline_check(arithmetic->deadline);
  }
  if (!deadline_missed(arithmetic->deadline)) return true;
  scalar_set_integer(arithmetic, out, 1);
  return false;
}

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

typedef enum {
  OPERATION_ADD,
  OPERATION_SUB,
  OPERATION_MUL,
  OPERATION_DIV,
  OPERATION_ADD_PRODUCT
} Operation;

static void interval_operate(Operation operation, mpfi_ptr out, mpfi_srcptr a, mpfi_srcptr b) {
  switch (operation) {
  case OPERATION_ADD: mpfi_add(out, a, b); break;
  case OPERATION_SUB: mpfi_sub(out, a, b); break;
  case OPERATION_MUL: interval_mul(out, a, b); break;
  case OPERATION_DIV: interval_div(out, a, b); break;
  case OPERATION_ADD_PRODUCT: interval_add_product(out, a, b); break;
  }
}

static void rational_operate(Operation operation, mpq_ptr out, mpq_srcptr a, mpq_srcptr b) {
  switch (operation) {
  case OPERATION_ADD: mpq_add(out, a, b); break;
  case OPERATION_SUB: mpq_sub(out, a, b); break;
  case OPERATION_MUL: mpq_mul(out, a, b); break;
  case OPERATION_DIV: mpq_div(out, a, b); break;
  case OPERATION_ADD_PRODUCT: rational_add_product(out, a, b); break;
  }
}

/* Out of line, so that hardware arithmetic pays nothing for the deadline. */
__attribute__((noinline)) static void operate(const Arithmetic *arithmetic, Scalar *out,
                                              const Scalar *a, const Scalar *b,
                                              Operation operation) {
  if (!in_time(arithmetic, out, a, b)) return;
  if (arithmetic->kind == ARITHMETIC_MPFR)
    interval_operate(operation, out->interval, a->interval, b->interval);
  else
    rational_operate(operation, out->rational, a->rational, b->rational);
}

void scalar_add(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    out->ball = ball_add(a->ball, b->ball);
  else
    operate(arithmetic, out, a, b, OPERATION_ADD);
}

void scalar_sub(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    out->ball = ball_add(a->ball, ball_negated(b->ball));
  else
    operate(arithmetic, out, a, b, OPERATION_SUB);
}

VECTOR_CLONES
void scalar_mul(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    out->ball = ball_mul(a->ball, b->ball);
  else
    operate(arithmetic, out, a, b, OPERATION_MUL);
}

VECTOR_CLONES
void scalar_div(const Arithmetic *arithmetic, Scalar *out, const Scalar *a, const Scalar *b) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    out->ball = ball_div(a->ball, b->ball);
  else
    operate(arithmetic, out, a, b, OPERATION_DIV);
}

VECTOR_CLONES
void scalar_add_product(const Arithmetic *arithmetic, Scalar *out, const Scalar *a,
                        const Scalar *b) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE)
    out->ball = ball_add(out->ball, ball_mul(a->ball, b->ball));
  else
    operate(arithmetic, out, a, b, OPERATION_ADD_PRODUCT);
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
