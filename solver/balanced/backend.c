/* The means of a cluster under balanced fairness, and under the disciplines that share them. */
#include "solver/balanced/plan.h"

static const char *refuses_model(const Model *model) {
  if (model->kind != MODEL_CLUSTER) return "it solves clusters only";
  const Cluster *const cluster = &model->cluster;
  if (discipline_has_one_server(cluster->discipline))
    return "it needs the discipline `balanced`, `redundancy` or `parallel`";
  if (cluster->discipline != DISCIPLINE_REDUNDANCY) return NULL;
  for (size_t i = 0; i < cluster->class_count; i++)
    if (cluster->classes[i].size.kind != DISTRIBUTION_EXPONENTIAL &&
        !class_has_one_server(&cluster->classes[i]))
      return "under `redundancy`, a job with several copies needs an exponential size";
  return NULL;
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  return question->statistic == STATISTIC_MEAN ? NULL : "it gives means only";
}

static Plan plan(const Problem *problem, Arena *arena) {
  return balanced_plan(problem, METHOD_ANY, arena);
}

const Backend BALANCED_BACKEND = {BACKEND_BALANCED, refuses_question, refuses_model, plan,
                                  balanced_solve};
