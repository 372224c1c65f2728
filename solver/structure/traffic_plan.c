/* The order of elimination (Markowitz's rule: fewest new links first) and its cost. */
#include "solver/structure/traffic.h"

#include <math.h>

typedef struct {
  IndexList in, out; /* neighbours, some of them eliminated */
  size_t in_degree, out_degree;
  bool live;
  bool looped, folded; /* it has a link to itself; its size is counted in another's */
  /* Expected sizes as rationals: of its links' shares, and of the flow that it hands on. */
  double share_bits, flow_bits;
} Node;

typedef struct {
  size_t queue, in_degree, work;
} Candidate;

typedef struct {
  TrafficPlan plan;
  const Arithmetic *arithmetic;
  Arena *arena;
  Node *nodes;
  LIST_OF(Candidate) heap; /* stale entries are skipped */
  size_t live_nodes, live_links;
  double substitutions;
} Elimination;

static const double LOOKUP_SECONDS = 8e-8, LINK_BYTES = 200;

/* Queues that nothing feeds go first, so that a network without cycles gets no new link. */
static bool precedes(Candidate a, Candidate b) {
  if (a.work != b.work) return a.work < b.work;
  return a.in_degree != b.in_degree ? a.in_degree < b.in_degree : a.queue > b.queue;
}

static Candidate candidate_of(const Elimination *state, size_t queue) {
  const Node *const node = &state->nodes[queue];
  return (Candidate){queue, node->in_degree, node->in_degree * node->out_degree};
}

