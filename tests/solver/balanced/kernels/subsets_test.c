/* The tuned subset kernel against the general one, at every width that this machine runs. */
#include "solver/balanced/subsets/general.h"
#include "solver/balanced/subsets/tuned.h"
#include "tests/solver/balanced/kernels/reference.h"

#include <criterion/criterion.h>

TestSuite(subsets, .init = real_prepare_thread);

enum { BITS = 35, REFERENCE_BITS = 56 };

/* False if doubles fell short, which they must do alike at every width. */
static bool check_tuned(const Case *given, const SubsetCluster *cluster, KernelResult reference,
                        Arena *arena) {
  KernelRequest request = request_all(BITS, 1);
  if (!subsets_suit_doubles(cluster, &request)) return false;
  KernelResult portable, other;
  const bool solved = subsets_solve_tuned(cluster, &request, VECTOR_PORTABLE, arena, &portable);
  if (solved) check_encloses(given, portable, reference, BITS);
  for (VectorLevel level = VECTOR_PORTABLE; level <= vector_level_best(); level++) {
    request.threads = 2 + (int)level;
    cr_assert_eq(subsets_solve_tuned(cluster, &request, level, arena, &other), solved);
    if (solved) check_identical(given, portable, other);
  }
  return solved;
}

Test(subsets, tuned_encloses_exact_rationals) {
  Random random = {11};
  for (int round = 0; round < 2 * NUMBERS_EXTREME; round++) {
    Arena arena = {0};
    const Case given =
        case_random(&random, &arena, SHAPE_GRAPH, (Numbers)(round % NUMBERS_EXTREME), 6, 6);
    const KernelResult reference = reference_exact(&given, &arena);
    for (SubsetSide side = SUBSETS_OF_SERVERS; side <= SUBSETS_OF_CLASSES; side++) {
      const SubsetCluster cluster = case_subsets(&given, side, &arena);
      cr_assert(check_tuned(&given, &cluster, reference, &arena), "round %d", round);
    }
    arena_free(&arena);
  }
}

Test(subsets, tuned_encloses_general) {
  Random random = {12};
  for (int round = 0; round < 12 * NUMBERS_COUNT; round++) {
    Arena arena = {0};
    const Numbers numbers = (Numbers)(round % NUMBERS_COUNT);
    const SubsetSide side = (SubsetSide)(round / NUMBERS_COUNT % 2);
    const int few = random_between(&random, 6, numbers == NUMBERS_EXTREME ? 8 : 13);
    const int many = random_between(&random, 1, round % 5 ? 30 : 600);
    const Case given = side == SUBSETS_OF_SERVERS
                           ? case_random(&random, &arena, SHAPE_GRAPH, numbers, few, many)
                           : case_random(&random, &arena, SHAPE_GRAPH, numbers, many, few);
    const SubsetCluster cluster = case_subsets(&given, side, &arena);
    const KernelRequest finer = request_all(REFERENCE_BITS, 1), request = request_all(BITS, 1);
    const KernelResult reference = subsets_solve_general(&cluster, &finer, &arena);
    if (!check_tuned(&given, &cluster, reference, &arena)) {
      cr_assert(numbers == NUMBERS_EXTREME || numbers == NUMBERS_SATURATED, "round %d", round);
      check_encloses(&given, subsets_solve(&cluster, &request, &arena), reference, BITS);
    }
    arena_free(&arena);
  }
}

/* Large enough for several tasks and threads. The interval kernel gives the reference. */
Test(subsets, tuned_encloses_a_ring_of_twenty) {
  static const Numbers KINDS[] = {NUMBERS_PLAIN, NUMBERS_LONG, NUMBERS_LIGHT};
  Random random = {13};
  for (size_t round = 0; round < COUNT_OF(KINDS); round++) {
    Arena arena = {0};
    const Case given = case_random(&random, &arena, SHAPE_RING, KINDS[round], 20, 20);
    const IntervalCluster ring = case_intervals(&given);
    const KernelRequest finer = request_all(REFERENCE_BITS, 1);
    const KernelResult reference = intervals_solve(&ring, &finer, &arena);
    for (SubsetSide side = SUBSETS_OF_SERVERS; side <= SUBSETS_OF_CLASSES; side++) {
      const SubsetCluster cluster = case_subsets(&given, side, &arena);
      cr_assert(check_tuned(&given, &cluster, reference, &arena), "round %zu", round);
    }
    arena_free(&arena);
  }
}

/* Each server has a class of its own, so the busy probabilities are the loads. */
static Case separate_queues(Arena *arena, int servers, Real load, int loaded) {
  Case made = {SHAPE_GRAPH, (size_t)servers, (size_t)servers};
  made.rates = ARENA_NEW(arena, Real, made.server_count);
  made.traffics = ARENA_NEW(arena, Real, made.class_count);
  made.uses = ARENA_NEW(arena, bool, made.server_count *made.class_count);
  for (int k = 0; k < servers; k++) {
    made.rates[k] = real_integer(1);
    made.traffics[k] = k < loaded ? load : real_fraction(1, 2);
    made.uses[k * servers + k] = true;
  }
  return made;
}

static Real nearly_one(Arena *arena, int nines) {
  return real_sub((Calculator){arena, 64}, real_integer(1), power_of_ten(arena, -nines));
}

Test(subsets, takes_more_limbs_for_one_tight_set) {
  Arena arena = {0};
  const Case given = separate_queues(&arena, 7, nearly_one(&arena, 100), 1);
  const SubsetCluster cluster = case_subsets(&given, SUBSETS_OF_SERVERS, &arena);
  cr_assert(check_tuned(&given, &cluster, reference_exact(&given, &arena), &arena));
  arena_free(&arena);
}

Test(subsets, falls_back_on_overflow_within_the_limit) {
  Arena arena = {0};
  const Case given = separate_queues(&arena, 7, nearly_one(&arena, 50), 7);
  const SubsetCluster cluster = case_subsets(&given, SUBSETS_OF_SERVERS, &arena);
  const KernelResult reference = reference_exact(&given, &arena);
  KernelRequest request = request_all(BITS, 1);
  cr_assert(subsets_suit_doubles(&cluster, &request));
  cr_assert_not(check_tuned(&given, &cluster, reference, &arena));
  check_encloses(&given, subsets_solve(&cluster, &request, &arena), reference, BITS);
  request.limit = subsets_cost(&cluster, &request);
  cr_assert_eq(subsets_solve(&cluster, &request, &arena).z.form, REAL_UNKNOWN);
  arena_free(&arena);
}

Test(subsets, gives_only_what_is_wanted) {
  Random random = {14};
  Arena arena = {0};
  const Case given = case_random(&random, &arena, SHAPE_GRAPH, NUMBERS_LIGHT, 6, 6);
  const KernelResult reference = reference_exact(&given, &arena);
  for (int choice = 0; choice < 16; choice++) {
    const SubsetCluster cluster = case_subsets(&given, (SubsetSide)(choice >> 2 & 1), &arena);
    const KernelRequest request = {{choice & 8 ? BITS : 100}, choice & 1, choice & 2, 1};
    const KernelResult result = subsets_solve(&cluster, &request, &arena);
    cr_assert_eq(result.jobs_per_traffic != NULL, request.wants_classes);
    cr_assert_eq(result.busy != NULL, request.wants_servers);
    check_encloses(&given, result, reference, request.accuracy.bits);
  }
  arena_free(&arena);
}
