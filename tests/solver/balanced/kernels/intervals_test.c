/* The tuned interval kernel against the general one, at every width that this machine runs. */
#include "solver/balanced/intervals/general.h"
#include "solver/balanced/intervals/tuned.h"
#include "tests/solver/balanced/kernels/reference.h"

#include <criterion/criterion.h>

TestSuite(intervals, .init = real_prepare_thread);

enum { BITS = 35, REFERENCE_BITS = 56 };

/* False if doubles fell short, which they must do alike at every width. */
static bool check_tuned(const Case *given, KernelResult reference, Arena *arena) {
  const IntervalCluster cluster = case_intervals(given);
  KernelRequest request = request_all(BITS, 1);
  if (!intervals_suit_doubles(&cluster, &request)) return false;
  KernelResult portable, other;
  const bool solved = intervals_solve_tuned(&cluster, &request, VECTOR_PORTABLE, arena, &portable);
  if (solved) check_encloses(given, portable, reference, BITS);
  for (VectorLevel level = VECTOR_PORTABLE; level <= vector_level_best(); level++) {
    request.threads = 2 + (int)level;
    cr_assert_eq(intervals_solve_tuned(&cluster, &request, level, arena, &other), solved);
    if (solved) check_identical(given, portable, other);
  }
  return solved;
}

static KernelResult solve_general(const Case *given, long bits, Arena *arena) {
  const IntervalCluster cluster = case_intervals(given);
  const KernelRequest request = request_all(bits, 1);
  return intervals_solve_general(&cluster, &request, arena);
}

Test(intervals, tuned_encloses_exact_rationals) {
  Random random = {21};
  for (int round = 0; round < 8; round++) {
    Arena arena = {0};
    const Case given = case_random(&random, &arena, round % 2 ? SHAPE_RING : SHAPE_LINE,
                                   round < 4 ? NUMBERS_PLAIN : NUMBERS_LIGHT, 10 + round / 2, 15);
    cr_assert(check_tuned(&given, solve_general(&given, 0, &arena), &arena), "round %d", round);
    arena_free(&arena);
  }
}

/* The sizes lie about the edges of one, two and three tiles. */
Test(intervals, tuned_encloses_general) {
  static const int SIZES[] = {10, 29, 30, 31, 32, 33, 34, 62, 63, 64, 65, 97, 47};
  Random random = {22};
  for (size_t round = 0; round < 8 * COUNT_OF(SIZES); round++) {
    Arena arena = {0};
    const Numbers numbers = (Numbers)(round / 2 % NUMBERS_COUNT);
    const int servers = numbers == NUMBERS_EXTREME ? 12 : SIZES[round % COUNT_OF(SIZES)];
    const Case given = case_random(&random, &arena, round % 2 ? SHAPE_RING : SHAPE_LINE, numbers,
                                   servers, random_between(&random, 1, 3 * servers));
    const KernelResult reference = solve_general(&given, REFERENCE_BITS, &arena);
    if (!check_tuned(&given, reference, &arena)) {
      cr_assert(numbers == NUMBERS_EXTREME || numbers == NUMBERS_SATURATED, "round %zu", round);
      const IntervalCluster cluster = case_intervals(&given);
      const KernelRequest request = request_all(BITS, 1);
      check_encloses(&given, intervals_solve(&cluster, &request, &arena), reference, BITS);
    }
    arena_free(&arena);
  }
}

Test(intervals, tuned_encloses_general_over_many_tiles) {
  Random random = {23};
  Arena arena = {0};
  const Case line = case_random(&random, &arena, SHAPE_LINE, NUMBERS_LIGHT, 260, 400);
  cr_assert(check_tuned(&line, solve_general(&line, REFERENCE_BITS, &arena), &arena));
  const Case ring = case_random(&random, &arena, SHAPE_RING, NUMBERS_UNEVEN, 170, 300);
  cr_assert(check_tuned(&ring, solve_general(&ring, REFERENCE_BITS, &arena), &arena));
  arena_free(&arena);
}

/* Servers of rate 1, and classes of one traffic. */
static Case even_case(Arena *arena, Shape shape, size_t servers, size_t classes, Real traffic) {
  const Case made = {shape,
                     servers,
                     classes,
                     ARENA_NEW(arena, Real, servers),
                     ARENA_NEW(arena, Real, classes),
                     ARENA_NEW(arena, Arc, classes)};
  for (size_t k = 0; k < servers; k++) made.rates[k] = real_integer(1);
  for (size_t i = 0; i < classes; i++) made.traffics[i] = traffic;
  return made;
}

/* With short classes the far tiles are dyads. One long class spoils those about its ends, and a
 * faint one only in their ninth digit. */
