/* Views of an IntervalCluster that its general and tuned solvers share. */
#pragma once

#include "solver/balanced/intervals/sweeps.h"
#include "solver/balanced/kernel_common.h"

static inline KernelNumbers intervals_numbers(const IntervalCluster *cluster) {
  return (KernelNumbers){cluster->server_count, cluster->class_count, cluster->rates,
                         cluster->traffics};
}

/* The terms of the gaps are numbered as kernel_gap_terms gives them. */
static inline Arc intervals_term_arc(const IntervalCluster *cluster, size_t term) {
  return term < cluster->server_count ? (Arc){term, 1}
                                      : cluster->arcs[term - cluster->server_count];
}

/* Those that begin at server k are terms[starts[k]] to terms[starts[k + 1] - 1], its own first. */
typedef struct {
  const size_t *terms, *starts;
} TermsByFirst;

TermsByFirst intervals_terms_by_first(const IntervalCluster *cluster, Arena *arena);

/* For each server, whether a class with some traffic uses it. */
const bool *intervals_used_servers(const IntervalCluster *cluster, Arena *arena);
