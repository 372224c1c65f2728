/* The pieces that each removal leaves are found for all of a set's nodes at once: halve the nodes,
 * join the edges that avoid a half, recurse into that half, and undo the joins. */
#include "solver/balanced/connected_sets.h"

#include "solver/balanced/kernel_input.h"
#include "solver/structure/fingerprint.h"

/* A forest that can be undone, so it has no path compression. */
typedef struct {
  Fingerprint fingerprint; /* of a root's nodes */
  uint16_t parent, size;
  bool has_own_edge; /* of width 1 */
  size_t seen_at;    /* the last removal that left this root */
} Link;

typedef struct {
  Arena *arena, *scratch;
  Incidence incidence;
  LIST_OF(ConnectedSet) sets;
  IndexMap known;
  ConnectedSet set; /* the one in hand */
  Link *links;
  LIST_OF(uint16_t) joined;
  LIST_OF(uint16_t) pending; /* a stack of lists of the edges that are not yet joined */
  LIST_OF(uint32_t) pieces;
  uint16_t *found;
  size_t removals;
} Explorer;

Incidence graph_incidence(const Graph *graph, Arena *arena) {
  uint32_t *const first_node = ARENA_NEW(arena, uint32_t, graph->edge_count + 1);
  uint32_t *const first_edge = ARENA_NEW(arena, uint32_t, graph->node_count + 1);
  for (size_t edge = 0; edge < graph->edge_count; edge++)
    first_node[edge + 1] = first_node[edge] + (uint32_t)edge_width(&graph->edges[edge]);
  uint16_t *const nodes = ARENA_NEW(arena, uint16_t, first_node[graph->edge_count]), *next = nodes;
  uint16_t *const edges = ARENA_NEW(arena, uint16_t, first_node[graph->edge_count]);
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    for (size_t i = 0; i < edge->fixed_count; i++)
      for (size_t node = edge->fixed[i].first; node < range_end(edge->fixed[i]); node++)
        first_edge[ *next++ = (uint16_t)node]++;
  for (size_t node = 0; node < graph->node_count; node++) first_edge[node + 1] += first_edge[node];
  for (size_t edge = graph->edge_count; edge--;)
    for (uint32_t i = first_node[edge]; i < first_node[edge + 1]; i++)
      edges[--first_edge[nodes[i]]] = (uint16_t)edge;
  return (Incidence){{first_node, nodes}, {first_edge, edges}};
}

static uint16_t root_of(const Link *links, uint16_t node) {
  while (links[node].parent != node) node = links[node].parent;
  return node;
}

static void join_edge(Explorer *explorer, uint16_t edge) {
  const ShortLists nodes = explorer->incidence.nodes;
  Link *const links = explorer->links;
  uint16_t root = root_of(links, nodes.items[nodes.first[edge]]);
  for (uint32_t i = nodes.first[edge] + 1; i < nodes.first[edge + 1]; i++) {
    const uint16_t other = root_of(links, nodes.items[i]);
    if (other == root) continue;
    const uint16_t child = links[other].size > links[root].size ? root : other;
    root = child == root ? other : root;
    links[child].parent = root;
    links[root].size += links[child].size;
    links[root].fingerprint = fingerprint_add(links[root].fingerprint, links[child].fingerprint);
    LIST_PUSH(explorer->scratch, explorer->joined, child);
  }
}

static void undo_joins(Explorer *explorer, size_t kept) {
  while (explorer->joined.count > kept) {
    const uint16_t node = explorer->joined.items[--explorer->joined.count];
    Link *const child = &explorer->links[node], *const root = &explorer->links[child->parent];
    root->size -= child->size;
    root->fingerprint = fingerprint_add(root->fingerprint, fingerprint_negated(child->fingerprint));
    child->parent = node;
  }
}

