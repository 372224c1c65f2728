#include "solver/simulation/slow/server_spans.h"

#include "solver/structure/ranges.h"

#include <stdlib.h>

ServerSpans server_spans_of(const Cluster *cluster, Arena *arena) {
  IndexList edges = {0};
  LIST_PUSH(arena, edges, cluster->server_count);
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t k = 0; k < (pool->uniform ? 1 : pool->servers.count); k++)
      LIST_PUSH(arena, edges, pool->servers.first + k);
  for (size_t c = 0; c < cluster->class_count; c++)
    for (size_t r = 0; r < cluster->classes[c].fixed_count; r++) {
      const ServerRange range = cluster->classes[c].fixed[r];
      LIST_PUSH(arena, edges, range.first);
      LIST_PUSH(arena, edges, range.first + range.count);
    }
  qsort(edges.items, edges.count, sizeof *edges.items, compare_indices);
  size_t last = 0;
  for (size_t i = 1; i < edges.count; i++)
    if (edges.items[i] != edges.items[last]) edges.items[++last] = edges.items[i];
  edges.count = last + 1;
  return (ServerSpans){edges, last};
}

static size_t leaf_of(const ServerSpans *spans, size_t server) {
  size_t span = 0;
  for (size_t left = spans->count; left > 1; left -= left / 2)
    if (spans->edges.items[span + left / 2] <= server) span += left / 2;
  return spans->count + span;
}

SpanTree span_tree_new(const ServerSpans *spans, double (*combine)(double, double), Arena *arena) {
  double *const nodes = ARENA_NEW(arena, double, 2 * spans->count);
  return (SpanTree){spans, combine, nodes, nodes + spans->count};
}

void span_tree_gather(SpanTree *tree) {
  for (size_t i = tree->spans->count; i-- > 1;)
    tree->nodes[i] = tree->combine(tree->nodes[2 * i], tree->nodes[2 * i + 1]);
}

void span_tree_scatter(SpanTree *tree) {
  for (size_t i = 2; i < 2 * tree->spans->count; i++)
    tree->nodes[i] = tree->combine(tree->nodes[i], tree->nodes[i / 2]);
}

enum { MOST_NODES = 128 };

/* The nodes that make up a range; returns how many. */
static size_t nodes_of(const ServerSpans *spans, ServerRange range, size_t *nodes) {
  size_t count = 0, end = leaf_of(spans, range.first + range.count - 1) + 1;
  for (size_t first = leaf_of(spans, range.first); first < end; first /= 2, end /= 2) {
    if (first % 2) nodes[count++] = first++;
    if (end % 2) nodes[count++] = --end;
  }
  return count;
}

double span_tree_fold(const SpanTree *tree, ServerRange range) {
  size_t nodes[MOST_NODES];
  double value = 0;
  for (size_t i = nodes_of(tree->spans, range, nodes); i-- > 0;)
    value = tree->combine(value, tree->nodes[nodes[i]]);
  return value;
}

void span_tree_cover(SpanTree *tree, ServerRange range, double value) {
  size_t nodes[MOST_NODES];
  for (size_t i = nodes_of(tree->spans, range, nodes); i-- > 0;)
    tree->nodes[nodes[i]] = tree->combine(tree->nodes[nodes[i]], value);
}
