/* Sorts a problem's questions by the law that they ask about. */
#pragma once

#include "solver/backend.h"
#include "solver/redundancy/subject.h"

typedef enum {
  LAW_PHASES,    /* of `source` */
  LAW_BUSY,      /* of the busy servers alone */
  LAW_UNDEFINED, /* of the response time of no jobs */
} LawKind;

typedef struct {
  LawKind kind;
  const PhaseSource *source;
  Subject *subject; /* whose source that is, or NULL */
  IndexList questions;
} PlannedLaw;

typedef struct RedundancyPlan {
  Components components;
  LIST_OF(PlannedLaw) laws;
  /* The means, which are those of balanced fairness. */
  IndexList means;
  const Question *mean_questions;
  Plan mean_plan;
} RedundancyPlan;

Plan redundancy_plan(const Problem *problem, Arena *arena);

/* Comes before the law is solved. False if it proves too large for the limits after all. */
bool redundancy_law_prepare(const Problem *problem, const PlannedLaw *law, Arena *arena);

/* The same problem, with only the means. */
Problem redundancy_mean_problem(const Problem *problem, const RedundancyPlan *plan);
