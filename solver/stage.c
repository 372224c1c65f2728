#include "solver/stage.h"

#include "support/team_vote.h"

#include <math.h>
#include <omp.h>

enum { LARGE_SHARE_OF_MEMORY = 16 };

/* Estimates are rough and machines differ, so only a solve well past its limit is abandoned. */
static const double OVERRUN_FACTOR = 2, OVERRUN_SECONDS = 1;
/* Of the time limit: what rationals may cost, since more bits might do as well. */
static const double TIE_BUDGET = 1.0 / 20;

void stage_plan(Stage *stage, Arena *arena) {
  const Cost limit = stage->problem.limit;
  Deadline *const deadline = stage->problem.accuracy.deadline = ARENA_NEW(arena, Deadline, 1);
  deadline->seconds = OVERRUN_FACTOR * limit.seconds + OVERRUN_SECONDS;
  stage->plan = stage->row->plan(&stage->problem, arena);
  const Cost cost = stage->plan.cost;
  if (stage->plan.refusal || cost_fits(cost, limit)) return;
  stage->plan.refusal =
      arena_printf(arena, "its `%s` method would take about %s, past the %s", stage->plan.method,
                   cost_text(arena, cost), limit_text(arena, cost, limit));
}

static void abandon(Stage *stage, Arena *arena) {
  const Problem *const problem = &stage->problem;
  const char *const reason = arena_printf(
      arena, "the %s back end cannot answer: its `%s` method was stopped, well past the %s",
      BACKEND_NAMES[stage->backend], stage->plan.method,
      limit_text(arena, (Cost){INFINITY, 0}, problem->limit));
  stage->abandoned = true;
  for (size_t i = 0; i < problem->question_count; i++)
    stage->solution.answers[i] = answer_refused(ANSWER_UNAVAILABLE, reason);
}

static void solve_from_now(Stage *stage, Arena *arena) {
  deadline_start(stage->problem.accuracy.deadline);
  stage->row->solve(&stage->problem, &stage->plan, arena, &stage->solution);
}

static void solve_in_time(Stage *stage, Arena *arena) {
  const Problem *const problem = &stage->problem;
  const bool simulated = stage->backend == BACKEND_SIMULATION;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  stage->solution =
      (Solution){ARENA_NEW(arena, Answer, problem->question_count), stage->plan.method,
                 simulated ? "double" : arithmetic_name(arena, &arithmetic)};
  if (omp_in_parallel() && stage->plan.cost.bytes > problem->limit.bytes / LARGE_SHARE_OF_MEMORY) {
    /* Points and files run side by side, and each has been promised the whole memory limit. */
#pragma omp critical(large_solve)
    solve_from_now(stage, arena);
  } else {
    solve_from_now(stage, arena);
  }
  /* Ranks have clocks of their own, and must go on alike. */
  if (!simulated && team_any(problem->team, deadline_missed(problem->accuracy.deadline)))
    abandon(stage, arena);
}

static bool may_be_tied(const Problem *problem, const Question *question, const Answer *answer) {
  return is_count_quantile(question) && answer->status == ANSWER_GIVEN &&
         real_accuracy(answer->value) < (double)problem->accuracy.bits;
}

/* Where the law of a count meets a quantile's level exactly, no precision can tell which of two
 * integers the quantile is. Rationals can. */
static void settle_ties(Stage *stage, Arena *arena) {
  const Problem *const problem = &stage->problem;
  Stage again = {stage->backend, stage->row, *problem};
  LIST_OF(Question) questions = {0};
  for (size_t i = 0; i < problem->question_count; i++) {
    if (!may_be_tied(problem, &problem->questions[i], &stage->solution.answers[i])) continue;
    LIST_PUSH(arena, again.questions, i);
    LIST_PUSH(arena, questions, problem->questions[i]);
  }
  if (!questions.count) return;
  again.problem.questions = questions.items;
  again.problem.question_count = questions.count;
  again.problem.accuracy.rational = true;
  again.problem.limit.seconds *= TIE_BUDGET;
  stage_plan(&again, arena);
  if (again.plan.refusal) return;
  solve_in_time(&again, arena);
  for (size_t i = 0; i < questions.count; i++) {
    const Answer answer = again.solution.answers[i];
    if (answer.status != ANSWER_GIVEN || !real_is_exact(answer.value)) continue;
    stage->solution.answers[again.questions.items[i]] = answer;
    stage->solution.arithmetic = again.solution.arithmetic;
  }
}

void stage_solve(Stage *stage, Arena *arena) {
  solve_in_time(stage, arena);
  if (stage->backend != BACKEND_SIMULATION && !stage->problem.accuracy.rational)
    settle_ties(stage, arena);
}
