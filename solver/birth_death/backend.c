#include "solver/birth_death/lowering.h"

static const Backend *lowering_of_cluster(const Cluster *cluster) {
  if (cluster->discipline == DISCIPLINE_RANDOM) return &RANDOM_LOWERING;
  if (cluster->discipline != DISCIPLINE_TRANSFER) return NULL;
  /* With one server, or room for one job at each, no two loads can differ by 2. */
  const bool moves = cluster->server_count > 1 && cluster->pools[0].capacity > 1;
  return moves ? &TRANSFER_LOWERING : &RANDOM_LOWERING;
}

static const Backend *lowering_of(const Model *model) {
  switch (model->kind) {
  case MODEL_QUEUE: return &QUEUE_LOWERING;
  case MODEL_CLUSTER: return lowering_of_cluster(&model->cluster);
  case MODEL_MULTIPROCESSOR: return &MULTIPROCESSOR_LOWERING;
  case MODEL_CHAIN: return &CHAIN_LOWERING;
  case MODEL_NETWORK: break;
  }
  return NULL;
}

static const char *refuses_model(const Model *model) {
  const Backend *const lowering = lowering_of(model);
  if (lowering) return lowering->refuses_model ? lowering->refuses_model(model) : NULL;
  return model->kind == MODEL_NETWORK
             ? "a network has more than one count of jobs"
             : "a cluster is a birth-death process only under `random` and `transfer`";
}

static const char *refuses_question(const Model *model, const Question *question) {
  return lowering_of(model)->refuses_question(model, question);
}

static Plan plan(const Problem *problem, Arena *arena) {
  return lowering_of(problem->model)->plan(problem, arena);
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  lowering_of(problem->model)->solve(problem, chosen, arena, solution);
}

const Backend BIRTH_DEATH_BACKEND = {
    .id = BACKEND_BIRTH_DEATH,
    .refuses_question = refuses_question,
    .refuses_model = refuses_model,
    .plan = plan,
    .solve = solve,
};
