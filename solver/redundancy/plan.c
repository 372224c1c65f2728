#include "solver/redundancy/plan.h"

#include "solver/redundancy/busy.h"

static const double MOST_MOVES = 2e9; /* so that 32 bits can number them */

typedef struct {
  const Problem *problem;
  Arena *arena;
  RedundancyPlan *laws;
  Plan plan;
  double main_moves; /* of the law that names the method */
} Planning;

/* What tells one law from another. */
typedef struct {
  int64_t kind, index, metric, least_busy, most_busy;
} LawKey;

static double most_moves(const Problem *problem) {
  return fmin(MOST_MOVES, fmin(problem->limit.seconds / WALK_MOVE_COST.seconds,
                               problem->limit.bytes / WALK_MOVE_COST.bytes));
}

static void add_cost(Planning *planning, Cost cost) {
  planning->plan.cost = cost_then(planning->plan.cost, cost);
}

static bool may_go_on(const Planning *planning) {
  return !planning->plan.refusal && cost_fits(planning->plan.cost, planning->problem->limit);
}

static void name_method(Planning *planning, double moves, const char *name, const char *why) {
  if (moves < planning->main_moves) return;
  planning->main_moves = moves;
  planning->plan.method = name;
  planning->plan.why = why;
}

/* An idle class is in no component, unless it is asked for. */
static bool reduce(Planning *planning, size_t idle_class, Components *out) {
  const Cluster *const cluster = &planning->problem->model->cluster;
  const GraphOptions options = components_options(cluster, idle_class, planning->arena);
  const ReductionSize size = reduction_size(cluster, options);
  add_cost(planning, (Cost){size.seconds, size.bytes});
  if (!may_go_on(planning)) return false;
  *out = components_of(cluster, options, planning->arena);
  return true;
}

static void check_sizes(Planning *planning, const Component *component) {
  const Discipline discipline = planning->problem->model->cluster.discipline;
  if (discipline != DISCIPLINE_BALANCED && real_is_zero(component->mean_size))
    planning->plan.refusal = arena_printf(
        planning->arena,
        "under `%s`, a law needs exponential sizes, of one mean among classes that share servers",
        DISCIPLINE_NAMES[discipline]);
}

static void plan_subject(Planning *planning, const Question *question, PlannedLaw *law) {
  const Problem *const problem = planning->problem;
  Components components = planning->laws->components;
  if (question->metric == METRIC_RESPONSE && question->part.kind == PART_CLASS &&
      real_is_zero(problem->model->cluster.classes[question->part.index].arrivals) &&
      !reduce(planning, question->part.index, &components))
    return;
  Subject *const subject = law->subject = subject_new(&components, question->part, question->metric,
                                                      most_moves(problem), planning->arena);
  law->source = &subject->source;
  for (size_t i = 0; i < subject->walks.count; i++)
    check_sizes(planning, subject->walks.items[i].component);
  if (subject->walks.count > 0) {
    const Walk *const walk = subject_main_walk(subject);
    name_method(planning, walk->size.moves, walk->name, walk->why);
  } else if (question->metric == METRIC_RESPONSE) {
    law->kind = LAW_UNDEFINED;
  }
}

static PlannedLaw plan_law(Planning *planning, const Question *question) {
  PlannedLaw law = {LAW_PHASES};
  const Components *const components = &planning->laws->components;
  if (!question->joint && question->metric != METRIC_BUSY) {
    plan_subject(planning, question, &law);
    return law;
  }
  for (size_t i = 0; i < components->count; i++) check_sizes(planning, &components->components[i]);
  name_method(planning, busy_graph_size(components).moves, "busy sets",
              "the busy servers are counted as each job joins those before it");
  if (question->joint)
    law.source = jobs_while_busy(components, question->busy, planning->arena);
  else
    law.kind = LAW_BUSY;
  return law;
}

