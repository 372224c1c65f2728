/* The recursion for Z on one component, as states of a phase graph. But for class subsets, a state
 * is a set of servers: its rate is their gap, and its share is the sum of the marks of the jobs
 * that lie within them. */
#pragma once

#include "solver/balanced/connected_sets.h"
#include "solver/balanced/kernel_input.h"
#include "solver/numeric/phase_graph.h"
#include "solver/structure/layout.h"

/* About the least that any law takes. */
static const Cost WALK_MOVE_COST = {4e-7, 120};

typedef struct Walk Walk;

typedef struct {
  /* Sets the size and the names, quickly; false if the method does not apply. */
  bool (*measure)(Walk *walk, Arena *arena);
  /* Returns a state whose value is Z, with the marked traffic times z. */
  uint32_t (*add)(const Walk *walk, PhaseGraph *phases);
  /* Returns a state whose value is the sum over the edges of the mark times the transform of a
   * job's response time. */
  uint32_t (*add_response)(const Walk *walk, PhaseGraph *phases);
  /* NULL, unless the size is only an estimate: then this makes it an upper bound, and must come
   * before the walk is added. False if that would pass the limit. */
  bool (*prepare)(Walk *walk, Cost limit, Deadline *deadline, Arena *arena);
} WalkMethod;

extern const WalkMethod WALK_UNIFORM, WALK_ARCS, WALK_COUNTS, WALK_CLASSES, WALK_SPARSE;

/* What is learnt of a component, once for all the walks on it. */
typedef struct {
  const Graph *graph;
  Real mean_size;              /* 0, unless its classes have exponential sizes of one mean */
  const Layout *layout;        /* or NULL, so far */
  const ConnectedSets *sparse; /* likewise */
  ConnectedSize sparse_size;   /* or zeroed, so far */
} Component;

struct Walk {
  Component *component;
  const Real *marks; /* of each edge; not negative */
  /* NO_INDEX, or a node that draws choose from: a mark then counts only for the jobs that have one
   * given copy of it. */
  size_t watched;
  const WalkMethod *method;
  PhaseSize size;
  const char *name, *why; /* as in a Plan */
};

const Layout *component_layout(Component *component, Arena *arena);

/* Sets the method and the size. */
void walk_choose(Walk *walk, Arena *arena);
