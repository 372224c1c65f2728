/* An fcfs cluster cut into components, with the way from each of its parts to their sums. */
#pragma once

#include "solver/backend.h"
#include "solver/numeric/phase_graph.h"
#include "solver/structure/graph.h"
#include "solver/structure/totals.h"

/* This share of a class's jobs, or of the cluster's, belongs to an edge. */
typedef struct {
  size_t component, edge;
  Real share;
} Strand;

/* Ascending by component. The shares sum to 1, unless there are no jobs and so no strands. */
typedef LIST_OF(Strand) StrandList;

/* Where some of the cluster's servers are. */
typedef struct {
  ServerRange servers;
  size_t component, node;
} Placement;

typedef struct {
  const Placement *items;
  size_t count;
} Placements;

/* The questions that one law answers. */
typedef struct {
  const Question *first;
  IndexList questions;
  PhaseSize size;
} LawGroup;

typedef struct SkillsPlan {
  const Cluster *cluster;
  Reduction reduction;
  Real size, traffic; /* the one mean size, and the traffic of all classes */
  StrandList all, *classes;
  LIST_OF(Placement) placements; /* ascending; a server that no job uses has none */
  bool *needs_means;             /* of each component */
  bool *by_subsets;              /* its means come from the kernel in doubles */
  LIST_OF(LawGroup) laws;
} SkillsPlan;

Plan skills_plan(const Problem *problem, Arena *arena);

/* Of the cluster or of a class. */
static inline StrandList skills_strands(const SkillsPlan *plan, Part part) {
  return part.kind == PART_CLASS ? plan->classes[part.index] : plan->all;
}

/* Those that meet the servers. */
Placements skills_placements(const SkillsPlan *plan, ServerRange servers);
