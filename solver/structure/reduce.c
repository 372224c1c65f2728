/* From a cluster to its components: expand draws, sort servers into nodes, then merge edges. */
#include "solver/structure/graph.h"

#include "solver/structure/partition.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  const Cluster *cluster;
  Arena *arena, *scratch;
  DrawOutcomes outcomes;
  Partition partition;
  size_t *component_of, *rank; /* of each node; ranks run through one component after another */
  size_t *first_rank;          /* of each component */
  size_t component_count;
  IndexMap fixed_sets, drawn_sets;
} Reducer;

/* An outcome's place among the merged edges. */
typedef struct {
  NodeRange *fixed;
  NodeDraw *draws;
  size_t fixed_count, component;
  size_t leader;              /* the first outcome with the same servers */
  size_t edge, outcome_count; /* of a leader */
} Placement;

static size_t option_count(const Cluster *cluster, GraphOptions options) {
  return options.classes ? options.class_count : cluster->class_count;
}

/* NO_INDEX for a class that is left out. */
static size_t option_class(const Cluster *cluster, GraphOptions options, size_t i) {
  if (options.classes) return options.classes[i];
  return real_is_zero(cluster->classes[i].arrivals) ? NO_INDEX : i;
}

ReductionSize reduction_size(const Cluster *cluster, GraphOptions options) {
  double edges = 0, ranges = 0, split = 0;
  for (size_t i = 0; i < option_count(cluster, options); i++) {
    const size_t index = option_class(cluster, options, i);
    if (index == NO_INDEX) continue;
    const JobClass *const job_class = &cluster->classes[index];
    const OutcomesSize size = outcomes_size(cluster, job_class, options.expand_global);
    edges += size.count;
    ranges += size.count * (size.ranges + (double)job_class->draw_count);
    if (options.servers != SERVERS_MERGED)
      split += (double)ranges_total(job_class->fixed, job_class->fixed_count);
    for (size_t j = 0; j < job_class->draw_count; j++) {
      const Pool *const pool = &cluster->pools[job_class->draws[j].pool];
      if (!pool->uniform || options.servers == SERVERS_APART) split += (double)pool->servers.count;
    }
  }
  const double nodes = fmin((double)cluster->server_count, 2 * ranges + split);
  return (ReductionSize){edges, nodes, 3e-7 * (edges + nodes) + 3e-8 * ranges,
                         450 * edges + 350 * nodes + 50 * ranges};
}

static size_t root_of(size_t *parents, size_t node) {
  while (parents[node] != node) node = parents[node] = parents[parents[node]];
  return node;
}

/* A root is the least node of its set. */
static void join(size_t *parents, size_t a, size_t b) {
  a = root_of(parents, a);
  b = root_of(parents, b);
  parents[a > b ? a : b] = a > b ? b : a;
}

static size_t *connect_nodes(const Reducer *reducer) {
  const size_t count = reducer->partition.node_count;
  size_t *const parents = ARENA_NEW(reducer->scratch, size_t, count);
  size_t *const reach = ARENA_NEW(reducer->scratch, size_t, count); /* of ranges that start here */
  for (size_t node = 0; node < count; node++) parents[node] = node;
  for (size_t i = 0; i < reducer->outcomes.count; i++) {
    const DrawOutcome *const outcome = &reducer->outcomes.items[i];
    size_t anchor = NO_INDEX;
    for (size_t j = 0; j < outcome->fixed_count + outcome->draw_count; j++) {
      const NodeRange nodes =
          partition_nodes(&reducer->partition, outcome_range(reducer->cluster, outcome, j));
      if (!nodes.count) continue;
      if (range_end(nodes) > reach[nodes.first]) reach[nodes.first] = range_end(nodes);
      if (anchor != NO_INDEX) join(parents, anchor, nodes.first);
      anchor = nodes.first;
    }
  }
  for (size_t node = 0, end = 0; node < count; node++) {
    if (node < end) join(parents, node - 1, node);
    if (reach[node] > end) end = reach[node];
  }
  return parents;
}

