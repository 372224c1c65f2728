/* Balanced fairness on any graph, by a recursion over all sets of servers or all sets of classes.
 */
#pragma once

#include "solver/balanced/kernel.h"

enum { SUBSETS_MOST_MEMBERS = 32 };

/* Bit k stands for member k. */
typedef uint32_t Subset;

typedef enum {
  SUBSETS_OF_SERVERS, /* few servers, any number of classes */
  SUBSETS_OF_CLASSES, /* few classes, any number of servers */
} SubsetSide;

typedef struct {
  SubsetSide side;
  size_t server_count, class_count;
  const Real *rates, *traffics;
  /* Over servers: each class's servers, never empty. Over classes: each server's classes. */
  const Subset *neighbours;
} SubsetCluster;

/* Infinite beyond SUBSETS_MOST_MEMBERS. It does not read `neighbours`. */
Cost subsets_cost(const SubsetCluster *cluster, const KernelRequest *request);
KernelResult subsets_solve(const SubsetCluster *cluster, const KernelRequest *request,
                           Arena *arena);
