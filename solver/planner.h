/* Sends each question to the first back end that can answer it within the limits. */
#pragma once

#include "solver/backend.h"
#include "solver/structure/stability.h"

typedef struct {
  BackendId backend; /* forced, or BACKEND_AUTO */
  bool forbid_simulation;
} Policy;

/* One back end's share of the questions, or its reason for having none. */
typedef struct {
  BackendId backend;
  const Backend *row;
  Problem problem;      /* with its share alone */
  Plan plan;            /* with a refusal, the stage has no questions */
  const char *obstacle; /* why it left some needed question, if it takes this model at all */
  IndexList questions;
  Solution solution;
  bool abandoned; /* at its deadline */
} Stage;

typedef struct {
  Stability stability;
  Answer *answers; /* one for each question; only an incidental one may stay pending */
  long input_bits; /* what irrational inputs leave of the answers' accuracy; 0 if there are none */
  LIST_OF(Stage) stages;
  const char *obstacles; /* why questions were left to simulation or to no one; else NULL */
  bool may_fall_back;    /* on simulation, if an exact stage proves too large after all */
} Verdict;

Stability planner_stability(const Model *model, Arena *arena);

/* Chooses the stages, and answers only what needs no back end. */
Verdict planner_plan(const Problem *problem, Policy policy, Arena *arena);
/* Solves the stages of a plan. An exact one that is still running at its deadline is abandoned. */
void planner_run(const Problem *problem, Verdict *verdict, Arena *arena);
/* Both in turn. */
Verdict planner_solve(const Problem *problem, Policy policy, Arena *arena);

/* As in "3 min and 2.1 GiB". */
const char *cost_text(Arena *arena, Cost cost);
/* The limit that a cost passes, as in "time limit of 10 min". */
const char *limit_text(Arena *arena, Cost cost, Cost limit);
