/* A back end: one row in the planner's table. */
#pragma once

#include "solver/problem.h"

typedef struct {
  const char *refusal; /* why it cannot go on after all, or NULL */
  const char *method;  /* a short name, as in "ring" */
  const char *why;     /* a clause for `qm explain`: what in the model chose the method */
  Cost cost;           /* a fixed formula for one core, so that all machines choose alike */
  union {              /* what planning found, kept for solving */
    const struct BalancedPlan *balanced;
    const struct RedundancyPlan *redundancy;
    const struct SkillsPlan *skills;
    const struct BirthDeathPlan *birth_death;
    const struct ProductFormPlan *product_form;
    const struct SimulationPlan *simulation;
  };
} Plan;

/* The planner answers `stable`, and the `load` of a cluster or a lone queue, and never passes on a
 * model that is known to be unstable. */
typedef struct {
  BackendId id;
  /* NULL if it can answer, cost aside; else why not. Called for each question, so keep it O(1). */
  const char *(*refuses_question)(const Model *model, const Question *question);
  /* Likewise, called once and first. */
  const char *(*refuses_model)(const Model *model);
  /* Chooses the cheapest method, quickly even when that is far past the problem's limit. */
  Plan (*plan)(const Problem *problem, Arena *arena);
  /* Called when the plan fits. Sets every answer to an honest enclosure, aiming at the accuracy;
   * where one falls short the caller asks again with more bits. It may leave an incidental
   * question pending, if that would cost much. */
  void (*solve)(const Problem *problem, const Plan *plan, Arena *arena, Solution *solution);
} Backend;

extern const Backend BIRTH_DEATH_BACKEND, PRODUCT_FORM_BACKEND, BALANCED_BACKEND,
    REDUNDANCY_BACKEND, SIMULATION_BACKEND;
/* The redundancy back end's row for fcfs clusters, which are redundancy cancelled at the start. */
extern const Backend SKILLS_BACKEND;
