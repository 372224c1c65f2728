/* Laws in clusters whose jobs use all of their servers. docs/methods/redundancy.md derives them. */
#include "solver/redundancy/busy.h"
#include "solver/redundancy/plan.h"

/* The laws are known only where the means are; planning checks the sizes further. */
static const char *refuses_model(const Model *model) {
  return BALANCED_BACKEND.refuses_model(model);
}

static const char *refuses_question(const Model *model, const Question *question) {
  if (question->statistic == STATISTIC_MEAN)
    return BALANCED_BACKEND.refuses_question(model, question);
  if (question->metric == METRIC_JOBS || question->metric == METRIC_BUSY) return NULL;
  if (question->metric != METRIC_RESPONSE) return "a job has no one server to wait for";
  if (model->cluster.discipline == DISCIPLINE_BALANCED)
    return "balanced fairness fixes the mean response time but not its law, which depends on the "
           "order of service; choose the discipline `redundancy` or `parallel`";
  return NULL;
}

static void solve_means(const Problem *problem, const RedundancyPlan *plan, Arena *arena,
                        Solution *solution) {
  const Problem means = redundancy_mean_problem(problem, plan);
  Solution part = {.answers = ARENA_NEW(arena, Answer, means.question_count),
                   .method = plan->mean_plan.method};
  BALANCED_BACKEND.solve(&means, &plan->mean_plan, arena, &part);
  for (size_t i = 0; i < means.question_count; i++)
    solution->answers[plan->means.items[i]] = part.answers[i];
  solution->arithmetic = part.arithmetic;
  if (plan->laws.count == 0) solution->method = part.method;
}

/* Returns the arithmetic that it took. */
static Arithmetic solve_law(const Problem *problem, const RedundancyPlan *plan,
                            const PlannedLaw *law, Arena *arena, Answer *answers) {
  const bool fits = redundancy_law_prepare(problem, law, arena);
  PhaseLaw *const phases =
      fits && law->kind == LAW_PHASES ? phase_law_new(law->source, problem) : NULL;
  BusyLaw *const busy =
      law->kind == LAW_BUSY ? busy_law_new(&plan->components, problem->accuracy, arena) : NULL;
  for (size_t i = 0; i < law->questions.count; i++) {
    const Question *const question = &problem->questions[law->questions.items[i]];
    Answer *const answer = &answers[law->questions.items[i]];
    if (!fits)
      *answer = connected_sets_refusal();
    else if (phases)
      *answer = phase_law_answer(phases, question, arena);
    else if (busy)
      *answer = answer_given(busy_law_answer(busy, question, arena));
    else
      *answer = answer_refused(ANSWER_UNDEFINED, "no jobs arrive");
  }
  const Arithmetic used = phases ? phase_law_arithmetic(phases) : arithmetic_for(problem->accuracy);
  phase_law_free(phases);
  busy_law_free(busy);
  return used;
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  const RedundancyPlan *const plan = chosen->redundancy;
  if (plan->means.count > 0) solve_means(problem, plan, arena, solution);
  if (plan->laws.count == 0) return;
  Arithmetic finest = {0};
  for (const PlannedLaw *law = plan->laws.items; law < plan->laws.items + plan->laws.count; law++) {
    const Arithmetic used = solve_law(problem, plan, law, arena, solution->answers);
    if (arithmetic_is_finer(&used, &finest)) finest = used;
  }
  solution->arithmetic = arithmetic_name(arena, &finest);
}

const Backend REDUNDANCY_BACKEND = {.id = BACKEND_REDUNDANCY,
                                    .refuses_question = refuses_question,
                                    .refuses_model = refuses_model,
                                    .plan = redundancy_plan,
                                    .solve = solve};
