#include "solver/numeric/scalar.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

enum { REGISTERS = 4, STEPS = 14 };

/* Runs the same random program, cancellations and wide exponents included, in any arithmetic. */
static Real run_program(Accuracy accuracy, uint64_t seed, bool positive) {
  Arena *const arena = test_arena();
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  Random random = {seed};
  Scalar *const r = scalars_new(&arithmetic, REGISTERS + 1);
  for (int i = 0; i < REGISTERS; i++) {
    scalar_set_fraction(&arithmetic, &r[i], (int64_t)(random_bits(&random) >> 1) | 1,
                        random_between(&random, 1, 999));
    if (random_bits(&random) % 2)
      scalar_set_fraction(&arithmetic, &r[i], 3, random_between(&random, 1, 999));
    scalar_power(&arithmetic, &r[i], &r[i], (uint64_t)random_between(&random, 1, 30));
  }
  const Scalar *const divisor = &r[REGISTERS];
  scalar_set(&arithmetic, &r[REGISTERS], &r[0]);
  for (int step = 0; step < STEPS; step++) {
    Scalar *const out = &r[random_between(&random, 0, REGISTERS - 1)];
    const Scalar *const a = &r[random_between(&random, 0, REGISTERS)];
    const Scalar *const b = &r[random_between(&random, 0, REGISTERS)];
    switch (random_between(&random, positive, 5)) {
    case 0: scalar_sub(&arithmetic, out, a, b); break;
    case 1: scalar_add(&arithmetic, out, a, b); break;
    case 2: scalar_mul(&arithmetic, out, a, b); break;
    case 3: scalar_div(&arithmetic, out, a, divisor); break;
    case 4: scalar_add_product(&arithmetic, out, a, b); break;
    default: scalar_dot(&arithmetic, out, r, 1, divisor, 0, 2);
    }
  }
  const Real result = scalar_to_real(&arithmetic, arena, &r[0]);
  scalars_free(&arithmetic, r, REGISTERS + 1);
  return result;
}

Test(scalar, every_arithmetic_encloses_the_rational_result) {
  static const long BITS[] = {35, 56, 200};
  for (uint64_t seed = 0; seed < 600; seed++) {
    const bool positive = seed % 2;
    const Real truth = run_program((Accuracy){35, true}, seed, positive);
    for (size_t i = 0; i < COUNT_OF(BITS); i++) {
      const Real result = run_program((Accuracy){BITS[i]}, seed, positive);
      cr_assert(real_is_bounded(result) && real_equal(result, truth) != TRUTH_FALSE, "seed %d",
                (int)seed);
      if (positive) cr_assert_geq(real_accuracy(result), BITS[i]);
    }
  }
}
