#include "solver/planner.h"

#include "solver/own_answers.h"
#include "solver/stage.h"

/* The cheaper and more exact come first. */
static const Backend *const BACKENDS[] = {&BIRTH_DEATH_BACKEND, &PRODUCT_FORM_BACKEND,
                                          &BALANCED_BACKEND,    &REDUNDANCY_BACKEND,
                                          &SKILLS_BACKEND,      &SIMULATION_BACKEND};

/* Where no exact test decides `stable`, it is whether the jobs have a mean to converge to. */
static Question as_posed(Question question) {
  if (question.metric == METRIC_STABLE) question.metric = METRIC_JOBS;
  return question;
}

static Problem share_of(const Problem *problem, const IndexList *indices, Arena *arena) {
  Question *const questions = ARENA_NEW(arena, Question, indices->count);
  for (size_t i = 0; i < indices->count; i++)
    questions[i] = as_posed(problem->questions[indices->items[i]]);
  Problem share = *problem;
  share.questions = questions;
  share.question_count = indices->count;
  return share;
}

static void plan_stage(const Problem *problem, Stage *stage, Arena *arena) {
  stage->problem = share_of(problem, &stage->questions, arena);
  stage_plan(stage, arena);
}

static bool is_needed(const Question *question) {
  return question->need != NEED_INCIDENTAL;
}

static bool is_mean(const Question *question) {
  return question->statistic == STATISTIC_MEAN;
}

/* Returns how many it dropped. */
static size_t keep_only(const Problem *problem, IndexList *indices,
                        bool (*keep)(const Question *)) {
  const size_t count = indices->count;
  indices->count = 0;
  for (size_t i = 0; i < count; i++)
    if (keep(&problem->questions[indices->items[i]]))
      indices->items[indices->count++] = indices->items[i];
  return count - indices->count;
}

static bool any_needed(const Problem *problem, const IndexList *indices) {
  for (size_t i = 0; i < indices->count; i++)
    if (is_needed(&problem->questions[indices->items[i]])) return true;
  return false;
}

/* If all is too much, it tries without the incidental questions, and then with the means alone. */
static void plan_what_fits(const Problem *problem, Stage *stage, Arena *arena) {
  plan_stage(problem, stage, arena);
  if (!stage->plan.refusal) return;
  const IndexList all = {ARENA_COPY(arena, size_t, stage->questions.items, stage->questions.count),
                         stage->questions.count};
  if (keep_only(problem, &stage->questions, is_needed)) plan_stage(problem, stage, arena);
  if (!stage->plan.refusal) return;
  stage->obstacle = stage->plan.refusal;
  stage->questions = all;
  if (keep_only(problem, &stage->questions, is_mean) && any_needed(problem, &stage->questions))
    plan_stage(problem, stage, arena);
}

/* Moves what this back end can answer from `left` to the stage. */
static Stage offer(const Backend *row, const Problem *problem, IndexList *left, Arena *arena) {
  Stage stage = {row->id, row, .plan.refusal = row->refuses_model(problem->model)};
  if (!stage.plan.refusal && problem->may_grow && row->id != BACKEND_SIMULATION)
    stage.plan.refusal = stage.obstacle = "no exact test can tell whether this model is stable";
  if (stage.plan.refusal) return stage;
  stage.questions.items = ARENA_NEW(arena, size_t, left->count);
  bool needed = false;
  for (size_t i = 0; i < left->count; i++) {
    const Question question = as_posed(problem->questions[left->items[i]]);
    const char *const refusal = row->refuses_question(problem->model, &question);
    if (!refusal) stage.questions.items[stage.questions.count++] = left->items[i];
    if (question.need == NEED_INCIDENTAL) continue;
    needed |= !refusal;
    if (!stage.obstacle) stage.obstacle = refusal;
  }
  if (needed) plan_what_fits(problem, &stage, arena);
  if (!needed) stage.plan.refusal = stage.obstacle;
  if (stage.plan.refusal) stage.questions.count = 0;
  size_t kept = 0;
  for (size_t i = 0, taken = 0; i < left->count; i++) {
    if (taken < stage.questions.count && stage.questions.items[taken] == left->items[i])
      taken++;
    else
      left->items[kept++] = left->items[i];
  }
  left->count = kept;
  return stage;
}