static void offer(Elimination *state, size_t queue) {
  const Candidate candidate = candidate_of(state, queue);
  LIST_PUSH(state->arena, state->heap, candidate);
  Candidate *const heap = state->heap.items;
  size_t at = state->heap.count - 1;
  for (; at > 0 && precedes(candidate, heap[(at - 1) / 2]); at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = candidate;
}

static Candidate pop(Elimination *state) {
  Candidate *const heap = state->heap.items;
  const size_t count = --state->heap.count;
  const Candidate first = heap[0], last = heap[count];
  size_t at = 0;
  for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
    if (child + 1 < count && precedes(heap[child + 1], heap[child])) child++;
    if (!precedes(heap[child], last)) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return first;
}

static size_t next_queue(Elimination *state) {
  for (;;) {
    const Candidate first = pop(state), now = candidate_of(state, first.queue);
    if (state->nodes[first.queue].live && !precedes(first, now)) return first.queue;
  }
}

static void add_link(Elimination *state, Link link) {
  IndexMap *const links = &state->plan.links;
  if (link.from == link.to) {
    state->nodes[link.from].looped = true;
    return;
  }
  if (index_map_find(links, &link, sizeof link) != NO_INDEX) return;
  index_map_add(links, state->arena, ARENA_COPY(state->arena, Link, &link, 1), sizeof link,
                links->count);
  LIST_PUSH(state->arena, state->nodes[link.from].out, link.to);
  LIST_PUSH(state->arena, state->nodes[link.to].in, link.from);
  state->nodes[link.from].out_degree++;
  state->nodes[link.to].in_degree++;
  state->live_links++;
}

static double bits_of(Real x) {
  return (double)real_size_in_bits(x) - 1;
}

const size_t *network_first_routes(const Network *network, Arena *arena) {
  size_t *const first = ARENA_NEW(arena, size_t, network->queue_count + 1);
  for (size_t r = 0; r < network->route_count; r++) first[network->routes[r].from + 1]++;
  for (size_t queue = 0; queue < network->queue_count; queue++) first[queue + 1] += first[queue];
  return first;
}

/* Takes in the queues that jobs can reach, and the routes out of them. */
static void link_reachable(Elimination *state) {
  const Network *const network = state->plan.network;
  const size_t *const first_route = network_first_routes(network, state->arena);
  size_t *const found = ARENA_NEW(state->arena, size_t, network->queue_count);
  for (size_t queue = 0; queue < network->queue_count; queue++) {
    if (real_is_zero(traffic_source(network, queue))) continue;
    state->nodes[queue] =
        (Node){.live = true, .flow_bits = bits_of(traffic_source(network, queue))};
    found[state->live_nodes++] = queue;
  }
  for (size_t next = 0; next < state->live_nodes; next++) {
    Node *const node = &state->nodes[found[next]];
    for (size_t r = first_route[found[next]]; r < first_route[found[next] + 1]; r++) {
      const Route *const route = &network->routes[r];
      node->share_bits = fmax(node->share_bits, bits_of(route->share));
      if (traffic_route_leaves(network, route)) continue;
      add_link(state, (Link){route->from, route->to});
      if (!state->nodes[route->to].live) found[state->live_nodes++] = route->to;
      state->nodes[route->to].live = true;
    }
  }
  for (size_t i = 0; i < state->live_nodes; i++) offer(state, found[i]);
}

/* Dividing by a loop brings a new denominator, so those sizes add; others mostly share theirs. */
static void estimate_sizes(Elimination *state, Node *node) {
  double plain_bits = 0;
  for (size_t i = 0; i < node->out.count; i++) {
    Node *const next = &state->nodes[node->out.items[i]];
    if (next->live || next->folded) continue;
    next->folded = true;
    if (next->looped)
      node->share_bits += next->share_bits;
    else
      plain_bits = fmax(plain_bits, next->share_bits);
  }
  node->share_bits += plain_bits;
  for (size_t i = 0; i < node->in.count; i++) {
    const Node *const previous = &state->nodes[node->in.items[i]];
    if (!previous->live) node->flow_bits = fmax(node->flow_bits, previous->flow_bits);
  }
  if (node->in_degree == 0) node->flow_bits += node->share_bits;
  state->plan.bits = fmax(state->plan.bits, node->flow_bits);
}

/* Charges a queue's elimination. False if that and what must follow are past the limit. */
static bool charge(Elimination *state, const Node *node, Cost limit) {
  const Arithmetic *const arithmetic = state->arithmetic;
  const double in = (double)node->in_degree, out = (double)node->out_degree;
  const double share_seconds = arithmetic_seconds(arithmetic, node->share_bits) + LOOKUP_SECONDS;
  /* A long rational is quick to scale by a short one, and slow to add to another long one. */
  const double flow_seconds =
      node->in.count > 1 ? arithmetic_seconds(arithmetic, node->flow_bits)
                         : share_seconds + 1e-9 * arithmetic_bytes(arithmetic, node->flow_bits);
  Cost *const cost = &state->plan.cost;
  cost->seconds += (in + 1) * (out + 1) * share_seconds + 2 * flow_seconds;
  cost->bytes += (in + out + 1) * (LINK_BYTES + arithmetic_bytes(arithmetic, node->share_bits)) +
                 2 * arithmetic_bytes(arithmetic, node->flow_bits);
  state->substitutions += in;
  /* Its neighbours are now all linked to each other, and are still to be eliminated. */
  const Cost foreseen = {cost->seconds + in * out * fmin(in, out) / 3 * share_seconds, cost->bytes};
  if (cost_fits(foreseen, limit)) return true;
  *cost = foreseen;
  return false;
}

static IndexList live_part(const Elimination *state, IndexList list) {
  size_t count = 0;
  for (size_t i = 0; i < list.count; i++)
    if (state->nodes[list.items[i]].live) list.items[count++] = list.items[i];
  list.count = count;
  return list;
}

static void eliminate(Elimination *state, size_t queue) {
  Node *const nodes = state->nodes;
  const Pivot pivot = {queue, live_part(state, nodes[queue].in),
                       live_part(state, nodes[queue].out)};
  LIST_PUSH(state->arena, state->plan.pivots, pivot);
  const bool complete = state->live_links == state->live_nodes * (state->live_nodes - 1);
  nodes[queue].live = false;
  state->live_nodes--;
  state->live_links -= pivot.in.count + pivot.out.count;
  for (size_t i = 0; i < pivot.in.count; i++) {
    const size_t from = pivot.in.items[i];
    nodes[from].out_degree--;
    nodes[from].looped |= complete;
    for (size_t j = 0; j < pivot.out.count && !complete; j++)
      add_link(state, (Link){from, pivot.out.items[j]});
  }
  for (size_t j = 0; j < pivot.out.count; j++) nodes[pivot.out.items[j]].in_degree--;
  for (size_t i = 0; i < pivot.in.count; i++) offer(state, pivot.in.items[i]);
  for (size_t j = 0; j < pivot.out.count; j++) offer(state, pivot.out.items[j]);
}

TrafficPlan traffic_plan(const Network *network, const Arithmetic *arithmetic, Cost limit,
                         Arena *arena) {
  Elimination state = {.plan = {.network = network},
                       .arithmetic = arithmetic,
                       .arena = arena,
                       .nodes = ARENA_NEW(arena, Node, network->queue_count)};
  link_reachable(&state);
  while (state.live_nodes > 0) {
    const size_t queue = next_queue(&state);
    estimate_sizes(&state, &state.nodes[queue]);
    if (!charge(&state, &state.nodes[queue], limit)) return state.plan;
    eliminate(&state, queue);
  }
  state.plan.cost.seconds += state.substitutions * arithmetic_seconds(arithmetic, state.plan.bits);
  return state.plan;
}
