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
  Plan plan;
  IndexList questions;
  Solution solution;
} Stage;

typedef struct {
  Stability stability;
  Answer *answers; /* one for each question; only an incidental one may stay pending */
  LIST_OF(Stage) stages;
} Verdict;

Stability planner_stability(const Model *model, Arena *arena);

/* Chooses the stages, and answers only what needs no back end. */
Verdict planner_plan(const Problem *problem, Policy policy, Arena *arena);
Verdict planner_solve(const Problem *problem, Policy policy, Arena *arena);

/* As in "3 min and 2.1 GiB". */
const char *cost_text(Arena *arena, Cost cost);