static bool edge_meets(const Explorer *explorer, uint16_t edge, uint16_t least, uint16_t most) {
  const ShortLists nodes = explorer->incidence.nodes;
  for (uint32_t i = nodes.first[edge]; i < nodes.first[edge + 1]; i++)
    if (nodes.items[i] >= least) return nodes.items[i] <= most;
  return false;
}

static ConnectedSet piece_at(Explorer *explorer, uint16_t root, uint16_t removed) {
  const ConnectedSet *const set = &explorer->set;
  const ShortLists nodes = explorer->incidence.nodes;
  ConnectedSet piece = {0};
  for (size_t i = 0; i < set->node_count; i++)
    if (root_of(explorer->links, set->nodes[i]) == root)
      explorer->found[piece.node_count++] = set->nodes[i];
  for (size_t i = 0; i < set->edge_count; i++) {
    const uint16_t edge = set->edges[i];
    if (root_of(explorer->links, nodes.items[nodes.first[edge]]) == root &&
        !edge_meets(explorer, edge, removed, removed))
      explorer->found[piece.node_count + piece.edge_count++] = edge;
  }
  piece.nodes = ARENA_COPY(explorer->arena, uint16_t, explorer->found,
                           (size_t)piece.node_count + piece.edge_count);
  piece.edges = piece.nodes + piece.node_count;
  return piece;
}

/* Every piece holds a neighbour of the node removed. */
static void list_pieces(Explorer *explorer, uint16_t removed, size_t first_pending) {
  const ShortLists nodes = explorer->incidence.nodes;
  explorer->removals++;
  for (size_t at = first_pending; at < explorer->pending.count; at++) {
    const uint16_t edge = explorer->pending.items[at];
    for (uint32_t i = nodes.first[edge]; i < nodes.first[edge + 1]; i++) {
      const uint16_t root = root_of(explorer->links, nodes.items[i]);
      Link *const link = &explorer->links[root];
      if (root == removed || link->seen_at == explorer->removals ||
          (link->size == 1 && !link->has_own_edge))
        continue;
      link->seen_at = explorer->removals;
      size_t piece = index_map_find(&explorer->known, &link->fingerprint, sizeof(Fingerprint));
      if (piece == NO_INDEX) {
        piece = index_map_add(&explorer->known, explorer->scratch,
                              ARENA_COPY(explorer->scratch, Fingerprint, &link->fingerprint, 1),
                              sizeof(Fingerprint), explorer->sets.count);
        LIST_PUSH(explorer->scratch, explorer->sets, piece_at(explorer, root, removed));
      }
      LIST_PUSH(explorer->scratch, explorer->pieces, (uint32_t)piece);
    }
  }
  LIST_PUSH(explorer->scratch, explorer->pieces, END_OF_PIECES);
}

/* The edges from `first_pending` on are those that meet these nodes; the others are joined. */
static void remove_each(Explorer *explorer, const uint16_t *nodes, size_t count,
                        size_t first_pending) {
  if (count == 1) {
    list_pieces(explorer, nodes[0], first_pending);
    return;
  }
  const size_t end = explorer->pending.count, kept = explorer->joined.count;
  for (size_t first = 0, size = count / 2; first < count; first += size, size = count - size) {
    for (size_t at = first_pending; at < end; at++) {
      const uint16_t edge = explorer->pending.items[at];
      if (edge_meets(explorer, edge, nodes[first], nodes[first + size - 1]))
        LIST_PUSH(explorer->scratch, explorer->pending, edge);
      else
        join_edge(explorer, edge);
    }
    remove_each(explorer, nodes + first, size, end);
    explorer->pending.count = end;
    undo_joins(explorer, kept);
  }
}

static void explore(Explorer *explorer, size_t index) {
  const ConnectedSet set = explorer->set = explorer->sets.items[index];
  explorer->pending.count = explorer->pieces.count = 0;
  for (size_t i = 0; i < set.edge_count; i++)
    LIST_PUSH(explorer->scratch, explorer->pending, set.edges[i]);
  remove_each(explorer, set.nodes, set.node_count, 0);
  explorer->sets.items[index].pieces =
      ARENA_COPY(explorer->arena, uint32_t, explorer->pieces.items, explorer->pieces.count);
}

