/* The methods that hand a component to the subset and interval kernels. */
#include "solver/balanced/method.h"

#include "solver/balanced/intervals/intervals.h"
#include "solver/balanced/subsets/subsets.h"

#include <math.h>

static KernelRequest request_of(const Component *component, const Problem *problem) {
  return (KernelRequest){problem->accuracy, component->wants.delays, component->wants.busy,
                         problem->threads, problem->limit};
}

/* In the given order of the nodes, or in their own if that is NULL. */
static const Real *rates_of(const Graph *graph, const size_t *order, Arena *arena) {
  Real *const rates = ARENA_NEW(arena, Real, graph->node_count);
  for (size_t i = 0; i < graph->node_count; i++) rates[i] = graph->nodes[order ? order[i] : i].rate;
  return rates;
}

static const Real *traffics_of(const Graph *graph, Arena *arena) {
  Real *const traffics = ARENA_NEW(arena, Real, graph->edge_count);
  for (size_t i = 0; i < graph->edge_count; i++) traffics[i] = graph->edges[i].traffic;
  return traffics;
}

static Means means_of(KernelResult result) {
  return (Means){result.z, result.jobs_per_traffic, real_integer(0), result.busy};
}

/* Lines and rings */

static bool is_line(const Component *component) {
  return !component->sizes_matter && component->layout.shape == SHAPE_LINE;
}

static bool is_ring(const Component *component) {
  return !component->sizes_matter && component->layout.shape == SHAPE_RING;
}

static IntervalCluster interval_cluster(const Component *component, Arena *arena) {
  const Graph *const graph = &component->graph;
  return (IntervalCluster){component->layout.shape == SHAPE_RING, graph->node_count,
                           graph->edge_count, rates_of(graph, component->layout.order, arena),
                           traffics_of(graph, arena)};
}

static Cost interval_cost(const Component *component, const Problem *problem,
                          double seconds_to_beat) {
  (void)seconds_to_beat;
  Arena arena = {0};
  const IntervalCluster cluster = interval_cluster(component, &arena);
  const KernelRequest request = request_of(component, problem);
  const Cost cost = intervals_cost(&cluster, &request);
  arena_free(&arena);
  return cost;
}

static const char *interval_why(const Component *component, Arena *arena) {
  return arena_printf(arena, "%s, and each set is %s", component_text(component, arena),
                      is_ring(component) ? "an arc of a ring" : "an interval of a line");
}

static Means interval_solve(const Component *component, const Problem *problem, Arena *arena) {
  const Layout *const layout = &component->layout;
  IntervalCluster cluster = interval_cluster(component, arena);
  Arc *const arcs = ARENA_NEW(arena, Arc, cluster.class_count);
  for (size_t i = 0; i < cluster.class_count; i++)
    arcs[i] = (Arc){layout->arcs[i].first, layout->arcs[i].count};
  cluster.arcs = arcs;
  const KernelRequest request = request_of(component, problem);
  const KernelResult result = intervals_solve(&cluster, &request, arena);
  Means means = means_of(result);
  if (!result.busy) return means;
  means.busy = ARENA_NEW(arena, Real, cluster.server_count);
  for (size_t i = 0; i < cluster.server_count; i++) means.busy[layout->order[i]] = result.busy[i];
  return means;
}

const Method LINE_METHOD = {"line", is_line, interval_cost, interval_why, interval_solve};
const Method RING_METHOD = {"ring", is_ring, interval_cost, interval_why, interval_solve};

/* Subsets */

static bool is_plain(const Component *component) {
  return !component->sizes_matter && component->graph.plain;
}

static SubsetCluster subset_cluster(const Graph *graph, SubsetSide side, Arena *arena) {
  return (SubsetCluster){side, graph->node_count, graph->edge_count, rates_of(graph, NULL, arena),
                         traffics_of(graph, arena)};
}

Cost subsets_cost_beyond_reach(double members) {
  return (Cost){2e-10 * members * exp2(members), 2 * sizeof(double) * exp2(members)};
}

static Cost side_cost(const Component *component, const Problem *problem, SubsetSide side) {
  const Graph *const graph = &component->graph;
  const size_t members = side == SUBSETS_OF_SERVERS ? graph->node_count : graph->edge_count;

  if (members > SUBSETS_MOST_MEMBERS) return subsets_cost_beyond_reach((double)members);
  Arena arena = {0};
  const SubsetCluster cluster = subset_cluster(graph, side, &arena);
  const KernelRequest request = request_of(component, problem);
  const Cost cost = subsets_cost(&cluster, &request);
  arena_free(&arena);
  return cost;
}

static Means side_solve(const Component *component, const Problem *problem, SubsetSide side,
                        Arena *arena) {
  const Graph *const graph = &component->graph;
  const bool of_servers = side == SUBSETS_OF_SERVERS;
  if ((of_servers ? graph->node_count : graph->edge_count) > SUBSETS_MOST_MEMBERS)
    return means_failed(
        graph, arena,
        answer_refused(ANSWER_UNAVAILABLE,
                       "the recursion over subsets takes at most 32 servers or 32 classes"));
  SubsetCluster cluster = subset_cluster(graph, side, arena);
  Subset *const neighbours =
      ARENA_NEW(arena, Subset, of_servers ? graph->edge_count : graph->node_count);
  for (size_t edge = 0; edge < graph->edge_count; edge++)
    for (size_t i = 0; i < graph->edges[edge].fixed_count; i++) {
      const NodeRange nodes = graph->edges[edge].fixed[i];
      for (size_t node = nodes.first; node < range_end(nodes); node++)
        neighbours[of_servers ? edge : node] |= (Subset)1 << (of_servers ? node : edge);
    }
  cluster.neighbours = neighbours;
  const KernelRequest request = request_of(component, problem);
  return means_of(subsets_solve(&cluster, &request, arena));
}

static Cost servers_cost(const Component *component, const Problem *problem,
                         double seconds_to_beat) {
  (void)seconds_to_beat;
  return side_cost(component, problem, SUBSETS_OF_SERVERS);
}

static Cost classes_cost(const Component *component, const Problem *problem,
                         double seconds_to_beat) {
  (void)seconds_to_beat;
  return side_cost(component, problem, SUBSETS_OF_CLASSES);
}

static const char *servers_why(const Component *component, Arena *arena) {
  return arena_printf(arena, "%s; the servers have 2^%zu subsets", component_text(component, arena),
                      component->graph.node_count);
}

static const char *classes_why(const Component *component, Arena *arena) {
  return arena_printf(arena, "%s; the classes have 2^%zu subsets", component_text(component, arena),
                      component->graph.edge_count);
}

static Means servers_solve(const Component *component, const Problem *problem, Arena *arena) {
  return side_solve(component, problem, SUBSETS_OF_SERVERS, arena);
}

static Means classes_solve(const Component *component, const Problem *problem, Arena *arena) {
  return side_solve(component, problem, SUBSETS_OF_CLASSES, arena);
}

const Method SUBSETS_METHOD = {"subsets", is_plain, servers_cost, servers_why, servers_solve};
const Method CLASS_SUBSETS_METHOD = {"class-subsets", is_plain, classes_cost, classes_why,
                                     classes_solve};
