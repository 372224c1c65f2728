/* A chain is its own process. */
#include "solver/birth_death/counts.h"
#include "solver/birth_death/lowering.h"

static Process chain_process(const Chain *chain) {
  return process_of(chain->closed_first, chain->closed_last,
                    (Growth){.kind = GROWTH_RATES, .rates = chain->rates});
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  if (question->statistic != STATISTIC_MEAN && metric_is_time(question->metric))
    return "a chain does not say in what order jobs leave, so only their mean response is defined";
  return NULL;
}

static Plan plan(const Problem *problem, Arena *arena) {
  const Process process = chain_process(&problem->model->chain);
  return (Plan){
      .method = "chain",
      .why = "one pass over its states sums their weights",
      .cost = count_cost(problem, &process, 1, arena),
  };
}

/* A second pass, about the median: that is within a standard deviation of the mean. */
static Real variance(Law *law) {
  const int64_t median = count_quantile(law, count_of_state(), real_fraction(1, 2)).low;
  Law centred =
      law_open_at(law->process, law->walker.arithmetic, 2, median, law->walker.calculator.arena);
  const Real result = law_variance(&centred, 0, UNLIMITED);
  law->walker.irrational |= centred.walker.irrational;
  return result;
}

static Answer answer(Law *law, const Question *question) {
  switch (question->metric) {
  case METRIC_JOBS:
    if (question->statistic == STATISTIC_VARIANCE) return answer_given(variance(law));
    return count_answer(law, count_of_state(), question);
  case METRIC_EMPTY: return answer_given(law_probability(law, 0, 0));
  case METRIC_THROUGHPUT: return answer_given(law_flow(law));
  case METRIC_RESPONSE:
    return answer_per_job(law->walker.calculator, law_mean(law, 0, UNLIMITED), law_flow(law));
  default: return answer_no_such_metric();
  }
}

/* False if rational arithmetic met an irrational rate. */
static bool solve_in(const Problem *problem, Accuracy accuracy, Arena *arena, Solution *solution) {
  const Process process = chain_process(&problem->model->chain);
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  Law law = law_open(&process, &arithmetic, 1, arena);
  for (size_t i = 0; i < problem->question_count && !law.walker.irrational; i++)
    solution->answers[i] = answer(&law, &problem->questions[i]);
  solution->arithmetic = arithmetic_name(arena, &arithmetic);
  return !law.walker.irrational;
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  (void)chosen;
  if (!solve_in(problem, problem->accuracy, arena, solution))
    solve_in(problem, (Accuracy){problem->accuracy.bits, false, problem->accuracy.deadline}, arena,
             solution);
}

const Backend CHAIN_LOWERING = {.refuses_question = refuses_question, .plan = plan, .solve = solve};
