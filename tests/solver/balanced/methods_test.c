/* Every method that applies to a random cluster, in every arithmetic, against two references. */
#include "solver/balanced/plan.h"

#include "compiler/real_text.h"
#include "tests/solver/balanced/reference.h"
#include "tests/support/random_cluster.h"

#include <criterion/criterion.h>

TestSuite(methods, .init = real_prepare_thread);

static const Accuracy ACCURACIES[] = {{36}, {170}, {36, true}};

/* NULL if the method does not apply, or would be slow. */
static const Answer *answers_by(MethodId method, const Model *model, const Question *questions,
                                size_t count, Accuracy accuracy, Arena *arena) {
  const Problem problem = {
      model, questions, count, .accuracy = accuracy, .limit = {0.02, 1e9}, .threads = 1};
  const Plan plan = balanced_plan(&problem, method, arena);
  if (plan.refusal || !cost_fits(plan.cost, problem.limit)) return NULL;
  Solution solution = {ARENA_NEW(arena, Answer, count)};
  balanced_solve(&problem, &plan, arena, &solution);
  return solution.answers;
}

static void assert_encloses(Answer answer, Real truth, Accuracy accuracy, const char *label,
                            Arena *arena) {
  cr_assert_eq(answer.status, ANSWER_GIVEN, "%s", label);
  const bool holds = real_equal(answer.value, truth) != TRUTH_FALSE;
  const bool sharp = accuracy.rational ? real_is_exact(answer.value)
                                       : real_accuracy(answer.value) >= (double)accuracy.bits;
  if (!holds || !sharp)
    cr_assert_fail("%s: %s to %.0f bits, not %s", label, real_brief(arena, answer.value),
                   real_accuracy(answer.value), real_brief(arena, truth));
}

/* Asks everything at once, then a few questions alone, which may take other paths. */
static bool check_method(MethodId method, const Model *model, const Reference *reference, int seed,
                         Arena *arena) {
  Random random = {(uint64_t)seed};
  bool applied = false;
  for (size_t round = 0; round < COUNT_OF(ACCURACIES) + 9; round++) {
    const Accuracy accuracy = ACCURACIES[round % COUNT_OF(ACCURACIES)];
    const size_t total = reference->questions.count,
                 count = round < COUNT_OF(ACCURACIES) ? total : 1;
    const size_t first = count == total ? 0 : random_bits(&random) % total;
    const Answer *const answers =
        answers_by(method, model, reference->questions.items + first, count, accuracy, arena);
    for (size_t i = 0; answers && i < count; i++) {
      const Question *const question = &reference->questions.items[first + i];
      assert_encloses(answers[i], reference->values.items[first + i], accuracy,
                      arena_printf(arena, "seed %d, method %d, round %zu, part %d[%zu], metric %d",
                                   seed, method, round, question->part.kind, question->part.index,
                                   question->metric),
                      arena);
      applied |= question->metric == METRIC_JOBS;
    }
  }
  return applied;
}

static void check_clusters(Real load, int count, int most_servers, int *uses) {
  for (int seed = 0; seed < count; seed++) {
    Arena arena = {0};
    Random random = {(uint64_t)seed};
    Model model = random_cluster(&random, (Family)(seed % FAMILY_COUNT), most_servers, &arena);
    scale_to_load(&model, load, &arena);
    const Reference reference = reference_means(&model.cluster, &arena);
    for (MethodId method = 0; method <= METHOD_ANY; method++)
      uses[method] += check_method(method, &model, &reference, seed, &arena);
    arena_free(&arena);
  }
}

Test(methods, enclose_the_exact_means) {
  int uses[METHOD_ANY + 1] = {0};
  check_clusters(real_fraction(4, 5), 280, 7, uses);
  for (MethodId method = 0; method <= METHOD_ANY; method++)
    if (method != METHOD_SINGLE_QUEUE)
      cr_expect_geq(uses[method], 10, "method %d ran %d times", method, uses[method]);
}

static void check_extreme_load(int64_t offset, int64_t sign, int64_t exponent) {
  Arena arena = {0};
  const Calculator exact = exact_calculator(&arena);
  const Real small =
      real_mul(exact, real_integer(sign), real_power(exact, real_integer(10), exponent));
  int uses[METHOD_ANY + 1] = {0};
  check_clusters(real_add(exact, real_integer(offset), small), 70, 5, uses);
  cr_assert_eq(uses[METHOD_ANY], 70);
  arena_free(&arena);
}

Test(methods, keep_every_digit_near_saturation) {
  check_extreme_load(1, -1, -40);
  check_extreme_load(1, -1, -7);
}

