/* Questions about a reduced graph. */
#include "solver/structure/graph.h"

#include "solver/structure/outcomes.h"

#include <math.h>
#include <stdlib.h>

/* Many factors here are 1, which saves a greatest common divisor. */
static Real product(Arena *arena, Real a, Real b) {
  if (real_is_int64(b) && b.fraction.numerator == 1) return a;
  return real_mul(exact_calculator(arena), a, b);
}

Real servers_rate(Arena *arena, const Pool *pool, ServerRange servers) {
  if (pool->uniform) return product(arena, pool->rates[0], real_integer((int64_t)servers.count));
  return real_sum(exact_calculator(arena), &pool->rates[servers.first - pool->servers.first],
                  servers.count);
}

Real class_traffic(Arena *arena, const JobClass *job_class) {
  return product(arena, job_class->arrivals, job_class->size.mean);
}

Real member_traffic(Arena *arena, const Cluster *cluster, const Member *member) {
  return product(arena, class_traffic(arena, &cluster->classes[member->class_index]),
                 member->share);
}

Real edge_arrivals(Arena *arena, const Cluster *cluster, const Edge *edge) {
  Real *const terms = ARENA_NEW(arena, Real, edge->member_count);
  for (size_t i = 0; i < edge->member_count; i++)
    terms[i] = product(arena, cluster->classes[edge->members[i].class_index].arrivals,
                       edge->members[i].share);
  return real_sum(exact_calculator(arena), terms, edge->member_count);
}

bool class_has_one_server(const JobClass *job_class) {
  size_t servers = ranges_total(job_class->fixed, job_class->fixed_count);
  for (size_t i = 0; i < job_class->draw_count; i++) servers += job_class->draws[i].size;
  return servers == 1;
}

bool copies_conserve_work(const Cluster *cluster) {
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    if (job_class->size.kind != DISTRIBUTION_EXPONENTIAL && !real_is_zero(job_class->arrivals) &&
        !class_has_one_server(job_class))
      return false;
  }
  return true;
}

IndexList graph_classes(const Graph *graph, Arena *arena) {
  IndexList classes = {0};
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    for (size_t i = 0; i < edge->member_count; i++) {
      const size_t index = edge->members[i].class_index;
      if (!classes.count || classes.items[classes.count - 1] != index)
        LIST_PUSH(arena, classes, index);
    }
  if (classes.count) classes.count = cuts_new(classes.items, classes.count, arena).count;
  return classes;
}

size_t graph_node_of(const Graph *graph, size_t server) {
  for (size_t i = 0; i < graph->node_count; i++)
    if (ranges_hold(graph->nodes[i].servers, graph->nodes[i].range_count, server)) return i;
  return NO_INDEX;
}

size_t edge_width(const Edge *edge) {
  return ranges_total(edge->fixed, edge->fixed_count);
}

/* The edges of one width. */
typedef struct {
  size_t count, member_count;
  Real traffic; /* of each */
  Member *members;
} Layer;

static int compare_members(const void *left, const void *right) {
  return compare_indices(&((const Member *)left)->class_index,
                         &((const Member *)right)->class_index);
}

static bool layers_are_full(const Graph *graph, Layer *layers) {
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
    Layer *const layer = &layers[edge_width(edge)];
    if (layer->count++ && real_compare(layer->traffic, edge->traffic) != 0) return false;
    layer->traffic = edge->traffic;
    layer->member_count += edge->member_count;
  }
  /* Edges are distinct, so a layer with enough of them has them all. */
  for (size_t width = 1; width <= graph->node_count; width++)
    if (layers[width].count &&
        (double)layers[width].count != round(binomial_estimate(graph->node_count, width)))
      return false;
  return true;
}

static Edge layer_edge(Layer *layer, size_t width, size_t among, Arena *arena) {
  static const NodeRange ONLY_NODE = {0, 1};
  const Calculator calculator = exact_calculator(arena);
  qsort(layer->members, layer->member_count, sizeof(Member), compare_members);
  Edge edge = {real_mul(calculator, layer->traffic, real_integer((int64_t)layer->count)),
               .members = layer->members};
  for (size_t i = 0; i < layer->member_count; i++) {
    const Member member = layer->members[i];
    Member *const next = &layer->members[edge.member_count];
    if (edge.member_count && next[-1].class_index == member.class_index)
      next[-1].share = real_add(calculator, next[-1].share, member.share);
    else
      layer->members[edge.member_count++] = member;
  }
  const NodeDraw draw = {ONLY_NODE, among, width};
  edge.fixed = &ONLY_NODE;
  edge.draws = ARENA_COPY(arena, NodeDraw, &draw, 1);
  *(width == among ? &edge.fixed_count : &edge.draw_count) = 1;
  return edge;
}

static const Node *node_of_all(const Graph *graph, Arena *arena) {
  Node all = {graph->nodes[0].rate, graph->node_count};
  RangeList ranges = {0};
  for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
    for (size_t i = 0; i < node->range_count; i++) LIST_PUSH(arena, ranges, node->servers[i]);
    all.server_count += node->server_count;
  }
  ranges_sort(ranges.items, ranges.count);
  all.servers = ranges.items;
  all.range_count = ranges.count;
  return ARENA_COPY(arena, Node, &all, 1);
}

size_t graph_copies(const Graph *graph) {
  size_t copies = 0;
  for (size_t i = 0; i < graph->node_count; i++) copies += graph->nodes[i].count;
  return copies;
}

Real graph_traffic(const Graph *graph, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, graph->edge_count);
  for (size_t i = 0; i < graph->edge_count; i++) terms[i] = graph->edges[i].traffic;
  return real_sum(exact_calculator(arena), terms, graph->edge_count);
}

bool graph_has_one_rate(const Graph *graph) {
  for (size_t i = 1; i < graph->node_count; i++)
    if (real_compare(graph->nodes[i].rate, graph->nodes[0].rate) != 0) return false;
  return true;
}

bool graph_as_draws(const Graph *graph, Arena *arena, Graph *out) {
  const size_t among = graph->node_count;
  if (!graph->plain || graph->edge_count < among || !graph_has_one_rate(graph)) return false;
  Layer *const layers = ARENA_NEW(arena, Layer, among + 1);
  if (!layers_are_full(graph, layers)) return false;
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
    Layer *const layer = &layers[edge_width(edge)];
    if (!layer->members) {
      layer->members = ARENA_NEW(arena, Member, layer->member_count);
      layer->member_count = 0;
    }
    for (size_t i = 0; i < edge->member_count; i++)
      layer->members[layer->member_count++] = edge->members[i];
  }
  LIST_OF(Edge) edges = {0};
  for (size_t width = 1; width <= among; width++)
    if (layers[width].count)
      LIST_PUSH(arena, edges, layer_edge(&layers[width], width, among, arena));
  *out = (Graph){node_of_all(graph, arena), 1, edges.items, edges.count, among == 1};
  return true;
}
