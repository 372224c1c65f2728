/* Exact numbers as integers over one denominator, so that their sums are quick and lose nothing. */
#pragma once

#include "solver/numeric/scalar.h"

typedef struct {
  const Arithmetic *arithmetic;
  size_t count;
  mpz_t *values;
  mpz_t denominator;
  Scalar *unit; /* 1 / denominator */
  /* NULL, unless the common denominator is thousands of bits past any use to a rounding arithmetic.
   * Then the values are cut short there, and this bounds the error of a sum of them. */
  Scalar *cut;
} WholeTerms;

WholeTerms whole_terms_new(const Arithmetic *arithmetic, const Real *values, size_t count);
void whole_terms_free(WholeTerms *terms);
/* out = sum / denominator, for a sum in which each term counts once at most. */
void whole_terms_round(const WholeTerms *terms, Scalar *out, mpz_srcptr sum);
void whole_terms_total(const WholeTerms *terms, Scalar *out);

/* Makes `multiple` a multiple of each denominator. False as soon as it passes `most_bits`. */
bool common_denominator(mpz_ptr multiple, const Real *values, size_t count, size_t most_bits);

/* All zero. */
mpz_t *integers_new(size_t count);
void integers_free(mpz_t *integers, size_t count);
