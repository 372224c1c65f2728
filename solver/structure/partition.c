/* Servers are compared by the fingerprint of the outcomes that hold them, since a sum can be
 * carried along the ranges. */
#include "solver/structure/partition.h"

#include "compiler/real_text.h"
#include "solver/structure/fingerprint.h"

/* Of a segment; or, before the running sums, how it differs from the segment before. */
typedef struct {
  Fingerprint fingerprint;
  uint32_t fixed_by, drawn_by;
} Use;

typedef struct {
  Fingerprint fingerprint;
  size_t rate; /* a number for each distinct rate; NO_INDEX where rates are to be added */
} NodeKey;

typedef struct {
  ServerRange servers;
  size_t node, pool;
} Piece;

typedef struct {
  const Cluster *cluster;
  ServerTreatment treatment;
  Arena *scratch;
  IndexMap keys, rates;
  LIST_OF(Piece) pieces;
  LIST_OF(bool) merged; /* for each node */
  Text packed;
} Sorter;

static void add_use(Use *to, Use use) {
  to->fingerprint = fingerprint_add(to->fingerprint, use.fingerprint);
  to->fixed_by += use.fixed_by;
  to->drawn_by += use.drawn_by;
}

static void mark(Use *uses, const Cuts *cuts, ServerRange range, Use use) {
  add_use(&uses[cuts_rank(cuts, range.first)], use);
  add_use(&uses[cuts_rank(cuts, range_end(range))],
          (Use){fingerprint_negated(use.fingerprint), -use.fixed_by, -use.drawn_by});
}

static Cuts cut_servers(const Cluster *cluster, const DrawOutcomes *outcomes, Arena *scratch) {
  size_t count = 0;
  for (size_t i = 0; i < outcomes->count; i++)
    count += 2 * (outcomes->items[i].fixed_count + outcomes->items[i].draw_count);
  size_t *const ends = ARENA_NEW(scratch, size_t, count), *next = ends;
  for (size_t i = 0; i < outcomes->count; i++) {
    const DrawOutcome *const outcome = &outcomes->items[i];
    for (size_t j = 0; j < outcome->fixed_count + outcome->draw_count; j++) {
      const ServerRange range = outcome_range(cluster, outcome, j);
      *next++ = range.first;
      *next++ = range_end(range);
    }
  }
  return cuts_new(ends, count, scratch);
}

static const Use *segment_uses(const Cluster *cluster, const DrawOutcomes *outcomes,
                               const Cuts *cuts, Arena *scratch) {
  Use *const uses = ARENA_NEW(scratch, Use, cuts->count);
  for (size_t i = 0; i < outcomes->count; i++) {
    const DrawOutcome *const outcome = &outcomes->items[i];
    for (size_t j = 0; j < outcome->fixed_count; j++)
      mark(uses, cuts, outcome->fixed[j], (Use){fingerprint_of(i), .fixed_by = 1});
    for (size_t j = 0; j < outcome->draw_count; j++) {
      const size_t pool = outcome->draws[j].pool;
      mark(uses, cuts, cluster->pools[pool].servers,
           (Use){fingerprint_of(outcomes->count + pool), .drawn_by = 1});
    }
  }
  for (size_t i = 1; i < cuts->count; i++) add_use(&uses[i], uses[i - 1]);
  return uses;
}

/* The key's number in the map: `fresh` if it is new. */
static size_t number_of(IndexMap *map, Arena *arena, const void *key, size_t size, size_t fresh) {
  const size_t found = index_map_find(map, key, size);
  if (found != NO_INDEX) return found;
  return index_map_add(map, arena, arena_copy(arena, key, 1, size), size, fresh);
}

static size_t rate_number(Sorter *sorter, Real rate) {
  text_truncate(&sorter->packed, 0);
  real_pack(&sorter->packed, rate);
  return number_of(&sorter->rates, sorter->scratch, sorter->packed.data, sorter->packed.length,
                   sorter->rates.count);
}

static void add_piece(Sorter *sorter, ServerRange servers, size_t pool, NodeKey key) {
  const size_t fresh = sorter->merged.count;
  const size_t node = sorter->treatment == SERVERS_APART
                          ? fresh
                          : number_of(&sorter->keys, sorter->scratch, &key, sizeof key, fresh);
  if (node == fresh) LIST_PUSH(sorter->scratch, sorter->merged, key.rate == NO_INDEX);
  LIST_PUSH(sorter->scratch, sorter->pieces, (Piece){servers, node, pool});
}

