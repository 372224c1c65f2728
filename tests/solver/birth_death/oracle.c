#include "tests/solver/birth_death/oracle.h"

#include "compiler/real_text.h"

#include <math.h>

enum { ORACLE_PRECISION = 400 };

static Arena arena;

void oracle_open(void) {
  real_prepare_thread();
}

void oracle_close(void) {
  arena_free(&arena);
  mpfr_free_cache();
}

Calculator oracle_calculator(void) {
  return (Calculator){&arena, ORACLE_PRECISION};
}

Model queue_model(Real arrivals, int64_t servers, int64_t capacity) {
  return (Model){.kind = MODEL_QUEUE,
                 .name = "q",
                 .queue = {.arrivals = arrivals,
                           .service = exponential_of(real_integer(1)),
                           .servers = servers,
                           .capacity = capacity,
                           .population = UNLIMITED,
                           .discipline = DISCIPLINE_FCFS}};
}

Answer answer_to(const Model *model, Question question, Accuracy accuracy) {
  const Backend *const backend = &BIRTH_DEATH_BACKEND;
  const Problem problem = {.model = model,
                           .questions = &question,
                           .question_count = 1,
                           .accuracy = accuracy,
                           .limit = {600, 1e9},
                           .threads = 1};
  const char *refusal = backend->refuses_model(model);
  if (!refusal) refusal = backend->refuses_question(model, &question);
  if (refusal) return answer_refused(ANSWER_UNAVAILABLE, refusal);
  Arena scratch = {0};
  const Plan plan = backend->plan(&problem, &scratch);
  Answer answer = answer_refused(ANSWER_UNAVAILABLE, plan.refusal ? plan.refusal : "too costly");
  if (!plan.refusal && cost_fits(plan.cost, problem.limit))
    backend->solve(&problem, &plan, &scratch, &(Solution){.answers = &answer});
  answer.value = real_copy(&arena, answer.value);
  if (answer.reason) answer.reason = arena_string(&arena, answer.reason);
  arena_free(&scratch);
  return answer;
}

void check(const Model *model, Question question, Real expected) {
  static const Accuracy ACCURACIES[] = {{35, false}, {52, false}, {170, false}, {35, true}};
  for (size_t i = 0; i < COUNT_OF(ACCURACIES); i++) {
    const Accuracy accuracy = ACCURACIES[i];
    if (accuracy.rational && !real_is_exact(expected)) continue;
    const Answer answer = answer_to(model, question, accuracy);
    const bool holds =
        answer.status == ANSWER_GIVEN && real_equal(answer.value, expected) != TRUTH_FALSE;
    const double wanted = accuracy.rational ? INFINITY : (double)accuracy.bits;
    if (holds && real_accuracy(answer.value) >= wanted) continue;
    cr_assert_fail(
        "part %d[%zu], metric %d, statistic %d, accuracy %zu: %s to %.0f bits, not %s (%s)",
        question.part.kind, question.part.index, question.metric, question.statistic, i,
        real_brief(&arena, answer.value), real_accuracy(answer.value), real_brief(&arena, expected),
        answer.reason ? answer.reason : "");
  }
}

Table table_new(int64_t last) {
  const Table table = {ARENA_NEW(&arena, Real, (size_t)last + 1), last};
  for (int64_t n = 0; n <= last; n++) table.chances[n] = real_integer(0);
  return table;
}

static Real table_chance(Table table, int64_t low, int64_t high) {
  if (high > table.last) high = table.last;
  if (low > high) return real_integer(0);
  return real_sum(oracle_calculator(), table.chances + low, (size_t)(high - low + 1));
}

void table_normalise(Table table) {
  const Real total = table_chance(table, 0, table.last);
  for (int64_t n = 0; n <= table.last; n++) table.chances[n] = quotient_of(table.chances[n], total);
}

Real table_moment(Table table, int order) {
  Real sum = real_integer(0);
  for (int64_t n = 1; n <= table.last; n++)
    sum = sum_of(sum, product_of(table.chances[n], real_integer(order == 2 ? n * n : n)));
  return sum;
}

Real table_variance(Table table) {
  const Real mean = table_moment(table, 1);
  return difference_of(table_moment(table, 2), product_of(mean, mean));
}

static void check_quantile(const Model *model, Question question, Table table, Real level) {
  int64_t value = 0;
  Real reached = table.chances[0];
  while (real_less(reached, level) == TRUTH_TRUE) reached = sum_of(reached, table.chances[++value]);
  question.statistic = STATISTIC_QUANTILE;
  question.argument = level;
  if (real_less(level, reached) == TRUTH_TRUE) {
    check(model, question, real_integer(value));
    return;
  }
  /* A tie, which only rationals can settle. */
  cr_assert_neq(real_equal(answer_to(model, question, (Accuracy){35}).value, real_integer(value)),
                TRUTH_FALSE);
  if (real_is_exact(reached))
    cr_assert_eq(
        real_equal(answer_to(model, question, (Accuracy){35, true}).value, real_integer(value)),
        TRUTH_TRUE);
}

void check_law(const Model *model, Question question, Table table, Random *random) {
  const Real mean = table_moment(table, 1);
  check(model, question, mean);
  question.statistic = STATISTIC_VARIANCE;
  check(model, question, table_variance(table));

  question.statistic = STATISTIC_PROBABILITY;
  const int64_t low = random_between(random, 0, (int)table.last + 1);
  const CountRange ranges[] = {
      {0, low}, {low, low}, {low, UNLIMITED}, {low, low + random_between(random, 1, 60)}};
  for (size_t i = 0; i < COUNT_OF(ranges); i++) {
    question.counts = ranges[i];
    check(model, question, table_chance(table, ranges[i].low, ranges[i].high));
  }

  const Real tiny = real_fraction(1, INT64_MAX),
             tie = table_chance(table, 0, (int64_t)real_to_double(mean));
  check_quantile(model, question, table, real_fraction(random_between(random, 1, 96), 97));
  check_quantile(model, question, table, tiny);
  check_quantile(model, question, table, difference_of(real_integer(1), tiny));
  if (real_is_exact(tie) && real_sign(tie) > 0 && real_compare(tie, real_integer(1)) < 0)
    check_quantile(model, question, table, tie);
}
