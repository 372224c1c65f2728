/* The methods that give the means of one component under balanced fairness. */
#pragma once

#include "solver/balanced/kernel.h"
#include "solver/numeric/scalar.h"
#include "solver/structure/layout.h"

typedef enum {
  METHOD_NESTED,
  METHOD_SINGLE_QUEUE,
  METHOD_UNIFORM_LINE,
  METHOD_UNIFORM_RING,
  METHOD_LINE,
  METHOD_RING, /* the last that depends on the layout */
  METHOD_SUBSETS,
  METHOD_CLASS_SUBSETS,
  METHOD_COUNTS,
  METHOD_SPARSE, /* last, since its estimate stops at the best cost so far */
  METHOD_ANY,
} MethodId;

/* What the questions need of a component. */
typedef struct {
  bool empty, delays, busy, node_jobs;
  bool
      places; /* the delay of each window of a line, and not just the mean over those of a length */
} Wants;

static inline bool wants_any(Wants wants) {
  return wants.empty || wants.delays || wants.busy;
}

typedef struct {
  Graph graph;
  Layout layout;
  size_t server_count;
  size_t sole_pool;      /* that holds all its servers, or NO_INDEX */
  const Real *sole_rate; /* of every one of its servers, or NULL */
  bool sizes_matter;     /* so that balanced fairness does not describe it */
  Wants wants;
  MethodId method; /* METHOD_ANY if nothing is wanted, or if no method applies */
  Cost cost;
} Component;

/* Proven enclosures. An array that was not wanted may be NULL. */
typedef struct {
  Real z;          /* 1 / P(empty) */
  Real *delays;    /* of each edge: its mean response time per unit of size */
  Real wait;       /* a time that every job spends besides; 0 unless sizes matter */
  Real *busy;      /* of each node */
  Real *node_jobs; /* at one copy of each node; NULL if the delays of a plain graph give them */
  Answer failure;  /* why any of these is unknown, if more bits would not help */
} Means;

typedef struct {
  const char *name;
  bool (*applies)(const Component *component);
  /* It may stop at a lower bound that is above `seconds_to_beat`. */
  Cost (*cost)(const Component *component, const Problem *problem, double seconds_to_beat);
  const char *(*why)(const Component *component, Arena *arena);
  Means (*solve)(const Component *component, const Problem *problem, Arena *arena);
} Method;

extern const Method NESTED_METHOD, SINGLE_QUEUE_METHOD, UNIFORM_LINE_METHOD, UNIFORM_RING_METHOD,
    LINE_METHOD, RING_METHOD, SUBSETS_METHOD, CLASS_SUBSETS_METHOD, COUNTS_METHOD, SPARSE_METHOD;

const Method *method_of(MethodId id);

/* Of so many Scalar operations and stored Scalars. */
Cost scalar_cost(Accuracy accuracy, double operations, double scalars, double rational_bits);
/* The size of the longest rate or traffic. */
double graph_input_bits(const Graph *graph);
/* Of the recursion on a uniform line or ring, whose gaps have about so many bits. */
Cost uniform_cost(Accuracy accuracy, size_t size, double gap_bits);

/* What tables of doubles would have cost, for more members than the subset kernel takes. */
Cost subsets_cost_beyond_reach(double members);

/* As in "jobs use 3 sets of 24 servers, which merge into 5". */
const char *component_text(const Component *component, Arena *arena);
/* Copies Scalars out. */
Real *reals_of(const Arithmetic *arithmetic, const Scalar *scalars, size_t count, Arena *arena);
/* All unknown, for this reason. */
Means means_failed(const Graph *graph, Arena *arena, Answer failure);
