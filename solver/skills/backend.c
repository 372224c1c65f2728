/* Clusters in which a job is served by one server of its own set, in order of arrival. */
#include "solver/numeric/phase_law.h"
#include "solver/skills/laws.h"
#include "solver/skills/metrics.h"
#include "solver/skills/subsets.h"

static const char *refuses_model(const Model *model) {
  if (model->kind != MODEL_CLUSTER || model->cluster.discipline != DISCIPLINE_FCFS)
    return "it is not a cluster with `discipline = fcfs`";
  const JobClass *first = NULL;
  for (size_t i = 0; i < model->cluster.class_count; i++) {
    const JobClass *const job_class = &model->cluster.classes[i];
    if (real_is_zero(job_class->arrivals)) continue;
    if (!first) first = job_class;
    if (job_class->size.kind != DISTRIBUTION_EXPONENTIAL ||
        real_compare(job_class->size.mean, first->size.mean) != 0)
      return "`fcfs` has an exact solution only for exponential sizes of one mean";
  }
  return NULL;
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  if (question->statistic == STATISTIC_MEAN || question->part.kind == PART_MODEL ||
      metric_is_time(question->metric))
    return NULL;
  return "under `fcfs` the law of `jobs` is known only for the whole cluster";
}

static bool is_about_no_job(const SkillsPlan *plan, const Question *question) {
  const Metric metric = question->metric;
  return (metric_is_time(metric) || metric == METRIC_DELAYED || metric == METRIC_SERVICE_RATE) &&
         skills_strands(plan, question->part).count == 0;
}

/* Doubles may prove too narrow for a component; the means are then unknown if nothing else fits. */
static SkillMeans solve_component(const SkillsPlan *plan, const Problem *problem, size_t component,
                                  TableCache *cache, Arena *arena) {
  const Graph *const graph = &plan->reduction.components[component];
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  if (plan->by_subsets[component]) {
    const SkillMeans means = skill_means_by_subsets(graph, problem->threads, arena);
    if (real_is_bounded(means.empty) ||
        !cost_fits(skill_tables_cost(graph, &arithmetic), problem->limit))
      return means;
  }
  return skill_means_from_tables(table_cache_get(cache, graph, &arithmetic), arena);
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  const SkillsPlan *const plan = chosen->skills;
  Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  TableCache cache = {.generous = plan->laws.count > 0};
  SkillMeans *const means = ARENA_NEW(arena, SkillMeans, plan->reduction.component_count);
  for (size_t c = 0; c < plan->reduction.component_count; c++)
    if (plan->needs_means[c]) means[c] = solve_component(plan, problem, c, &cache, arena);
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    if (is_about_no_job(plan, question))
      solution->answers[i] = answer_refused(ANSWER_UNDEFINED, "no job arrives");
    else if (question->statistic == STATISTIC_MEAN)
      solution->answers[i] = answer_given(
          skills_mean(plan, means, question, arithmetic_calculator(&arithmetic, arena)));
  }
  for (size_t i = 0; i < plan->laws.count; i++) {
    const LawGroup *const group = &plan->laws.items[i];
    if (is_about_no_job(plan, group->first)) continue;
    const Arithmetic used =
        skills_law_solve(plan, problem, group, &cache, arena, solution->answers);
    if (arithmetic_is_finer(&used, &arithmetic)) arithmetic = used;
  }
  table_cache_free(&cache);
  solution->arithmetic = arithmetic_name(arena, &arithmetic);
}

const Backend SKILLS_BACKEND = {.id = BACKEND_REDUNDANCY,
                                .refuses_question = refuses_question,
                                .refuses_model = refuses_model,
                                .plan = skills_plan,
                                .solve = solve};
