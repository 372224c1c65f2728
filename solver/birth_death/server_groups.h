/* Under `random` each server is a queue of its own. Neighbours that are alike are solved once. */
#pragma once

#include "solver/birth_death/pollaczek.h"
#include "solver/numeric/arithmetic.h"
#include "solver/structure/random_split.h"

/* The figures are those of each one of its servers. */
typedef struct {
  ServerRange servers;
  Real rate;
  int64_t capacity;
  Offered offered;

  /* Once solved. Each of a pair is found apart, since either may be tiny. */
  Real loss, admits, idle, busy;
  Real wait, delayed;
  Real wait_square, jobs_variance; /* only to order 2 */
} ServerGroup;

typedef struct {
  const Cluster *cluster;
  ServerShares *splits; /* one for each class */
  LIST_OF(ServerGroup) groups;
  bool heavy;          /* some moment of a size is infinite */
  const char *refusal; /* why some server cannot be solved, or NULL */
} ServerGroups;

/* `order` is 2 if variances will be asked for, else 1. */
ServerGroups server_groups_of(const Cluster *cluster, int order, Calculator calculator);
void server_groups_solve(ServerGroups *all, const Arithmetic *arithmetic, int order, Arena *arena);

/* The index of the group that holds the server. */
size_t server_group_index(const ServerGroups *all, size_t server);

/* A class's shares, cut where the groups are: ranges of servers that get the same of everything. */
ServerShares server_class_shares(const ServerGroups *all, size_t job_class, Arena *arena);

/* Solved groups, of only the class's servers, whose jobs have the law of that class's. The sizes
 * must be exponential of one mean, and the room unlimited. */
ServerGroups server_groups_of_class(const ServerGroups *all, size_t job_class,
                                    Calculator calculator);

/* One of the group's servers, as if its service were exponential. */
Queue server_group_queue(Calculator calculator, const ServerGroup *group);

static inline bool server_group_is_used(const ServerGroup *group) {
  return !real_is_zero(group->offered.moments[0]);
}

/* How many servers are in both. */
static inline int64_t servers_shared(ServerRange a, ServerRange b) {
  const size_t first = a.first > b.first ? a.first : b.first;
  const size_t end = a.first + a.count < b.first + b.count ? a.first + a.count : b.first + b.count;
  return end > first ? (int64_t)(end - first) : 0;
}