/* The back end whose reason for refusing the model says most to its user. */
static const Backend *natural_backend(const Model *model) {
  if (model->kind == MODEL_NETWORK) return &PRODUCT_FORM_BACKEND;
  if (model->kind != MODEL_CLUSTER) return &BIRTH_DEATH_BACKEND;
  if (model->cluster.discipline == DISCIPLINE_FCFS) return &SKILLS_BACKEND;
  return discipline_has_one_server(model->cluster.discipline) ? &BIRTH_DEATH_BACKEND
                                                              : &BALANCED_BACKEND;
}

typedef enum { UNRELATED, NATURAL, REFUSED_QUESTION, REFUSED_PLAN } Relevance;

/* The further a back end got, the more its reason says. */
static Relevance relevance(const Model *model, const Stage *stage) {
  /* One that took its share may have left the rest to another that knows more of them. */
  if (stage->questions.count) return stage->obstacle ? REFUSED_QUESTION : NATURAL;
  if (stage->plan.method) return REFUSED_PLAN;
  if (stage->obstacle) return REFUSED_QUESTION;
  return stage->row == natural_backend(model) ? NATURAL : UNRELATED;
}

static const char *obstacles(const Model *model, const Verdict *verdict, Arena *arena) {
  const Stage *exact = NULL, *last = &verdict->stages.items[verdict->stages.count - 1];
  Relevance best = UNRELATED;
  for (const Stage *stage = verdict->stages.items; stage <= last; stage++) {
    if (stage->backend == BACKEND_SIMULATION || (!stage->obstacle && !stage->plan.refusal))
      continue;
    const Relevance rank = relevance(model, stage);
    if (exact && rank <= best && (rank != REFUSED_QUESTION || best != rank)) continue;
    exact = stage;
    best = rank;
  }
  const char *const simulated = last->backend == BACKEND_SIMULATION ? last->plan.refusal : NULL;
  if (!exact) return simulated;
  const char *const reason =
      arena_printf(arena, "the %s back end cannot answer: %s", BACKEND_NAMES[exact->backend],
                   exact->obstacle ? exact->obstacle : exact->plan.refusal);
  return simulated ? arena_printf(arena, "%s; nor can simulation: %s", reason, simulated) : reason;
}

static void choose_stages(const Problem *problem, Policy policy, IndexList *left, Arena *arena,
                          Verdict *verdict) {
  bool simulated = false;
  for (size_t i = 0; i < COUNT_OF(BACKENDS) && any_needed(problem, left); i++) {
    const Backend *const row = BACKENDS[i];
    if (policy.backend != BACKEND_AUTO && policy.backend != row->id) continue;
    Stage stage = {row->id, row, .plan.refusal = "it gives no exact values"};
    if (row->id != BACKEND_SIMULATION || !policy.forbid_simulation)
      stage = offer(row, problem, left, arena);
    LIST_PUSH(arena, verdict->stages, stage);
    simulated = row->id == BACKEND_SIMULATION;
  }
  if (simulated || any_needed(problem, left))
    verdict->obstacles = obstacles(problem->model, verdict, arena);
}

Verdict planner_plan(const Problem *problem, Policy policy, Arena *arena) {
  const size_t count = problem->question_count;
  Verdict verdict = {.answers = ARENA_NEW(arena, Answer, count),
                     .may_fall_back = policy.backend == BACKEND_AUTO && !policy.forbid_simulation};
  const bool clear = assess_model(problem->model, arena, &verdict);
  if (!clear)
    verdict.stability =
        (Stability){STABILITY_UNKNOWN, "its irrational inputs put it on the edge of "
                                       "stability, or are not known to enough digits"};
  IndexList left = {ARENA_NEW(arena, size_t, count)};
  for (size_t i = 0; i < count; i++) {
    verdict.answers[i] =
        clear ? own_answer(problem->model, &problem->questions[i], &verdict.stability, arena)
              : answer_refused(ANSWER_IMPRECISE, verdict.stability.reason);
    if (verdict.answers[i].status == ANSWER_PENDING) left.items[left.count++] = i;
  }
  Problem posed = *problem;
  posed.may_grow = verdict.stability.verdict == STABILITY_UNKNOWN;
  posed.forced = policy.backend == BACKEND_SIMULATION;
  choose_stages(&posed, policy, &left, arena, &verdict);
  keep_only(problem, &left, is_needed);
  for (size_t i = 0; i < left.count; i++)
    verdict.answers[left.items[i]] = answer_refused(ANSWER_UNAVAILABLE, verdict.obstacles);
  return verdict;
}