static void find_components(Reducer *reducer) {
  const size_t count = reducer->partition.node_count;
  size_t *const parents = connect_nodes(reducer);
  reducer->component_of = ARENA_NEW(reducer->scratch, size_t, count);
  reducer->rank = ARENA_NEW(reducer->scratch, size_t, count);
  size_t *const first = reducer->first_rank = ARENA_NEW(reducer->scratch, size_t, count + 1);
  for (size_t node = 0; node < count; node++) {
    const size_t root = root_of(parents, node);
    reducer->component_of[node] =
        root == node ? reducer->component_count++ : reducer->component_of[root];
    reducer->rank[node] = first[reducer->component_of[node] + 1]++;
  }
  for (size_t i = 0; i < reducer->component_count; i++) first[i + 1] += first[i];
  for (size_t node = 0; node < count; node++)
    reducer->rank[node] += first[reducer->component_of[node]];
}

static int compare_draws(const void *left, const void *right) {
  const NodeDraw *const a = left, *const b = right;
  const int by_nodes = compare_indices(&a->nodes.first, &b->nodes.first);
  return by_nodes ? by_nodes : compare_indices(&a->size, &b->size);
}

static NodeRange ranked_nodes(const Reducer *reducer, ServerRange servers, Placement *placement) {
  NodeRange nodes = partition_nodes(&reducer->partition, servers);
  if (!nodes.count) return (NodeRange){0};
  placement->component = reducer->component_of[nodes.first];
  nodes.first = reducer->rank[nodes.first];
  return nodes;
}

static Placement place(Reducer *reducer, size_t index) {
  const DrawOutcome *const outcome = &reducer->outcomes.items[index];
  Placement placement = {ARENA_NEW(reducer->arena, NodeRange, outcome->fixed_count)};
  for (size_t i = 0; i < outcome->fixed_count; i++)
    placement.fixed[i] = ranked_nodes(reducer, outcome->fixed[i], &placement);
  placement.fixed_count = ranges_normalise(placement.fixed, outcome->fixed_count);
  const size_t fixed_bytes = placement.fixed_count * sizeof(NodeRange);
  if (!outcome->draw_count) {
    placement.leader =
        index_map_add(&reducer->fixed_sets, reducer->scratch, placement.fixed, fixed_bytes, index);
    return placement;
  }
  placement.draws = ARENA_NEW(reducer->arena, NodeDraw, outcome->draw_count);
  for (size_t i = 0; i < outcome->draw_count; i++) {
    const ServerRange pool = reducer->cluster->pools[outcome->draws[i].pool].servers;
    placement.draws[i] =
        (NodeDraw){ranked_nodes(reducer, pool, &placement), pool.count, outcome->draws[i].size};
  }
  qsort(placement.draws, outcome->draw_count, sizeof(NodeDraw), compare_draws);
  Text key = {0};
  text_add_bytes(&key, &placement.fixed_count, sizeof placement.fixed_count);
  text_add_bytes(&key, placement.fixed, fixed_bytes);
  text_add_bytes(&key, placement.draws, outcome->draw_count * sizeof(NodeDraw));
  placement.leader =
      index_map_add(&reducer->drawn_sets, reducer->scratch,
                    ARENA_COPY(reducer->scratch, char, key.data, key.length), key.length, index);
  text_free(&key);
  return placement;
}

static Edge edge_of(const Reducer *reducer, const Placement *placement, size_t draw_count) {
  const size_t base = reducer->first_rank[placement->component];
  for (size_t i = 0; i < placement->fixed_count; i++) placement->fixed[i].first -= base;
  for (size_t i = 0; i < draw_count; i++) placement->draws[i].nodes.first -= base;
  return (Edge){.fixed = placement->fixed,
                .fixed_count = placement->fixed_count,
                .draws = placement->draws,
                .draw_count = draw_count};
}

