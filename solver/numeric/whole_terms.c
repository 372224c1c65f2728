#include "solver/numeric/whole_terms.h"

#include "compiler/real_view.h"

#include <stdlib.h>

enum { SPARE_BITS = 4096 };

mpz_t *integers_new(size_t count) {
  mpz_t *const integers = MEMORY_NEW(mpz_t, count);
  for (size_t i = 0; i < count; i++) mpz_init(integers[i]);
  return integers;
}

void integers_free(mpz_t *integers, size_t count) {
  for (size_t i = 0; i < count; i++) mpz_clear(integers[i]);
  free(integers);
}

bool common_denominator(mpz_ptr multiple, const Real *values, size_t count, size_t most_bits) {
  for (size_t i = 0; i < count; i++) {
    RationalView view;
    const mpz_srcptr denominator = mpq_denref(real_as_mpq(&view, values[i]));
    if (mpz_divisible_p(multiple, denominator)) continue;
    mpz_lcm(multiple, multiple, denominator);
    if (mpz_sizeinbase(multiple, 2) > most_bits) return false;
  }
  return true;
}

static size_t useful_bits(const Arithmetic *arithmetic, const Real *values, size_t count) {
  if (arithmetic->kind == ARITHMETIC_RATIONAL) return SIZE_MAX;
  size_t longest = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t bits = real_size_in_bits(values[i]);
    if (bits > longest) longest = bits;
  }
  return 2 * (longest + (size_t)arithmetic->precision) + SPARE_BITS;
}

WholeTerms whole_terms_new(const Arithmetic *arithmetic, const Real *values, size_t count) {
  WholeTerms terms = {arithmetic, count, integers_new(count), .unit = scalars_new(arithmetic, 1)};
  const size_t most_bits = useful_bits(arithmetic, values, count);
  mpq_t unit;
  mpq_init(unit);
  mpq_set_ui(unit, 1, 1);
  if (!common_denominator(mpq_denref(unit), values, count, most_bits)) {
    mpz_ui_pow_ui(mpq_denref(unit), 2, most_bits);
    terms.cut = scalars_new(arithmetic, 1);
  }
  mpz_init_set(terms.denominator, mpq_denref(unit));
  scalar_set_mpq(arithmetic, terms.unit, unit);
  mpq_clear(unit);
  if (terms.cut) {
    scalar_set_integer(arithmetic, terms.cut, (int64_t)count);
    scalar_mul(arithmetic, terms.cut, terms.cut, terms.unit);
  }
  for (size_t i = 0; i < count; i++) {
    RationalView view;
    const mpq_srcptr value = real_as_mpq(&view, values[i]);
    mpz_mul(terms.values[i], mpq_numref(value), terms.denominator);
    mpz_tdiv_q(terms.values[i], terms.values[i], mpq_denref(value));
  }
  return terms;
}

void whole_terms_free(WholeTerms *terms) {
  integers_free(terms->values, terms->count);
  mpz_clear(terms->denominator);
  scalars_free(terms->arithmetic, terms->unit, 1);
  scalars_free(terms->arithmetic, terms->cut, 1);
}

void whole_terms_round(const WholeTerms *terms, Scalar *out, mpz_srcptr sum) {
  scalar_set_mpz(terms->arithmetic, out, sum);
  scalar_mul(terms->arithmetic, out, out, terms->unit);
  if (terms->cut) scalar_add_error(terms->arithmetic, out, terms->cut);
}

void whole_terms_total(const WholeTerms *terms, Scalar *out) {
  mpz_t sum;
  mpz_init(sum);
  for (size_t i = 0; i < terms->count; i++) mpz_add(sum, sum, terms->values[i]);
  whole_terms_round(terms, out, sum);
  mpz_clear(sum);
}
