/* The general kernels, in each arithmetic, against solutions that share no code with them. */
#include "solver/balanced/intervals/general.h"
#include "solver/balanced/subsets/general.h"
#include "solver/balanced/subsets/sweeps.h"
#include "tests/solver/balanced/kernels/reference.h"

#include <criterion/criterion.h>

TestSuite(general, .init = real_prepare_thread);

enum { MOST_METHODS = 3 };

static size_t solve_every_way(const Case *given, KernelRequest request, Arena *arena,
                              KernelResult results[MOST_METHODS]) {
  const SubsetCluster servers = case_subsets(given, SUBSETS_OF_SERVERS, arena);
  const SubsetCluster classes = case_subsets(given, SUBSETS_OF_CLASSES, arena);
  const IntervalCluster intervals = case_intervals(given);
  results[0] = subsets_solve_general(&servers, &request, arena);
  results[1] = subsets_solve_general(&classes, &request, arena);
  if (given->shape == SHAPE_GRAPH) return 2;
  results[2] = intervals_solve_general(&intervals, &request, arena);
  return MOST_METHODS;
}

Test(general, encloses_the_published_recursion) {
  static const long BITS[] = {0, 35, 56, 200};
  Random random = {1};
  for (int round = 0; round < 8 * 3 * NUMBERS_COUNT; round++) {
    Arena arena = {0};
    const Numbers numbers = (Numbers)(round % NUMBERS_COUNT);
    const int most = numbers == NUMBERS_EXTREME ? 4 : 6;
    const Case given =
        case_random(&random, &arena, (Shape)(round % 3), numbers, random_between(&random, 1, most),
                    random_between(&random, 0, most));
    const KernelResult reference = reference_exact(&given, &arena);
    for (size_t b = 0; b < COUNT_OF(BITS); b++) {
      KernelResult results[MOST_METHODS];
      const size_t count = solve_every_way(&given, request_all(BITS[b], 1), &arena, results);
      for (size_t m = 0; m < count; m++) check_encloses(&given, results[m], reference, BITS[b]);
    }
    arena_free(&arena);
  }
}

static void check_near(double value, double expected) {
  cr_assert(fabs(value - expected) <= 1e-11 * expected, "%.15g, not %.15g", value, expected);
}

Test(general, agrees_with_a_sum_over_states) {
  Random random = {2};
  for (int round = 0; round < 9; round++) {
    Arena arena = {0};
    const Case given = case_random(&random, &arena, (Shape)(round % 3), NUMBERS_PLAIN,
                                   random_between(&random, 2, STATE_MOST_SERVERS), STATE_CLASSES);
    for (size_t i = 0; i < STATE_CLASSES; i++)
      given.traffics[i] = real_div((Calculator){&arena, 64}, given.traffics[i], real_integer(3));
    const StateSums sums = reference_states(&given, 30);
    KernelResult results[MOST_METHODS];
    const size_t count = solve_every_way(&given, request_all(45, 1), &arena, results);
    for (size_t m = 0; m < count; m++) {
      check_near(real_to_double(results[m].z), sums.z);
      for (size_t i = 0; i < STATE_CLASSES; i++)
        check_near(real_to_double(results[m].jobs_per_traffic[i]) *
                       real_to_double(given.traffics[i]),
                   sums.jobs[i]);
      for (size_t k = 0; k < given.server_count; k++)
        check_near(real_to_double(results[m].busy[k]), sums.busy[k]);
    }
    arena_free(&arena);
  }
}

Test(general, threads_change_nothing) {
  Random random = {3};
  Arena arena = {0};
  const Case small = case_random(&random, &arena, SHAPE_RING, NUMBERS_FRACTIONS, 12, 12);
  KernelResult alone[MOST_METHODS], together[MOST_METHODS];
  solve_every_way(&small, request_all(70, 1), &arena, alone);
  solve_every_way(&small, request_all(70, 3), &arena, together);
  for (size_t m = 0; m < MOST_METHODS; m++) check_identical(&small, alone[m], together[m]);

  const Case large = case_random(&random, &arena, SHAPE_RING, NUMBERS_PLAIN, 70, 100);
  const IntervalCluster ring = case_intervals(&large);
  const KernelRequest one = request_all(70, 1), three = request_all(70, 3);
  check_identical(&large, intervals_solve_general(&ring, &one, &arena),
                  intervals_solve_general(&ring, &three, &arena));
  arena_free(&arena);
}

Test(general, sums_terms_whose_common_denominator_is_vast) {
  enum { TERMS = 6000, SIZE = 2 };
  Arena arena = {0};
  SubsetTerm *const terms = ARENA_NEW(&arena, SubsetTerm, TERMS);
  for (int t = 0; t < TERMS; t++)
    terms[t] = (SubsetTerm){1 + (Subset)t % 3, real_fraction(1, t + 1)};
  const Arithmetic arithmetic = arithmetic_for((Accuracy){.bits = 200});
  Scalar *const table = scalars_new(&arithmetic, 1 << SIZE);
  subsets_exact_sums(&(SubsetSpace){&arithmetic, SIZE, 1}, terms, TERMS, TERMS_MEETING, table);
  for (Subset set = 1; set < 1 << SIZE; set++) {
    Real sum = real_integer(0);
    for (int t = 0; t < TERMS; t++)
      if (terms[t].members & set) sum = real_add((Calculator){&arena, 64}, sum, terms[t].value);
    check_encloses(&(Case){0}, (KernelResult){scalar_to_real(&arithmetic, &arena, &table[set])},
                   (KernelResult){sum}, 200);
  }
  scalars_free(&arithmetic, table, 1 << SIZE);
  arena_free(&arena);
}