static void add_question_cost(Planning *planning, const PlannedLaw *law, const Question *question) {
  const Accuracy accuracy = planning->problem->accuracy;
  const Components *const components = &planning->laws->components;
  if (law->kind == LAW_UNDEFINED) return;
  const PhaseSize size = law->kind == LAW_BUSY ? busy_graph_size(components) : law->source->size;
  const double moves = size.moves + size.states;
  if (moves > most_moves(planning->problem)) {
    add_cost(planning, (Cost){moves * WALK_MOVE_COST.seconds, moves * WALK_MOVE_COST.bytes});
    if (may_go_on(planning)) planning->plan.refusal = "its walk has too many states to number";
    return;
  }
  if (law->kind == LAW_PHASES)
    add_cost(planning, phase_law_cost(size, law->source->counts, question, accuracy));
  if (law->questions.count == 1 && (law->kind == LAW_BUSY || question->joint))
    add_cost(planning, busy_cost(components, accuracy));
}

static void plan_laws(Planning *planning) {
  const Problem *const problem = planning->problem;
  RedundancyPlan *const laws = planning->laws;
  Arena *const arena = planning->arena;
  IndexMap known = {0};
  if (!reduce(planning, NO_INDEX, &laws->components)) return;
  for (size_t i = 0; i < problem->question_count && may_go_on(planning); i++) {
    const Question *const question = &problem->questions[i];
    if (question->statistic == STATISTIC_MEAN) continue;
    const CountRange busy = question->joint ? question->busy : (CountRange){-1, -1};
    const LawKey key = {question->part.kind, (int64_t)question->part.index, question->metric,
                        busy.low, busy.high};
    const size_t index = index_map_add(&known, arena, ARENA_COPY(arena, LawKey, &key, 1),
                                       sizeof key, laws->laws.count);
    if (index == laws->laws.count) LIST_PUSH(arena, laws->laws, plan_law(planning, question));
    LIST_PUSH(arena, laws->laws.items[index].questions, i);
    if (may_go_on(planning)) add_question_cost(planning, &laws->laws.items[index], question);
  }
}

bool redundancy_law_prepare(const Problem *problem, const PlannedLaw *law, Arena *arena) {
  if (!law->subject) return true;
  const double foreseen = law->source->size.moves;
  if (!subject_prepare(law->subject, problem->limit, problem->accuracy.deadline, arena))
    return false;
  const PhaseSize size = law->source->size;
  if (size.moves <= foreseen) return true;
  /* The deadline watches the time. */
  for (size_t i = 0; i < law->questions.count; i++) {
    const Question *const question = &problem->questions[law->questions.items[i]];
    if (phase_law_cost(size, law->source->counts, question, problem->accuracy).bytes >
        problem->limit.bytes)
      return false;
  }
  return size.moves + size.states <= MOST_MOVES;
}

Problem redundancy_mean_problem(const Problem *problem, const RedundancyPlan *plan) {
  Problem means = *problem;
  means.questions = plan->mean_questions;
  means.question_count = plan->means.count;
  return means;
}

static void plan_means(Planning *planning) {
  const Problem *const problem = planning->problem;
  RedundancyPlan *const laws = planning->laws;
  LIST_OF(Question) questions = {0};
  for (size_t i = 0; i < problem->question_count; i++) {
    if (problem->questions[i].statistic != STATISTIC_MEAN) continue;
    LIST_PUSH(planning->arena, laws->means, i);
    LIST_PUSH(planning->arena, questions, problem->questions[i]);
  }
  if (questions.count == 0) return;
  laws->mean_questions = questions.items;
  const Problem means = redundancy_mean_problem(problem, laws);
  planning->plan = laws->mean_plan = BALANCED_BACKEND.plan(&means, planning->arena);
}

Plan redundancy_plan(const Problem *problem, Arena *arena) {
  Planning planning = {.problem = problem,
                       .arena = arena,
                       .laws = ARENA_NEW(arena, RedundancyPlan, 1),
                       .plan = {.method = "empty", .why = "no such jobs arrive"}};
  plan_means(&planning);
  if (planning.laws->means.count < problem->question_count) plan_laws(&planning);
  planning.plan.redundancy = planning.laws;
  return planning.plan;
}
