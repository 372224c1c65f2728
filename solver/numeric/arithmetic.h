/* Which arithmetic a requested accuracy takes, and what it costs. */
#pragma once

#include "compiler/real.h"
#include "solver/numeric/deadline.h"

typedef struct {
  long bits;          /* aim for a relative error of at most 2^-bits */
  bool rational;      /* give exact answers, where they are rational */
  Deadline *deadline; /* or NULL; an accuracy derived from this one keeps it */
} Accuracy;

typedef enum {
  ARITHMETIC_HARDWARE, /* pairs of doubles with a wide exponent: about 100 bits, no overflow */
  ARITHMETIC_MPFR,
  ARITHMETIC_RATIONAL,
} ArithmeticKind;

typedef struct {
  ArithmeticKind kind;
  long bits;             /* the accuracy aimed at */
  mpfr_prec_t precision; /* of MPFR numbers, and of Reals made from any kind */
  Deadline *deadline;
} Arithmetic;

Arithmetic arithmetic_for(Accuracy accuracy);

/* "double", "mpfr-BITS" or "rational". */
const char *arithmetic_name(Arena *arena, const Arithmetic *arithmetic);

static inline Calculator arithmetic_calculator(const Arithmetic *arithmetic, Arena *arena) {
  return (Calculator){arena, arithmetic->precision};
}

/* One multiplication and addition, and one stored Scalar. `rational_bits` is the expected size of
 * the numbers, were they rational. */
double arithmetic_seconds(const Arithmetic *arithmetic, double rational_bits);
double arithmetic_bytes(const Arithmetic *arithmetic, double rational_bits);
