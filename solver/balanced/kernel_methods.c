/* The methods that hand a component to the subset and interval kernels. */
#include "solver/balanced/method.h"

#include "solver/balanced/kernel_input.h"

#include <math.h>

static KernelRequest request_of(const Component *component, const Problem *problem) {
  return (KernelRequest){problem->accuracy, component->wants.delays, component->wants.busy,
                         problem->threads, problem->limit};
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

static Cost interval_cost(const Component *component, const Problem *problem,
                          double seconds_to_beat) {
  (void)seconds_to_beat;
  Arena arena = {0};
  const IntervalCluster cluster =
      graph_interval_cluster(&component->graph, &component->layout, &arena);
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
  const IntervalCluster cluster = graph_interval_cluster(&component->graph, layout, arena);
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

Cost subsets_cost_beyond_reach(double members) {
  return (Cost){2e-10 * members * exp2(members), 2 * sizeof(double) * exp2(members)};
}

static Cost side_cost(const Component *component, const Problem *problem, SubsetSide side) {
  const Graph *const graph = &component->graph;
  const size_t members = side == SUBSETS_OF_SERVERS ? graph->node_count : graph->edge_count;

  if (members > SUBSETS_MOST_MEMBERS) return subsets_cost_beyond_reach((double)members);
  Arena arena = {0};
  const SubsetCluster cluster = graph_subset_cluster(graph, side, &arena);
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
  const SubsetCluster cluster = graph_subset_cluster(graph, side, arena);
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
