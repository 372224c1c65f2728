/* The order of elimination (Markowitz's rule: fewest new links first) and its cost. */
#include "solver/structure/traffic.h"

#include <math.h>

typedef struct {
  IndexList in, out; /* neighbours, some of them eliminated */
  IndexList earlier; /* as in its Pivot */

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
  Arena *arena, *scratch;
  Node *nodes;
  size_t *linked_from; /* of each queue: 1 + some queue that has a link to it, or 0 */

  LIST_OF(Candidate) heap; /* stale entries are skipped */
  size_t live_nodes;
  double substitutions;
  size_t steps; /* spent on finding the new links */
} Elimination;

/* A step takes about half a nanosecond. */
enum { STEPS_PER_LINK = 200, STEPS_PER_ROUTE = 4 * STEPS_PER_LINK, MOST_STEPS = 1000000000 };
enum { SMALLEST_CORE = 32, HUB_FACTOR = 64 };

static const double LINK_BYTES = 200; /* of one that is listed, besides its share */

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
  LIST_PUSH(state->scratch, state->heap, candidate);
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

/* It is new, or a loop. */
static void add_link(Elimination *state, size_t from, size_t to) {
  if (from == to) {
    state->nodes[from].looped = true;
    return;
  }
  state->steps += STEPS_PER_LINK;
  LIST_PUSH(state->scratch, state->nodes[from].out, to);
  LIST_PUSH(state->scratch, state->nodes[to].in, from);
  state->nodes[from].out_degree++;
  state->nodes[to].in_degree++;
}

/* Searches the shorter list from its end, to which a link that is found moves. */
static bool has_link(Elimination *state, size_t from, size_t to) {
  const IndexList out = state->nodes[from].out, in = state->nodes[to].in;
  const IndexList list = out.count < in.count ? out : in;
  const size_t sought = out.count < in.count ? to : from;
  for (size_t i = list.count; i-- > 0; state->steps++) {
    if (list.items[i] != sought) continue;
    list.items[i] = list.items[list.count - 1];
    list.items[list.count - 1] = sought;
    return true;
  }
  return false;
}

/* Those that exist are marked first, unless `from` has far more links than these. */
static void add_links(Elimination *state, size_t from, IndexList targets) {
  const IndexList known = state->nodes[from].out;
  const bool hub = known.count >= HUB_FACTOR * targets.count;
  for (size_t i = 0; !hub && i < known.count; i++) state->linked_from[known.items[i]] = from + 1;
  state->steps += targets.count + (hub ? 0 : known.count);
  for (size_t i = 0; i < targets.count; i++) {
    const size_t to = targets.items[i];
    if (state->linked_from[to] != from + 1 && !(hub && has_link(state, from, to)))
      add_link(state, from, to);
  }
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
  const size_t *const first_route = network_first_routes(network, state->scratch);
  size_t *const found = ARENA_NEW(state->scratch, size_t, network->queue_count);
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
      add_link(state, route->from, route->to);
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
  const double share_seconds = arithmetic_seconds(arithmetic, node->share_bits);
  /* A long rational is quick to scale by a short one, and slow to add to another long one. */
  const double flow_seconds =
      node->in.count > 1 ? arithmetic_seconds(arithmetic, node->flow_bits)
                         : share_seconds + 1e-9 * arithmetic_bytes(arithmetic, node->flow_bits);
  Cost *const cost = &state->plan.cost;
  cost->seconds += (in + 1) * (out + 1) * share_seconds + 2 * flow_seconds;
  cost->bytes += (in + out + 1) * arithmetic_bytes(arithmetic, node->share_bits) +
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

static void add_pivot(Elimination *state, size_t queue, IndexList out) {
  Node *const node = &state->nodes[queue];
  LIST_PUSH(state->arena, state->plan.pivots, (Pivot){queue, out, node->earlier});
  state->plan.link_count += node->in_degree + node->out_degree;
  node->live = false;
  state->live_nodes--;
}

static void eliminate(Elimination *state, size_t queue) {
  Node *const nodes = state->nodes;
  const IndexList in = live_part(state, nodes[queue].in);
  IndexList out = live_part(state, nodes[queue].out);
  out.items = ARENA_COPY(state->arena, size_t, out.items, out.capacity = out.count);
  state->plan.cost.bytes += (double)(in.count + out.count) * LINK_BYTES;
  for (size_t i = 0; i < in.count; i++) {
    LIST_PUSH(state->arena, nodes[in.items[i]].earlier, state->plan.pivots.count);
    nodes[in.items[i]].out_degree--;
    add_links(state, in.items[i], out);
  }
  for (size_t j = 0; j < out.count; j++) nodes[out.items[j]].in_degree--;
  add_pivot(state, queue, out);
  for (size_t i = 0; i < in.count; i++) offer(state, in.items[i]);
  for (size_t j = 0; j < out.count; j++) offer(state, out.items[j]);
}

/* Whether to stop tracking links: few are still missing, or finding them has taken too long. */
static bool starts_core(const Elimination *state, size_t queue) {
  const size_t left = state->live_nodes, work = candidate_of(state, queue).work;
  return left >= SMALLEST_CORE &&
         (2 * work >= left * left ||
          state->steps > MOST_STEPS + STEPS_PER_ROUTE * state->plan.network->route_count);
}

/* False, like the next, if the cost passes the limit. */
static bool eliminate_sparse(Elimination *state, Cost limit) {
  while (state->live_nodes > 0) {
    const size_t queue = next_queue(state);
    if (starts_core(state, queue)) break;
    estimate_sizes(state, &state->nodes[queue]);
    if (!charge(state, &state->nodes[queue], limit)) return false;
    eliminate(state, queue);
  }
  return true;
}

static bool eliminate_core(Elimination *state, Cost limit) {
  const size_t count = state->live_nodes;
  size_t *const queues = ARENA_NEW(state->arena, size_t, count);
  for (size_t queue = 0, found = 0; found < count; queue++)
    if (state->nodes[queue].live) queues[found++] = queue;
  state->plan.core = state->plan.pivots.count;
  for (size_t i = 0; i < count; i++) {
    Node *const node = &state->nodes[queues[i]];
    const size_t later = node->in_degree = node->out_degree = count - 1 - i;
    node->looped = true;
    if (i > 0) LIST_PUSH(state->scratch, node->out, queues[i - 1]);
    estimate_sizes(state, node);
    if (!charge(state, node, limit)) return false;
    add_pivot(state, queues[i], (IndexList){queues + i + 1, later, later});
  }
  return true;
}

TrafficPlan traffic_plan(const Network *network, const Arithmetic *arithmetic, Cost limit,
                         Arena *arena) {
  Arena scratch = {0};
  Elimination state = {.plan = {.network = network},
                       .arithmetic = arithmetic,
                       .arena = arena,
                       .scratch = &scratch,
                       .nodes = ARENA_NEW(&scratch, Node, network->queue_count),
                       .linked_from = ARENA_NEW(&scratch, size_t, network->queue_count)};
  link_reachable(&state);
  if (eliminate_sparse(&state, limit) && eliminate_core(&state, limit))
    state.plan.cost.seconds +=
        state.substitutions * arithmetic_seconds(arithmetic, state.plan.bits);
  arena_free(&scratch);
  return state.plan;
}
