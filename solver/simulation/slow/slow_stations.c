/* The slow parts of a network: single queues, and groups that jobs seldom enter or leave. Rates are
 * shares of all visits, and the unit of time is the mean time between two visits. */
#include "solver/simulation/chain/uniformized.h"
#include "solver/simulation/quotient.h"
#include "solver/simulation/slow/slow_parts.h"
#include "solver/simulation/stations.h"

#include <math.h>

static const double LEAST_FLOW = 1e-200; /* a rarer route still joins its queues */

/* A queue, or the outside, which comes last. From `partner` on, it describes the group that it
 * leads. */
typedef struct {
  double share, service, traffic;
  double passed; /* the share of its visits that its servers have time for */
  double jobs, own_memory;
  size_t leader, partner;
  double strongest, crossing;
  SlowPart group;
} Node;

typedef struct {
  size_t from, to;
  double flow;
} Link;

typedef struct {
  Network network;
  const Flow *flows;
  Node *nodes;
  LIST_OF(Link) links;
  double event_rate;
} Graph;

static double count_or_infinity(int64_t count) {
  return count == UNLIMITED ? INFINITY : (double)count;
}

/* A closed network runs no faster than its bottleneck, and a population than its servers. */
static double pace_of(const Graph *graph) {
  double pace = 1;
  if (graph->network.population == UNLIMITED && graph->network.queues->population == UNLIMITED)
    return pace;
  for (size_t i = 0; i < graph->network.queue_count; i++)
    if (graph->flows[i].traffic > 0)
      pace = fmin(pace, (double)graph->network.queues[i].servers / graph->flows[i].traffic);
  return pace;
}

/* The backlog is reckoned only where the flow is known. Elsewhere it adds weight, but no time. */
static Node node_of(const Graph *graph, size_t index, double pace) {
  const Queue *const queue = &graph->network.queues[index];
  const Flow *const flow = &graph->flows[index];
  Node node = {.share = flow->share, .traffic = flow->traffic * pace, .passed = 1, .leader = index};
  if (!(node.share > 0 && node.traffic > 0)) return node;
  const double servers = (double)queue->servers, load = node.traffic / servers;
  node.service = node.traffic / node.share;
  node.passed = fmin(1 / load, 1);
  const double room = fmin(
      count_or_infinity(queue->capacity) - servers,
      fmin(count_or_infinity(graph->network.population), count_or_infinity(queue->population)));
  Backlog backlog = backlog_of(load, room);
  double settling = backlog.services * node.service / servers;
  if (queue->impatient) {
    const double patience =
        node.service * quotient_to_double(queue->patience.mean, queue->service.mean);
    const bool unbounded = load >= 1 && isinf(room);
    backlog.jobs = fmin(unbounded ? INFINITY : backlog.jobs, node.share * patience);
    settling = fmin(unbounded ? INFINITY : settling, patience);
  }
  node.jobs = fmin(node.traffic, servers) + backlog.jobs;
  node.own_memory = fmax(node.service, flow->exact && !flow->guessed ? settling : 0);
  return node;
}

static void add_link(Graph *graph, size_t from, size_t to, double flow, Arena *arena) {
  if (from != to && flow > 0) LIST_PUSH(arena, graph->links, (Link){from, to, flow});
}

/* With `visits`, every job picks its next queue afresh, as if it came from outside. */
static void link_queues(Graph *graph, Arena *arena) {
  const Network *const network = &graph->network;
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  const size_t outside = network->queue_count;
  for (size_t i = 0, r = 0; i < outside; i++) {
    const Node *const node = &graph->nodes[i];
    double leaving = 1;
    for (; r < network->route_count && network->routes[r].from == i; r++) {
      const Route *const route = &network->routes[r];
      const double flow = node->share * real_to_double(route->share);
      if (graph->flows[i].reached) add_link(graph, i, route->to, fmax(flow, LEAST_FLOW), arena);
      leaving -= real_to_double(route->share);
    }
    double entering =
        network->has_visits || network->queues[i].population != UNLIMITED ? node->share : 0;
    if (entering == 0 && node->traffic > 0 && !real_is_zero(network->queues[i].arrivals))
      entering = real_to_double(real_mul(calculator, network->queues[i].arrivals,
                                         network->queues[i].service.mean)) /
                 node->service;
    add_link(graph, outside, i, entering, arena);
    if (network->population == UNLIMITED || network->has_visits)
      add_link(graph, i, outside, node->share * leaving, arena);
    /* A job that finds no room, or gives up, leaves too. */
    if (network->queues[i].capacity != UNLIMITED || network->queues[i].impatient)
      add_link(graph, i, outside, node->share * (1 - node->passed), arena);
    if (!network->has_visits) graph->event_rate += entering;
    /* Guessed shares would overstate the visits of each job that enters. */
    if (!graph->flows[i].guessed || network->population != UNLIMITED)
      graph->event_rate += node->share * node->passed;
  }
}

