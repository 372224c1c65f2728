/* The equally likely sets of servers that a class's draws can give. */
#pragma once

#include "solver/structure/ranges.h"

/* A class, with some of its draws carried out. */
typedef struct {
  size_t class_index;
  size_t one_in;            /* the number of the class's outcomes */
  const ServerRange *fixed; /* normalised */
  size_t fixed_count;
  const Draw *draws; /* the `global` draws that remain, none on a pool that is wholly fixed */
  size_t draw_count;
} DrawOutcome;
typedef LIST_OF(DrawOutcome) DrawOutcomes;

/* Its fixed ranges, then the pool of each draw: i < fixed_count + draw_count. */
static inline ServerRange outcome_range(const Cluster *cluster, const DrawOutcome *outcome,
                                        size_t i) {
  if (i < outcome->fixed_count) return outcome->fixed[i];
  return cluster->pools[outcome->draws[i - outcome->fixed_count].pool].servers;
}

typedef struct {
  double count;  /* may be infinite */
  double ranges; /* at most, in each */
} OutcomesSize;

/* A ring's windows that lack one server are all the sets of their size. */
bool draw_is_global(const Cluster *cluster, Draw draw);

OutcomesSize outcomes_size(const Cluster *cluster, const JobClass *job_class, bool expand_global);

/* Appends them. Draws that overlap may give the same set more than once. */
void outcomes_add(DrawOutcomes *out, const Cluster *cluster, const JobClass *job_class,
                  size_t class_index, bool expand_global, Arena *arena);

/* C(n, k), roughly; infinite past the range of a double. */
double binomial_estimate(size_t n, size_t k);
