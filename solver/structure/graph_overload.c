/* The least gap is met on a union of whole nodes, since the gap is submodular and symmetric in a
 * node's copies. So a draw from one node is as good as fixed. A draw from several falls within n
 * copies with a probability that is convex in n. Chords between some knots bound it from above by a
 * sum of hinges max(0, n - t), and a hinge is a small network. A knot is added wherever the bound
 * misleads, and precision wherever rounding does. */
#include "solver/structure/overload.h"

#include "solver/structure/flow.h"
#include "solver/structure/gap.h"

#include <stdlib.h>

/* A longer range of nodes is reached through a binary tree. */
enum { LONGEST_DIRECT = 16 };

/* Node k is vertex k. */
typedef struct {
  const Graph *graph;
  IndexList *knots; /* ascending, for the drawn pool that starts at each node */
  Arena *arena;
  FlowNetwork network;
  size_t tree;      /* the vertex of the tree's place 0, or 0 before it is needed */
  bool approximate; /* the network overstates some traffic, whatever the knots */
} Builder;

static void add_arc(Builder *builder, size_t from, size_t to) {
  LIST_PUSH(builder->arena, builder->network.arcs, (FlowArc){(uint32_t)from, (uint32_t)to});
}

static size_t add_supply(Builder *builder, Real amount) {
  const size_t vertex = builder->network.vertex_count++;
  LIST_PUSH(builder->arena, builder->network.supplies, (FlowAmount){vertex, amount});
  return vertex;
}

/* Place p has the children 2p and 2p + 1; the nodes are the places from node_count on. */
static size_t tree_vertex(const Builder *builder, size_t place) {
  const size_t leaves = builder->graph->node_count;
  return place < leaves ? builder->tree + place : place - leaves;
}

static void reach_nodes(Builder *builder, size_t from, NodeRange nodes) {
  const size_t leaves = builder->graph->node_count;
  if (nodes.count <= LONGEST_DIRECT) {
    for (size_t node = nodes.first; node < range_end(nodes); node++) add_arc(builder, from, node);
    return;
  }
  if (!builder->tree) {
    builder->tree = builder->network.vertex_count;
    builder->network.vertex_count += leaves;
    for (size_t place = 2; place < 2 * leaves; place++)
      add_arc(builder, tree_vertex(builder, place / 2), tree_vertex(builder, place));
  }
  size_t places[MOST_TREE_PLACES];
  const size_t count = range_tree_places(nodes, leaves, places);
  for (size_t i = 0; i < count; i++) add_arc(builder, from, tree_vertex(builder, places[i]));
}

static bool is_spread(const NodeDraw *draw) {
  return draw->nodes.count > 1;
}

static void reach_fixed(Builder *builder, size_t from, const Edge *edge) {
  for (size_t i = 0; i < edge->fixed_count; i++) reach_nodes(builder, from, edge->fixed[i]);
  for (const NodeDraw *draw = edge->draws; draw < edge->draws + edge->draw_count; draw++)
    if (!is_spread(draw)) add_arc(builder, from, draw->nodes.first);
}

static Real times(const Builder *builder, Real x, size_t count) {
  return real_mul(exact_calculator(builder->arena), x, real_integer((int64_t)count));
}

/* Confines slope * max(0, n - knot) to each set that has n of the pool and all that `hub` reaches.
 */
static void add_hinge(Builder *builder, size_t hub, const NodeDraw *pool, size_t knot, Real slope) {
  if (real_is_zero(slope)) return;
  size_t source = 0;
  if (knot)
    add_arc(builder, source = add_supply(builder, times(builder, slope, pool->among - knot)), hub);
  for (size_t node = pool->nodes.first; node < range_end(pool->nodes); node++) {
    const Real amount = times(builder, slope, builder->graph->nodes[node].count);
    if (knot) {
      LIST_PUSH(builder->arena, builder->network.bounds,
                (FlowAmount){builder->network.arcs.count, amount});
    } else { /* the bounds would all be tight, and rounding would strand the supply */
      source = add_supply(builder, amount);
      add_arc(builder, source, hub);
    }
    add_arc(builder, source, node);
  }
}