static Explorer explorer_new(const Graph *graph, Arena *arena, Arena *scratch) {
  Explorer explorer = {arena, scratch, graph_incidence(graph, arena),
                       .links = ARENA_NEW(scratch, Link, graph->node_count),
                       .found =
                           ARENA_NEW(scratch, uint16_t, graph->node_count + graph->edge_count)};
  const size_t most = graph->node_count > graph->edge_count ? graph->node_count : graph->edge_count;
  uint16_t *const all = ARENA_NEW(arena, uint16_t, most);
  for (size_t i = 0; i < most; i++) all[i] = (uint16_t)i;
  for (size_t node = 0; node < graph->node_count; node++)
    explorer.links[node] = (Link){fingerprint_of(node), (uint16_t)node, 1};
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    if (edge_width(edge) == 1) explorer.links[edge->fixed->first].has_own_edge = true;
  LIST_PUSH(
      scratch, explorer.sets,
      (ConnectedSet){all, all, NULL, (uint16_t)graph->node_count, (uint16_t)graph->edge_count});
  return explorer;
}

static const uint32_t *order_by_size(const ConnectedSets *sets, Arena *arena) {
  size_t *const next = ARENA_NEW(arena, size_t, sets->graph->node_count + 2);
  uint32_t *const order = ARENA_NEW(arena, uint32_t, sets->count);
  for (size_t i = 0; i < sets->count; i++) next[sets->sets[i].node_count + 1]++;
  for (size_t size = 0; size <= sets->graph->node_count; size++) next[size + 1] += next[size];
  for (size_t i = 0; i < sets->count; i++) order[next[sets->sets[i].node_count]++] = (uint32_t)i;
  return order;
}

ConnectedSets connected_sets_new(const Graph *graph, Cost limit, Deadline *deadline, Arena *arena) {
  Arena scratch = {0};
  Explorer explorer = explorer_new(graph, arena, &scratch);
  ConnectedSets sets = {graph, explorer.incidence};
  const size_t held = arena->bytes;
  size_t done = 0;
  /* The estimate came from a sample, so the limit is watched here too. */
  while (done < explorer.sets.count && explorer.sets.count < UINT32_MAX / 2 &&
         !deadline_stops(deadline, done) &&
         cost_fits((Cost){CONNECTED_SECONDS_PER_NODE * (double)explorer.removals,
                          (double)(arena->bytes - held + scratch.bytes)},
                   limit))
    explore(&explorer, done++);
  if (done == explorer.sets.count) {
    sets.sets = ARENA_COPY(arena, ConnectedSet, explorer.sets.items, sets.count = done);
    sets.order = order_by_size(&sets, arena);
  }
  arena_free(&scratch);
  return sets;
}

WholeTerms connected_terms_new(const Graph *graph, const Arithmetic *arithmetic) {
  Arena arena = {0};
  const KernelNumbers numbers = graph_numbers(graph, NULL, &arena);
  const WholeTerms terms = whole_terms_new(arithmetic, kernel_gap_terms(&numbers, &arena),
                                           graph->node_count + graph->edge_count);
  arena_free(&arena);
  return terms;
}

void connected_gap(const Graph *graph, const WholeTerms *terms, const ConnectedSet *set,
                   Scalar *out) {
  mpz_t sum;
  mpz_init(sum);
  for (size_t i = 0; i < set->node_count; i++) mpz_add(sum, sum, terms->values[set->nodes[i]]);
  for (size_t i = 0; i < set->edge_count; i++)
    mpz_add(sum, sum, terms->values[graph->node_count + set->edges[i]]);
  whole_terms_round(terms, out, sum);
  mpz_clear(sum);
}
