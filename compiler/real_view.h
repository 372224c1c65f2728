/* Reals seen as GMP and MPFI numbers without copying. A view must outlast its use. */
#pragma once

#include "compiler/real.h"

typedef struct {
  mpq_t value;
  mp_limb_t limbs[2];
} RationalView;

/* Of an exact number. */
static inline mpq_srcptr real_as_mpq(RationalView *view, Real x) {
  if (x.form == REAL_RATIONAL) return x.rational;
  const int64_t numerator = x.fraction.numerator;
  view->limbs[0] = (mp_limb_t)(numerator < 0 ? -numerator : numerator);
  view->limbs[1] = (mp_limb_t)x.fraction.denominator;
  mpz_roinit_n(mpq_numref(view->value), &view->limbs[0], numerator < 0 ? -1 : 1);
  mpz_roinit_n(mpq_denref(view->value), &view->limbs[1], 1);
  return view->value;
}

typedef struct {
  mpfi_t value;
  mp_limb_t limbs[2];
} IntervalView;

/* Of a number that is not exact. */
mpfi_srcptr real_as_mpfi(IntervalView *view, Real x);