static double uniformized_rate(const Graph *graph, Arena *arena) {
  const Real rate = uniformize(&graph->network, arena).rate;
  for (size_t i = 0; i < graph->network.queue_count; i++)
    if (graph->nodes[i].service > 0)
      return real_to_double(real_mul((Calculator){arena, GMP_NUMB_BITS}, rate,
                                     graph->network.queues[i].service.mean)) /
             graph->nodes[i].service;
  return 0;
}

static size_t leader_of(Node *nodes, size_t index) {
  while (nodes[index].leader != index)
    index = nodes[index].leader = nodes[nodes[index].leader].leader;
  return index;
}

static void cross(Node *node, size_t other, double flow) {
  node->crossing += flow / 2; /* each job crosses twice */
  if (flow <= node->strongest) return;
  node->strongest = flow;
  node->partner = other;
}

static void find_crossings(Graph *graph) {
  Node *const nodes = graph->nodes;
  for (size_t i = 0; i <= graph->network.queue_count; i++) {
    nodes[i].strongest = nodes[i].crossing = 0;
    nodes[i].group = (SlowPart){0};
  }
  for (const Link *link = graph->links.items; link < graph->links.items + graph->links.count;
       link++) {
    const size_t from = leader_of(nodes, link->from), to = leader_of(nodes, link->to);
    if (from == to) continue;
    cross(&nodes[from], to, link->flow);
    cross(&nodes[to], from, link->flow);
  }
}

/* A job stays in a group for the group's traffic over the flow into it. The group that has joined
 * the outside was weighed in earlier rounds, and now counts only for its jobs. */
static void describe_groups(Graph *graph, SlowParts *parts, Arena *arena) {
  Node *const nodes = graph->nodes;
  const size_t outside = graph->network.queue_count;
  for (size_t i = 0; i < outside; i++) {
    const size_t index = leader_of(nodes, i);
    Node *const leader = &nodes[index];
    leader->group.jobs += nodes[i].jobs;
    leader->group.served += nodes[i].traffic * nodes[i].passed;
    if (index == outside || leader->crossing == 0) continue;
    leader->group.stay += nodes[i].traffic / leader->crossing * graph->event_rate;
    leader->group.gap = graph->event_rate / leader->crossing;
    leader->group.memory = fmax(leader->group.memory, nodes[i].own_memory * graph->event_rate);
  }
  parts->count = 0;
  for (size_t i = 0; i <= outside; i++) {
    SlowPart *const group = &nodes[i].group;
    if (!(group->jobs > 0)) continue;
    group->memory = fmax(group->memory, group->stay);
    group->gap = fmax(group->gap, group->stay / group->jobs);
    LIST_PUSH(arena, *parts, *group);
  }
}

/* One round of Boruvka's method: each group joins the one with which it trades most. */
static bool join_groups(Graph *graph) {
  Node *const nodes = graph->nodes;
  bool joined = false;
  for (size_t i = 0; i < graph->network.queue_count; i++) {
    if (nodes[i].strongest == 0) continue;
    const size_t a = leader_of(nodes, i), b = leader_of(nodes, nodes[i].partner);
    nodes[a < b ? a : b].leader = a < b ? b : a; /* so the outside always leads */
    joined = true;
  }
  return joined;
}

/* A queue's own figures depend on the memory of any group of it that is not nearly always empty. */
static void note_questions(Slowness *slowness, const Problem *problem, Node *nodes) {
  for (size_t q = 0; q < problem->question_count; q++) {
    const Part part = problem->questions[q].part;
    if (part.kind != PART_QUEUE) continue;
    const Node *const leader = &nodes[leader_of(nodes, part.index)];
    if (leader->group.jobs >= negligible_share(problem))
      slowness->memories[q] = fmax(slowness->memories[q], leader->group.stay);
  }
}

void slowness_of_stations(Slowness *slowness, const Problem *problem, const Flow *flows,
                          bool uniformized, Arena *arena) {
  Graph graph = {stations_network(problem->model), flows};
  const size_t count = graph.network.queue_count;
  const double pace = pace_of(&graph);
  graph.nodes = ARENA_NEW(arena, Node, count + 1);
  for (size_t i = 0; i < count; i++) graph.nodes[i] = node_of(&graph, i, pace);
  graph.nodes[count].leader = count;
  link_queues(&graph, arena);
  if (uniformized) graph.event_rate = uniformized_rate(&graph, arena);
  for (size_t q = 0; q < problem->question_count; q++) {
    const Part part = problem->questions[q].part;
    if (part.kind == PART_QUEUE && graph.nodes[part.index].jobs >= negligible_share(problem))
      slowness->memories[q] = graph.nodes[part.index].own_memory * graph.event_rate;
  }
  SlowParts parts = {0};
  do {
    find_crossings(&graph);
    describe_groups(&graph, &parts, arena);
    slowness_weigh(slowness, parts, problem);
    note_questions(slowness, problem, graph.nodes);
  } while (join_groups(&graph));
}