Test(methods, keep_every_digit_of_a_tiny_utilisation) {
  check_extreme_load(0, 1, -40);
}

Test(methods, agree_with_each_other_on_larger_clusters) {
  int pairs = 0;
  for (uint64_t seed = 0; seed < 70; seed++) {
    Arena arena = {0};
    Random random = {seed};
    Model model = random_cluster(&random, (Family)(seed % FAMILY_COUNT), 13, &arena);
    scale_to_load(&model, real_fraction(99, 100), &arena);
    LIST_OF(Question) questions = {0};
    for (size_t i = 0; i < model.cluster.class_count; i++)
      LIST_PUSH(&arena, questions, (Question){{PART_CLASS, i}, METRIC_RESPONSE});
    for (size_t i = 0; i < model.cluster.server_count; i++)
      LIST_PUSH(&arena, questions, (Question){{PART_SERVER, i}, METRIC_UTILIZATION});
    const Answer *first = NULL;
    for (MethodId method = 0; method < METHOD_ANY; method++) {
      const Answer *const answers =
          answers_by(method, &model, questions.items, questions.count, ACCURACIES[0], &arena);
      for (size_t i = 0; answers && first && i < questions.count; i++)
        assert_encloses(answers[i], first[i].value, ACCURACIES[0],
                        arena_printf(&arena, "seed %d, method %d", (int)seed, method), &arena);
      pairs += answers && first;
      if (!first) first = answers;
    }
    arena_free(&arena);
  }
  cr_assert_geq(pairs, 150);
}

/* The definition: the weight of x jobs is the sum of traffic(i) weight(x - e_i), over the total
 * rate of the servers that they use. States of over MOST_JOBS of a class are left out. */
enum { MOST_JOBS = 24, MOST_CLASSES = 4 };

static void sum_over_states(const Cluster *cluster, double *jobs, double *empty, Arena *arena) {
  const Real *const capacities = set_capacities(cluster, arena);
  size_t sets[MOST_CLASSES] = {0}, strides[MOST_CLASSES + 1] = {1};
  double traffic[MOST_CLASSES] = {0}, total = 1;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const Real *const chances = class_set_chances(cluster, &cluster->classes[i], arena);
    while (real_is_zero(chances[sets[i]])) sets[i]++;
    traffic[i] = real_to_double(cluster->classes[i].arrivals) *
                 real_to_double(cluster->classes[i].size.mean);
    strides[i + 1] = strides[i] * MOST_JOBS;
  }
  double *const weights = ARENA_NEW(arena, double, strides[cluster->class_count]);
  weights[0] = 1;
  for (size_t state = 1; state < strides[cluster->class_count]; state++) {
    size_t used = 0;
    for (size_t i = 0; i < cluster->class_count; i++) {
      if (state / strides[i] % MOST_JOBS == 0) continue;
      used |= sets[i];
      weights[state] += traffic[i] * weights[state - strides[i]];
    }
    total += weights[state] /= real_to_double(capacities[used]);
    for (size_t i = 0; i < cluster->class_count; i++)
      jobs[i] += weights[state] * (double)(state / strides[i] % MOST_JOBS);
  }
  for (size_t i = 0; i < cluster->class_count; i++) jobs[i] /= total;
  *empty = 1 / total;
}

Test(methods, agree_with_a_sum_over_states) {
  for (uint64_t seed = 0; seed < 20; seed++) {
    Arena arena = {0};
    Random random = {seed};
    Model model = random_cluster(&random, FAMILY_SETS, 8, &arena);
    if (model.cluster.class_count > MOST_CLASSES) model.cluster.class_count = MOST_CLASSES;
    scale_to_load(&model, real_fraction(1, 4), &arena);
    const size_t count = model.cluster.class_count + 1;
    double expected[MOST_CLASSES + 1] = {0};
    sum_over_states(&model.cluster, expected + 1, expected, &arena);
    Question questions[MOST_CLASSES + 1] = {{.metric = METRIC_EMPTY}};
    for (size_t i = 1; i < count; i++) questions[i] = (Question){{PART_CLASS, i - 1}, METRIC_JOBS};
    for (MethodId method = 0; method <= METHOD_ANY; method++) {
      const Answer *const answers =
          answers_by(method, &model, questions, count, ACCURACIES[0], &arena);
      cr_assert(answers || method != METHOD_ANY);
      for (size_t i = 0; answers && i < count; i++)
        cr_assert_float_eq(real_to_double(answers[i].value), expected[i], 1e-10 * expected[i]);
    }
    arena_free(&arena);
  }
}