/* Gives each edge its members and its traffic. */
static void fill_edges(const Reducer *reducer, const Placement *placements, Edge *edges,
                       size_t edge_count) {
  const size_t count = reducer->outcomes.count;
  const Calculator calculator = exact_calculator(reducer->arena);
  Member *const members = ARENA_NEW(reducer->arena, Member, count);
  for (size_t i = 0, used = 0; i < count; i++) {
    const DrawOutcome *const outcome = &reducer->outcomes.items[i];
    const Placement *const leader = &placements[placements[i].leader];
    Edge *const edge = &edges[leader->edge];
    if (!edge->member_count) {
      edge->members = &members[used];
      used += leader->outcome_count;
    }
    Member *const next = &members[(size_t)(edge->members - members) + edge->member_count];
    const Real share = real_fraction(1, (int64_t)outcome->one_in);
    if (edge->member_count && next[-1].class_index == outcome->class_index) {
      next[-1].share = real_add(calculator, next[-1].share, share);
    } else {
      *next = (Member){outcome->class_index, share};
      edge->member_count++;
    }
  }
  LIST_OF(Real) terms = {0};
  for (Edge *edge = edges; edge < edges + edge_count; edge++) {
    terms.count = 0;
    for (size_t i = 0; i < edge->member_count; i++)
      LIST_PUSH(reducer->scratch, terms,
                member_traffic(reducer->arena, reducer->cluster, &edge->members[i]));
    edge->traffic = real_sum(calculator, terms.items, terms.count);
  }
}

static void add_edges(Reducer *reducer, Graph *graphs) {
  const size_t count = reducer->outcomes.count;
  Placement *const placements = ARENA_NEW(reducer->scratch, Placement, count);
  size_t edge_count = 0;
  for (size_t i = 0; i < count; i++) {
    placements[i] = place(reducer, i);
    placements[placements[i].leader].outcome_count++;
    if (placements[i].leader != i) continue;
    placements[i].edge = graphs[placements[i].component].edge_count++;
    edge_count++;
  }
  Edge *const edges = ARENA_NEW(reducer->arena, Edge, edge_count);
  for (size_t i = 0, used = 0; i < reducer->component_count; used += graphs[i++].edge_count)
    graphs[i].edges = &edges[used];
  for (size_t i = 0; i < count; i++) {
    if (placements[i].leader != i) continue;
    Graph *const graph = &graphs[placements[i].component];
    const size_t draw_count = reducer->outcomes.items[i].draw_count;
    placements[i].edge += (size_t)(graph->edges - edges);
    edges[placements[i].edge] = edge_of(reducer, &placements[i], draw_count);
    if (draw_count) graph->plain = false;
  }
  fill_edges(reducer, placements, edges, edge_count);
}

static Graph *graphs_with_nodes(const Reducer *reducer) {
  Graph *const graphs = ARENA_NEW(reducer->arena, Graph, reducer->component_count);
  Node *const nodes = ARENA_NEW(reducer->arena, Node, reducer->partition.node_count);
  const size_t *const first = reducer->first_rank;
  for (size_t i = 0; i < reducer->component_count; i++)
    graphs[i] = (Graph){&nodes[first[i]], first[i + 1] - first[i], .plain = true};
  for (size_t i = 0; i < reducer->partition.node_count; i++) {
    nodes[reducer->rank[i]] = reducer->partition.nodes[i];
    if (reducer->partition.nodes[i].count > 1) graphs[reducer->component_of[i]].plain = false;
  }
  return graphs;
}

Reduction reduce_cluster(const Cluster *cluster, GraphOptions options, Arena *arena) {
  Arena scratch = {0};
  Reducer reducer = {cluster, arena, &scratch};
  reducer.outcomes.capacity = (size_t)reduction_size(cluster, options).edges;
  reducer.outcomes.items = ARENA_NEW(&scratch, DrawOutcome, reducer.outcomes.capacity);
  for (size_t i = 0; i < option_count(cluster, options); i++) {
    const size_t index = option_class(cluster, options, i);
    if (index != NO_INDEX)
      outcomes_add(&reducer.outcomes, cluster, &cluster->classes[index], index,
                   options.expand_global, &scratch);
  }
  Graph *graphs = NULL;
  if (reducer.outcomes.count) {
    reducer.partition =
        partition_servers(cluster, &reducer.outcomes, options.servers, arena, &scratch);
    find_components(&reducer);
    graphs = graphs_with_nodes(&reducer);
    add_edges(&reducer, graphs);
  }
  arena_free(&scratch);
  return (Reduction){graphs, reducer.component_count};
}
