#include "solver/numeric/arithmetic.h"

#include "solver/numeric/scalar.h"

#include <math.h>

enum {
  MOST_HARDWARE_BITS = 56,
  GUARD_BITS = 56, /* far more than the roundings of any positive recursion can use up */
};

Arithmetic arithmetic_for(Accuracy accuracy) {
  const long limbs = (accuracy.bits + GUARD_BITS) / GMP_NUMB_BITS + 1;
  /* MPFR's quickest paths are for precisions just short of whole limbs. */
  Arithmetic arithmetic = {ARITHMETIC_MPFR, accuracy.bits, limbs * GMP_NUMB_BITS - 1,
                           accuracy.deadline};
  if (accuracy.bits <= MOST_HARDWARE_BITS) arithmetic.kind = ARITHMETIC_HARDWARE;
  if (accuracy.rational) arithmetic.kind = ARITHMETIC_RATIONAL;
  return arithmetic;
}

const char *arithmetic_name(Arena *arena, const Arithmetic *arithmetic) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE) return "double";
  if (arithmetic->kind == ARITHMETIC_RATIONAL) return "rational";
  return arena_printf(arena, "mpfr-%ld", (long)arithmetic->precision);
}

double arithmetic_seconds(const Arithmetic *arithmetic, double rational_bits) {
  if (arithmetic->kind == ARITHMETIC_HARDWARE) return 1.2e-8;
  if (arithmetic->kind == ARITHMETIC_MPFR)
    return 7e-8 + 4e-9 * pow((double)arithmetic->precision / GMP_NUMB_BITS, 1.6);
  /* The greatest common divisors dominate. */
  return 2e-7 + 1.5e-7 * pow(rational_bits / GMP_NUMB_BITS, 1.35);
}

double arithmetic_bytes(const Arithmetic *arithmetic, double rational_bits) {
  const double block_overhead = 32;
  if (arithmetic->kind == ARITHMETIC_HARDWARE) return sizeof(Scalar);
  if (arithmetic->kind == ARITHMETIC_RATIONAL)
    return sizeof(Scalar) + 2 * block_overhead + rational_bits / 4;
  return sizeof(Scalar) + sizeof(mpfi_t) + 2 * block_overhead + (double)arithmetic->precision / 4;
}
