#include "solver/redundancy/arrivals.h"

#include "solver/structure/outcomes.h"

#include <stdlib.h>
#include <string.h>

/* Arrivals are numbered from 1, and those that reach one state form a list. */
typedef struct {
  uint32_t from, next;
} Link;

struct Arrivals {
  const Lattice *lattice;
  uint32_t *firsts;
  Link *links;
  Scalar *traffics;
  size_t count, capacity;
  /* While one state is left: */
  size_t state;
  uint32_t number;
  const Edge *edge;
  size_t *counts;
  Scalar *unit; /* the edge's traffic, over the number of outcomes of its draws */
};

static double draw_outcomes(const Graph *graph, const NodeDraw *draw) {
  double each = 1;
  for (size_t i = draw->nodes.first; i < range_end(draw->nodes); i++)
    each *= fmin((double)graph->nodes[i].count, (double)draw->size) + 1;
  return fmin(each, binomial_estimate(draw->size + draw->nodes.count, draw->size) + 1);
}

double arrivals_most(const Graph *graph) {
  double each = 0, states = lattice_size(graph).states;
  bool draws = false;
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
    double outcomes = 1;
    for (size_t i = 0; i < edge->draw_count; i++) outcomes *= draw_outcomes(graph, &edge->draws[i]);
    each += outcomes;
    draws |= edge->draw_count > 0;
  }
  if (!draws) states = fmin(states, exp2((double)graph->edge_count)); /* unions of edges */
  return ceil(states * each);
}

Arrivals *arrivals_new(const Lattice *lattice) {
  const size_t capacity = (size_t)arrivals_most(lattice->graph) + 1;
  Arrivals *const arrivals = MEMORY_NEW(Arrivals, 1);
  *arrivals = (Arrivals){.lattice = lattice,
                         .firsts = MEMORY_NEW(uint32_t, lattice->state_count),
                         .links = MEMORY_NEW(Link, capacity),
                         .traffics = scalars_new(lattice->arithmetic, capacity),
                         .capacity = capacity,
                         .counts = MEMORY_NEW(size_t, lattice->graph->node_count),
                         .unit = scalars_new(lattice->arithmetic, 1)};
  return arrivals;
}

void arrivals_free(Arrivals *arrivals) {
  scalars_free(arrivals->lattice->arithmetic, arrivals->traffics, arrivals->capacity);
  scalars_free(arrivals->lattice->arithmetic, arrivals->unit, 1);
  free(arrivals->firsts);
  free(arrivals->links);
  free(arrivals->counts);
  free(arrivals);
}

static void record(Arrivals *arrivals, size_t target, mpz_srcptr ways) {
  if (target == arrivals->state) return;
  const size_t index = ++arrivals->count;
  const Arithmetic *const arithmetic = arrivals->lattice->arithmetic;
  arrivals->links[index] = (Link){arrivals->number, arrivals->firsts[target]};
  arrivals->firsts[target] = (uint32_t)index;
  scalar_set_mpz(arithmetic, &arrivals->traffics[index], ways);
  scalar_mul(arithmetic, &arrivals->traffics[index], &arrivals->traffics[index], arrivals->unit);
}

/* A draw part way: the nodes before `node` have given their idle servers, in so many ways. */
typedef struct {
  size_t draw, node;
  size_t wanted; /* servers still to draw */
  size_t busy;   /* of those nodes, before the draw */
  size_t target;
  mpz_srcptr ways;
} Progress;

static void carry_on(Arrivals *arrivals, Progress progress);

static void start_draw(Arrivals *arrivals, size_t index, size_t target, mpz_srcptr ways) {
  if (index == arrivals->edge->draw_count) {
    record(arrivals, target, ways);
    return;
  }
  const NodeDraw *const draw = &arrivals->edge->draws[index];
  carry_on(arrivals, (Progress){index, draw->nodes.first, draw->size, 0, target, ways});
}

/* It recurses once for each node of each draw; the lattice's size keeps those few. */
static void carry_on(Arrivals *arrivals, Progress progress) {
  const Lattice *const lattice = arrivals->lattice;
  const size_t node = progress.node, busy = arrivals->counts[node];
  const size_t idle = lattice->graph->nodes[node].count - busy, all_busy = progress.busy + busy;
  const bool last = node + 1 == range_end(arrivals->edge->draws[progress.draw].nodes);
  mpz_t ways, rest;
  mpz_inits(ways, rest, NULL);
  const size_t least = last && progress.wanted > all_busy ? progress.wanted - all_busy : 0;
  for (size_t taken = least; taken <= idle && taken <= progress.wanted; taken++) {
    const size_t target = progress.target + taken * lattice->strides[node];
    mpz_bin_uiui(ways, idle, taken);
    mpz_mul(ways, ways, progress.ways);
    arrivals->counts[node] = busy + taken;
    if (last) {
      mpz_bin_uiui(rest, all_busy, progress.wanted - taken);
      mpz_mul(ways, ways, rest);
      start_draw(arrivals, progress.draw + 1, target, ways);
    } else {
      carry_on(arrivals, (Progress){progress.draw, node + 1, progress.wanted - taken, all_busy,
                                    target, ways});
    }
  }
  arrivals->counts[node] = busy;
  mpz_clears(ways, rest, NULL);
}

/* Returns the state in which the edge's fixed servers are busy too. */
static size_t fill_fixed(Arrivals *arrivals) {
  const Lattice *const lattice = arrivals->lattice;
  const Edge *const edge = arrivals->edge;
  memcpy(arrivals->counts, lattice->counts, lattice->graph->node_count * sizeof(size_t));
  size_t target = arrivals->state;
  for (const NodeRange *range = edge->fixed; range < edge->fixed + edge->fixed_count; range++)
    for (size_t node = range->first; node < range_end(*range); node++) {
      target +=
          (lattice->graph->nodes[node].count - arrivals->counts[node]) * lattice->strides[node];
      arrivals->counts[node] = lattice->graph->nodes[node].count;
    }
  return target;
}

void arrivals_leave(Arrivals *arrivals, size_t state, uint32_t number) {
  const Lattice *const lattice = arrivals->lattice;
  arrivals->state = state;
  arrivals->number = number;
  mpz_t outcomes, factor;
  mpz_inits(outcomes, factor, NULL);
  for (size_t i = 0; i < lattice->graph->edge_count; i++) {
    const Edge *const edge = arrivals->edge = &lattice->graph->edges[i];
    mpz_set_ui(outcomes, 1);
    for (size_t j = 0; j < edge->draw_count; j++) {
      mpz_bin_uiui(factor, edge->draws[j].among, edge->draws[j].size);
      mpz_mul(outcomes, outcomes, factor);
    }
    scalar_set_mpz(lattice->arithmetic, arrivals->unit, outcomes);
    scalar_div(lattice->arithmetic, arrivals->unit, &lattice->traffic[i], arrivals->unit);
    mpz_set_ui(factor, 1);
    start_draw(arrivals, 0, fill_fixed(arrivals), factor);
  }
  mpz_clears(outcomes, factor, NULL);
}

bool arrivals_add_moves(const Arrivals *arrivals, size_t state, PhaseGraph *phases) {
  for (uint32_t i = arrivals->firsts[state]; i; i = arrivals->links[i].next)
    scalar_set(&phases->arithmetic,
               phase_graph_add_move(phases, arrivals->links[i].from, PHASE_END),
               &arrivals->traffics[i]);
  return arrivals->firsts[state] != 0;
}