/* Of draws on one pool, the largest last. */
static void add_chords(Builder *builder, size_t hub, const NodeDraw *draws, size_t count,
                       Real traffic) {
  const Calculator calculator = exact_calculator(builder->arena);
  const IndexList *const knots = &builder->knots[draws->nodes.first];
  size_t knot = draws[count - 1].size - 1;
  Real height = real_integer(0), slope = real_integer(0);
  for (size_t i = 0; i <= knots->count; i++) {
    const size_t next = i < knots->count ? knots->items[i] : draws->among;
    if (next <= knot) continue;
    Real next_height = traffic;
    for (size_t j = 0; j < count; j++)
      next_height = real_mul(calculator, next_height, draw_within(draws[j], next, builder->arena));
    const Real next_slope = real_div(calculator, real_sub(calculator, next_height, height),
                                     real_integer((int64_t)(next - knot)));
    add_hinge(builder, hub, draws, knot, real_sub(calculator, next_slope, slope));
    knot = next;
    height = next_height;
    slope = next_slope;
  }
}

static size_t draws_on_pool(const Edge *edge, size_t first) {
  size_t end = first + 1;
  while (end < edge->draw_count && edge->draws[end].nodes.first == edge->draws[first].nodes.first)
    end++;
  return end - first;
}

/* A product of probabilities is at most their mean, so the traffic may be divided among pools. */
static void add_edge(Builder *builder, const Edge *edge) {
  int64_t spread = 0;
  for (size_t i = 0; i < edge->draw_count; i += draws_on_pool(edge, i))
    if (is_spread(&edge->draws[i])) spread += (int64_t)edge->draws[i].among;
  const size_t hub = spread ? builder->network.vertex_count++ : add_supply(builder, edge->traffic);
  reach_fixed(builder, hub, edge);
  for (size_t i = 0; i < edge->draw_count; i += draws_on_pool(edge, i)) {
    if (!is_spread(&edge->draws[i])) continue;
    const int64_t among = (int64_t)edge->draws[i].among;
    builder->approximate |= among != spread;
    add_chords(
        builder, hub, &edge->draws[i], draws_on_pool(edge, i),
        real_mul(exact_calculator(builder->arena), edge->traffic, real_fraction(among, spread)));
  }
}

static void build(Builder *builder) {
  const Graph *const graph = builder->graph;
  builder->network.vertex_count = graph->node_count;
  for (size_t i = 0; i < graph->node_count; i++) {
    const Node *const node = &graph->nodes[i];
    LIST_PUSH(
        builder->arena, builder->network.sinks,
        (FlowAmount){i, node->count > 1 ? times(builder, node->rate, node->count) : node->rate});
  }
  for (size_t i = 0; i < graph->edge_count; i++) add_edge(builder, &graph->edges[i]);
}

static bool add_knots(const Graph *graph, const size_t *missing, IndexList *knots, Arena *arena) {
  bool added = false;
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    for (const NodeDraw *draw = edge->draws; draw < edge->draws + edge->draw_count; draw++) {
      IndexList *const list = &knots[draw->nodes.first];
      const size_t present = draw->among - missing_in(missing, draw->nodes);
      if (present < draw->size || present == draw->among ||
          (list->count &&
           bsearch(&present, list->items, list->count, sizeof present, compare_indices)))
        continue;
      LIST_PUSH(arena, *list, present);
      qsort(list->items, list->count, sizeof present, compare_indices);
      added = true;
    }
  return added;
}

OverloadVerdict graph_overload(const Graph *graph, DrawBound bound, size_t *missing) {
  Arena arena = {0}, round = {0};
  IndexList *const knots = ARENA_NEW(&arena, IndexList, graph->plain ? 0 : graph->node_count);
  OverloadVerdict verdict = OVERLOAD_UNDECIDED;
  for (size_t limbs = 1; verdict == OVERLOAD_UNDECIDED; arena_reset(&round)) {
    Builder builder = {graph, knots, &round};
    build(&builder);
    bool *const reached = ARENA_NEW(&round, bool, builder.network.vertex_count);
    if (flow_places_all(&builder.network, limbs, reached)) {
      verdict = OVERLOAD_NONE;
      break;
    }
    bool any = false;
    for (size_t i = 0; i < graph->node_count; i++) {
      missing[i + 1] = missing[i] + (reached[i] ? 0 : graph->nodes[i].count);
      any |= reached[i];
    }
    if (any && real_sign(set_gap(graph, missing, &round)) <= 0) {
      verdict = OVERLOAD_FOUND;
    } else {
      const bool refined = add_knots(graph, missing, knots, &arena);
      if (refined ? bound == DRAWS_AS_WINDOWS : builder.approximate) break;
      if (!refined) limbs *= 2;
    }
  }
  arena_free(&round);
  arena_free(&arena);
  return verdict;
}