Test(intervals, tuned_encloses_general_with_dyads) {
  static const struct {
    Shape shape;
    int load, reach;
    int64_t long_class; /* 1 / its traffic; 0 for none */
  } CASES[] = {{SHAPE_LINE, 70, 6, 0}, {SHAPE_RING, 60, 2, 0},       {SHAPE_LINE, 1, 4, 0},
               {SHAPE_RING, 1, 3, 0},  {SHAPE_LINE, 50, 2, 1000000}, {SHAPE_RING, 50, 2, 2}};
  Random random = {26};
  for (size_t round = 0; round < COUNT_OF(CASES); round++) {
    Arena arena = {0};
    const int servers = CASES[round].shape == SHAPE_LINE ? 270 : 170;
    const Case given = even_case(&arena, CASES[round].shape, servers, servers + 1, real_integer(0));
    for (int k = 0; k < servers; k++) {
      const int rate = random_between(&random, 8, 16);
      const int length = random_between(&random, 1, 1 + CASES[round].reach);
      const bool fits = given.shape == SHAPE_RING || k + length <= servers;
      given.rates[k] = real_integer(rate);
      given.traffics[k] = real_fraction((int64_t)rate * CASES[round].load, 100);
      given.arcs[k] = (Arc){k, fits ? length : 1};
    }
    given.arcs[servers] = (Arc){40, servers - 55};
    if (CASES[round].long_class)
      given.traffics[servers] = real_fraction(1, CASES[round].long_class);
    cr_assert(check_tuned(&given, solve_general(&given, REFERENCE_BITS, &arena), &arena),
              "round %zu", round);
    arena_free(&arena);
  }
}

/* Pairs of servers, each pair with one class, are separate M/M/1 queues. */
Test(intervals, holds_a_z_far_beyond_doubles) {
  enum { SERVERS = 1000, PAIRS = SERVERS / 2, NINES = 40 };
  for (Shape shape = SHAPE_LINE; shape <= SHAPE_RING; shape++) {
    Arena arena = {0};
    const Calculator exact = {&arena, 64};
    const Real load = real_sub(exact, real_integer(1), power_of_ten(&arena, -NINES));
    const Case given = even_case(&arena, shape, SERVERS, PAIRS, real_add(exact, load, load));
    const KernelResult reference = {power_of_ten(&arena, NINES * PAIRS),
                                    ARENA_NEW(&arena, Real, PAIRS),
                                    ARENA_NEW(&arena, Real, SERVERS)};
    for (size_t i = 0; i < PAIRS; i++) {
      given.arcs[i] = (Arc){2 * i + (shape == SHAPE_RING), 2};
      reference.jobs_per_traffic[i] = real_div(exact, power_of_ten(&arena, NINES), real_integer(2));
      reference.busy[2 * i] = reference.busy[2 * i + 1] = load;
    }
    cr_assert(check_tuned(&given, reference, &arena));
    arena_free(&arena);
  }
}

/* Z grows only in the arcs about the centre, so no one scaling of the servers would hold it. */
Test(intervals, holds_a_deeply_nested_family) {
  enum { LEVELS = 130 };
  Arena arena = {0};
  const Case given = even_case(&arena, SHAPE_LINE, 2 * (size_t)LEVELS, LEVELS, real_integer(2));
  given.traffics[0] = real_fraction(1999, 1000);
  for (size_t i = 0; i < LEVELS; i++) given.arcs[i] = (Arc){LEVELS - 1 - i, 2 * i + 2};
  const KernelResult reference = solve_general(&given, REFERENCE_BITS, &arena);
  cr_assert_eq(real_less(power_of_ten(&arena, 350), reference.z), TRUTH_TRUE);
  cr_assert(check_tuned(&given, reference, &arena));
  arena_free(&arena);
}

Test(intervals, takes_more_limbs_for_one_tight_arc) {
  Random random = {24};
  Arena arena = {0};
  const Calculator exact = {&arena, 64};
  const Case given = case_random(&random, &arena, SHAPE_RING, NUMBERS_PLAIN, 40, 40);
  given.arcs[7] = (Arc){7, 1};
  given.traffics[7] = real_sub(exact, given.rates[7], power_of_ten(&arena, -60));
  cr_assert(check_tuned(&given, solve_general(&given, REFERENCE_BITS, &arena), &arena));
  arena_free(&arena);
}

Test(intervals, falls_back_within_the_limit) {
  Arena arena = {0};
  const Real traffic =
      real_sub((Calculator){&arena, 64}, real_integer(2), power_of_ten(&arena, -40));
  const Case given = even_case(&arena, SHAPE_LINE, 60, 30, traffic);
  for (size_t i = 0; i < given.class_count; i++) given.arcs[i] = (Arc){29 - i, 2 * i + 2};
  const IntervalCluster cluster = case_intervals(&given);
  const KernelResult reference = solve_general(&given, 150, &arena);
  KernelRequest request = request_all(BITS, 1);
  cr_assert(intervals_suit_doubles(&cluster, &request));
  cr_assert_not(check_tuned(&given, reference, &arena));
  check_encloses(&given, intervals_solve(&cluster, &request, &arena), reference, BITS);
  request.limit = intervals_cost(&cluster, &request);
  cr_assert_eq(intervals_solve(&cluster, &request, &arena).z.form, REAL_UNKNOWN);
  arena_free(&arena);
}

Test(intervals, gives_only_what_is_wanted) {
  Random random = {25};
  Arena arena = {0};
  const Case given = case_random(&random, &arena, SHAPE_RING, NUMBERS_LIGHT, 11, 12);
  const IntervalCluster cluster = case_intervals(&given);
  const KernelResult reference = solve_general(&given, 0, &arena);
  for (int choice = 0; choice < 8; choice++) {
    const KernelRequest request = {{choice & 4 ? BITS : 100}, choice & 1, choice & 2, 1};
    const KernelResult result = intervals_solve(&cluster, &request, &arena);
    cr_assert_eq(result.jobs_per_traffic != NULL, request.wants_classes);
    cr_assert_eq(result.busy != NULL, request.wants_servers);
    check_encloses(&given, result, reference, request.accuracy.bits);
  }
  arena_free(&arena);
}