/* Of servers that have the same classes and lie in one pool. */
static void add_pieces(Sorter *sorter, ServerRange servers, size_t pool_index, Use use) {
  const Pool *const pool = &sorter->cluster->pools[pool_index];
  if (sorter->treatment == SERVERS_MERGED && !use.drawn_by) {
    add_piece(sorter, servers, pool_index, (NodeKey){use.fingerprint, NO_INDEX});
    return;
  }
  const size_t base = pool->servers.first, end = range_end(servers);
  for (size_t first = servers.first, next; first < end; first = next) {
    NodeKey key = {use.fingerprint, NO_INDEX};
    next = first + 1;
    if (sorter->treatment != SERVERS_APART) {
      const Real rate = pool_rate(pool, first - base);
      if (pool->uniform) next = end;
      while (next < end && real_compare(pool->rates[next - base], rate) == 0) next++;
      key.rate = rate_number(sorter, rate);
    }
    add_piece(sorter, (ServerRange){first, next - first}, pool_index, key);
  }
}

static void add_segment(Sorter *sorter, size_t first, size_t end, Use use) {
  for (size_t pool = cluster_pool_of(sorter->cluster, first); first < end; pool++) {
    const size_t pool_end = range_end(sorter->cluster->pools[pool].servers);
    const size_t stop = pool_end < end ? pool_end : end;
    add_pieces(sorter, (ServerRange){first, stop - first}, pool, use);
    first = stop;
  }
}

static Node *nodes_of(const Sorter *sorter, Arena *arena) {
  const size_t node_count = sorter->merged.count, piece_count = sorter->pieces.count;
  Node *const nodes = ARENA_NEW(sorter->scratch, Node, node_count);
  size_t *const next = ARENA_NEW(sorter->scratch, size_t, node_count + 1);
  for (size_t i = 0; i < piece_count; i++) next[sorter->pieces.items[i].node + 1]++;
  for (size_t node = 0; node < node_count; node++) next[node + 1] += next[node];
  ServerRange *const ranges = ARENA_NEW(arena, ServerRange, piece_count);
  Real *const rates = ARENA_NEW(sorter->scratch, Real, piece_count);
  for (size_t i = 0; i < piece_count; i++) {
    const Piece piece = sorter->pieces.items[i];
    Node *const node = &nodes[piece.node];
    const size_t at = next[piece.node]++;
    if (!node->range_count++) node->servers = &ranges[at];
    node->server_count += piece.servers.count;
    ranges[at] = piece.servers;
    const size_t counted = sorter->merged.items[piece.node] ? piece.servers.count : 1;
    rates[at] = servers_rate(arena, &sorter->cluster->pools[piece.pool],
                             (ServerRange){piece.servers.first, counted});
  }
  for (size_t i = 0; i < node_count; i++) {
    Node *const node = &nodes[i];
    const bool merged = sorter->merged.items[i];
    node->count = merged ? 1 : node->server_count;
    node->rate = real_sum(exact_calculator(arena), &rates[node->servers - ranges],
                          merged ? node->range_count : 1);
  }
  return nodes;
}

Partition partition_servers(const Cluster *cluster, const DrawOutcomes *outcomes,
                            ServerTreatment treatment, Arena *arena, Arena *scratch) {
  const Cuts cuts = cut_servers(cluster, outcomes, scratch);
  const Use *const uses = segment_uses(cluster, outcomes, &cuts, scratch);
  Sorter sorter = {cluster, treatment, scratch};
  size_t *const nodes_before = ARENA_NEW(scratch, size_t, cuts.count);
  for (size_t i = 0; i + 1 < cuts.count; i++) {
    if (uses[i].fixed_by || uses[i].drawn_by)
      add_segment(&sorter, cuts.positions[i], cuts.positions[i + 1], uses[i]);
    nodes_before[i + 1] = sorter.merged.count;
  }
  text_free(&sorter.packed);
  return (Partition){nodes_of(&sorter, arena), sorter.merged.count, cuts, nodes_before};
}