static Answer as_stability(Answer jobs, const Solution *solution) {
  if (jobs.status == ANSWER_UNSTABLE) return (Answer){ANSWER_GIVEN, real_integer(0), jobs.reason};
  if (jobs.status != ANSWER_GIVEN && jobs.status != ANSWER_UNDEFINED) return jobs;
  if (solution->out_of_time || jobs.status == ANSWER_UNDEFINED || jobs.reason ||
      !real_is_bounded(jobs.value))
    return answer_refused(
        ANSWER_UNAVAILABLE,
        "no exact test applies, and the simulation neither settled nor clearly grew");
  return (Answer){ANSWER_GIVEN, real_integer(1),
                  "no exact test applies, but it was not seen to grow"};
}

static void run_stage(const Problem *problem, Stage *stage, Arena *arena, Verdict *verdict) {
  stage_solve(stage, arena);
  for (size_t i = 0; i < stage->questions.count; i++) {
    const Answer answer = stage->solution.answers[i];
    const size_t index = stage->questions.items[i];
    verdict->answers[index] = problem->questions[index].metric == METRIC_STABLE
                                  ? as_stability(answer, &stage->solution)
                                  : answer;
    if (answer.status == ANSWER_UNSTABLE)
      verdict->stability = (Stability){STABILITY_UNSTABLE, answer.reason};
  }
}

/* A plan that rested on a sample may prove too large only once it is being solved. */
static void simulate_leftovers(const Problem *problem, Verdict *verdict, Arena *arena) {
  for (size_t s = 0, planned = verdict->stages.count; s < planned; s++) {
    const Stage exact = verdict->stages.items[s];
    if (exact.backend == BACKEND_SIMULATION || exact.abandoned) continue;
    IndexList left = {0};
    for (size_t i = 0; i < exact.questions.count; i++)
      if (verdict->answers[exact.questions.items[i]].status == ANSWER_UNAVAILABLE)
        LIST_PUSH(arena, left, exact.questions.items[i]);
    if (!left.count || !any_needed(problem, &left)) continue;
    const char *const reason = verdict->answers[left.items[0]].reason;
    Stage stage = offer(&SIMULATION_BACKEND, problem, &left, arena);
    if (!stage.questions.count) continue;
    verdict->obstacles = arena_printf(arena, "the %s back end cannot answer: %s",
                                      BACKEND_NAMES[exact.backend], reason);
    run_stage(problem, &stage, arena, verdict);
    LIST_PUSH(arena, verdict->stages, stage);
  }
}

void planner_run(const Problem *problem, Verdict *verdict, Arena *arena) {
  for (size_t i = 0; i < verdict->stages.count; i++)
    if (verdict->stages.items[i].questions.count)
      run_stage(problem, &verdict->stages.items[i], arena, verdict);
  if (verdict->may_fall_back) simulate_leftovers(problem, verdict, arena);
  const Calculator calculator = {arena, verdict->input_bits + GMP_NUMB_BITS};
  for (size_t i = 0; verdict->input_bits && i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    Answer *const answer = &verdict->answers[i];
    if (answer->status == ANSWER_GIVEN && answer->value.certainty != CERTAINTY_SAMPLED &&
        question->metric != METRIC_STABLE && !is_count_quantile(question))
      answer->value = real_widen(calculator, answer->value, verdict->input_bits);
  }
}

Verdict planner_solve(const Problem *problem, Policy policy, Arena *arena) {
  real_prepare_thread();
  Verdict verdict = planner_plan(problem, policy, arena);
  planner_run(problem, &verdict, arena);
  return verdict;
}
