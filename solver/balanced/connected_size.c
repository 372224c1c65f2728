/* Counts connected sets by stochastic enumeration. Each set is a leaf of a tree
 * of decisions: start from its first edge, then take or refuse one touching edge after another. A
 * level of the tree is kept whole while it is small, so a small count is exact, and else sampled.
 */
#include "solver/balanced/connected_sets.h"

#include "solver/structure/fingerprint.h"

#include <math.h>
#include <string.h>

enum { SAMPLE = 256, WORD_BITS = 64 };

/* A partial set. Its bits are three rows of `words`: nodes, edges touched, and edges decided. */
typedef struct {
  uint32_t nodes, edges, widths;
  uint64_t *bits;
} Branch;

typedef struct {
  Incidence incidence;
  size_t words;
  Branch *level, *next;
  size_t level_count, next_count;
  uint64_t draws;
} Sampler;

static bool has_bit(const uint64_t *row, size_t i) {
  return row[i / WORD_BITS] >> i % WORD_BITS & 1;
}

static void set_bit(uint64_t *row, size_t i) {
  row[i / WORD_BITS] |= UINT64_C(1) << i % WORD_BITS;
}

static bool lies_within(const ShortLists *nodes, size_t edge, const uint64_t *held) {
  for (uint32_t i = nodes->first[edge]; i < nodes->first[edge + 1]; i++)
    if (!has_bit(held, nodes->items[i])) return false;
  return true;
}

/* False if that would bring in an edge that was refused. */
static bool take_edge(const Sampler *sampler, Branch *branch, size_t taken) {
  const ShortLists *const nodes = &sampler->incidence.nodes, *const edges =
                                                                 &sampler->incidence.edges;
  uint64_t *const touched = branch->bits + sampler->words, *const decided =
                                                               touched + sampler->words;
  for (uint32_t i = nodes->first[taken]; i < nodes->first[taken + 1]; i++) {
    const uint16_t node = nodes->items[i];
    if (has_bit(branch->bits, node)) continue;
    set_bit(branch->bits, node);
    branch->nodes++;
    for (uint32_t j = edges->first[node]; j < edges->first[node + 1]; j++) {
      const uint16_t edge = edges->items[j];
      set_bit(touched, edge);
      if (!lies_within(nodes, edge, branch->bits)) continue;
      if (has_bit(decided, edge)) return false;
      set_bit(decided, edge);
      branch->edges++;
      branch->widths += nodes->first[edge + 1] - nodes->first[edge];
    }
  }
  return true;
}

static size_t open_edge(const Sampler *sampler, const Branch *branch) {
  const uint64_t *const touched = branch->bits + sampler->words, *const decided =
                                                                     touched + sampler->words;
  for (size_t word = 0; word < sampler->words; word++) {
    const uint64_t open = touched[word] & ~decided[word];
    if (open) return word * WORD_BITS + (size_t)__builtin_ctzll(open);
  }
  return NO_INDEX;
}

static Branch *copy_to_next(const Sampler *sampler, const Branch *branch) {
  Branch *const copy = &sampler->next[sampler->next_count];
  memcpy(copy->bits, branch->bits, 3 * sampler->words * sizeof(uint64_t));
  *copy = (Branch){branch->nodes, branch->edges, branch->widths, copy->bits};
  return copy;
}

static void add_branch(ConnectedSize *size, const Branch *branch, double weight) {
  size->sets += weight;
  size->nodes += weight * branch->nodes;
  size->edges += weight * branch->edges;
  size->widths += weight * branch->widths;
}

static void set_cost(ConnectedSize *size) {
  const double depth = size->sets > 0 ? log2(1 + size->nodes / size->sets) : 0;
  size->cost = (Cost){CONNECTED_SECONDS_PER_NODE * size->nodes + 6e-9 * size->widths * depth,
                      260 * size->sets + 12 * size->nodes + 2 * size->edges};
}

/* Makes a sample of the next level the current one. Returns the factor on each branch's weight. */
static double descend(Sampler *sampler) {
  const size_t count = sampler->next_count, kept = count < SAMPLE ? count : SAMPLE;
  for (size_t i = 0; i < kept; i++) {
    const size_t chosen = i + scrambled(sampler->draws++) % (count - i);
    const Branch branch = sampler->next[chosen];
    sampler->next[chosen] = sampler->next[i];
    sampler->next[i] = sampler->level[i];
    sampler->level[i] = branch;
  }
  sampler->level_count = kept;
  sampler->next_count = 0;
  return kept ? (double)count / (double)kept : 1;
}

static Branch *branches_new(size_t count, size_t words, Arena *arena) {
  Branch *const branches = ARENA_NEW(arena, Branch, count);
  uint64_t *const bits = ARENA_NEW(arena, uint64_t, count * 3 * words);
  for (size_t i = 0; i < count; i++) branches[i].bits = bits + i * 3 * words;
  return branches;
}

ConnectedSize connected_sets_size(const Graph *graph, double most_seconds) {
  Arena arena = {0};
  const size_t most = graph->node_count > graph->edge_count ? graph->node_count : graph->edge_count;
  const size_t words = most / WORD_BITS + 1;
  Sampler sampler = {graph_incidence(graph, &arena), words, branches_new(SAMPLE, words, &arena),
                     branches_new((size_t)2 * SAMPLE + graph->edge_count, words, &arena)};
  for (size_t edge = 0; edge < graph->edge_count; edge++) {
    if (take_edge(&sampler, copy_to_next(&sampler, sampler.level), edge)) sampler.next_count++;
    set_bit(sampler.level->bits + 2 * words, edge);
  }
  ConnectedSize leaves = {0}, bound;
  double weight = 1;
  do {
    weight *= descend(&sampler);
    bound = leaves; /* every branch has a leaf, in which it refuses all the rest */
    for (const Branch *branch = sampler.level; branch < sampler.level + sampler.level_count;
         branch++) {
      add_branch(&bound, branch, weight);
      const size_t edge = open_edge(&sampler, branch);
      if (edge == NO_INDEX) {
        add_branch(&leaves, branch, weight);
        continue;
      }
      if (take_edge(&sampler, copy_to_next(&sampler, branch), edge)) sampler.next_count++;
      set_bit(copy_to_next(&sampler, branch)->bits + 2 * words, edge);
      sampler.next_count++;
    }
    set_cost(&bound);
  } while (sampler.next_count && bound.cost.seconds <= most_seconds);
  arena_free(&arena);
  return bound;
}
