/* Counts connected sets by sampling. Each set is a leaf of a tree of decisions: start from its
 * first edge, then take or refuse one touching edge after another. A level of the tree is kept
 * whole while it is small, so a small count is exact, and else sampled. */
#include "solver/balanced/connected_sets.h"

#include "solver/balanced/kernel_input.h"
#include "solver/structure/fingerprint.h"

#include <math.h>
#include <string.h>

enum { SAMPLE = 256, STRATA = 32, WORD_BITS = 64, MOST_SQUARED_WIDTHS = 1 << 22 };

static const double FAR_TOO_LONG = 1e12; /* seconds */

/* A partial set. Its bits are three rows of `words`: nodes, edges touched, and edges decided. */
typedef struct {
  uint32_t nodes, edges, widths, squares;
  uint64_t *bits;
  double weight;  /* how many it stands for */
  size_t stratum; /* its open edges, which foretell how many leaves it has */
} Branch;

typedef struct {
  Incidence incidence;
  size_t words;
  Branch *level, *next;
  size_t level_count, next_count;
  uint64_t draws;
} Sampler;

bool connected_sets_countable(const Graph *graph) {
  if (!graph->plain || graph->node_count > CONNECTED_MOST_PARTS ||
      graph->edge_count > CONNECTED_MOST_PARTS)
    return false;
  size_t squares = 0;
  for (size_t i = 0; i < graph->edge_count; i++)
    squares += edge_width(&graph->edges[i]) * edge_width(&graph->edges[i]);
  return squares <= MOST_SQUARED_WIDTHS;
}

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
      const uint32_t width = nodes->first[edge + 1] - nodes->first[edge];
      branch->widths += width;
      branch->squares += width * width;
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
  uint64_t *const bits = copy->bits;
  *copy = *branch;
  copy->bits = bits;
  return copy;
}

static void add_branch(ConnectedSize *size, const Branch *branch) {
  const double weight = branch->weight;
  size->sets += weight;
  size->nodes += weight * branch->nodes;
  size->edges += weight * branch->edges;
  size->widths += weight * branch->widths;
  size->squares += weight * branch->squares;
}

static void set_cost(ConnectedSize *size, double seconds_per_term) {
  const double depth = size->sets > 0 ? log2(1 + size->nodes / size->sets) : 0;
  size->cost = (Cost){CONNECTED_SECONDS_PER_NODE * size->nodes + 8e-9 * size->widths * depth +
                          5e-9 * size->squares + seconds_per_term * (size->nodes + size->edges),
                      300 * size->sets + 20 * size->nodes + 2 * size->edges};
}

static size_t stratum_of(const Sampler *sampler, const Branch *branch) {
  const uint64_t *const touched = branch->bits + sampler->words, *const decided =
                                                                     touched + sampler->words;
  size_t open = 0;
  for (size_t word = 0; word < sampler->words; word++)
    if (touched[word] & ~decided[word])
      open += (size_t)__builtin_popcountll(touched[word] & ~decided[word]);
  return open < STRATA ? open : STRATA - 1;
}

static void swap(Branch *a, Branch *b) {
  const Branch kept = *a;
  *a = *b;
  *b = kept;
}

/* Makes a sample of the next level the current one. Each stratum has an equal part of it, since the
 * rare branches with many open edges hold most of the leaves. */
static void descend(Sampler *sampler) {
  const size_t count = sampler->next_count;
  double totals[STRATA] = {0}, strata = 0;
  for (size_t i = 0; i < count && count > SAMPLE; i++) {
    Branch *const branch = &sampler->next[i];
    swap(branch, &sampler->next[i + scrambled(sampler->draws++) % (count - i)]);
    branch->stratum = stratum_of(sampler, branch);
    if (totals[branch->stratum] == 0) strata++;
    totals[branch->stratum] += branch->weight;
  }
  sampler->level_count = sampler->next_count = 0;
  double position = (double)(scrambled(sampler->draws++) >> 11) * 0x1p-53;
  for (Branch *branch = sampler->next; branch < sampler->next + count; branch++) {
    const double chance =
        count > SAMPLE ? fmin(1, branch->weight / totals[branch->stratum] * SAMPLE / strata) : 1;
    position += chance;
    if (position < 1) continue;
    position--;
    branch->weight /= chance;
    swap(branch, &sampler->level[sampler->level_count++]);
  }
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
  Sampler sampler = {graph_incidence(graph, &arena), words, branches_new(SAMPLE + 1, words, &arena),
                     branches_new((size_t)2 * (SAMPLE + 1) + graph->edge_count, words, &arena)};
  sampler.level->weight = 1;
  for (size_t edge = 0; edge < graph->edge_count; edge++) {
    if (take_edge(&sampler, copy_to_next(&sampler, sampler.level), edge)) sampler.next_count++;
    set_bit(sampler.level->bits + 2 * words, edge);
  }
  const double seconds_per_term = 1e-8 + 1e-11 * graph_gap_bits(graph);
  ConnectedSize leaves = {0}, bound;
  do {
    descend(&sampler);
    bound = leaves; /* every branch has a leaf, in which it refuses all the rest */
    for (const Branch *branch = sampler.level; branch < sampler.level + sampler.level_count;
         branch++) {
      add_branch(&bound, branch);
      const size_t edge = open_edge(&sampler, branch);
      if (edge == NO_INDEX) {
        add_branch(&leaves, branch);
        continue;
      }
      if (take_edge(&sampler, copy_to_next(&sampler, branch), edge)) sampler.next_count++;
      set_bit(copy_to_next(&sampler, branch)->bits + 2 * words, edge);
      sampler.next_count++;
    }
    set_cost(&bound, seconds_per_term);
  } while (sampler.next_count && bound.cost.seconds <= fmin(most_seconds, FAR_TOO_LONG));
  arena_free(&arena);
  return bound;
}
