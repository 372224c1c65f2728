/* Hands questions about a network's queues to the birth-death back end, each queue on its own. */
#pragma once

#include "solver/backend.h"

/* An exact rate of Poisson arrivals. */
typedef struct {
  Real rate;
  long bits; /* 0; or it stands in for another, whose means are within a relative 2^-bits of its own
              */
} Inflow;

typedef struct {
  Inflow inflow;
  Model model;
  LIST_OF(Question) questions;
  IndexList origins; /* each one's place in the network's problem, or NO_INDEX */
  Problem problem;
  Plan plan;
} Lone;

/* An entry for each queue, which is NULL until it is opened. */
typedef struct {
  Lone **queues;
  size_t count;
  Arena *arena;
} Lones;

/* Why birth-death would refuse this question of a queue that had the given number of servers. */
const char *lone_refusal(const Model *model, const Question *question, int64_t servers);

Lones lones_new(const Network *network, Arena *arena);
/* Gives the queue this inflow, if it is not open yet. */
Lone *lones_open(const Lones *lones, const Model *model, size_t queue, Inflow inflow);
void lones_ask(const Lones *lones, Lone *lone, Question question, size_t origin);

/* Adds their cost, or a refusal, to the plan. */
void lones_plan(const Lones *lones, const Problem *problem, Accuracy accuracy, Plan *plan);

/* Sets the answers that have an origin in the network's solution, and returns all of the queue's.
 */
const Answer *lone_solve(const Lone *lone, Arena *arena, Solution *solution);
