/* A number for each span of a cluster's servers. The servers of a span have one speed and serve the
 * same classes. Nothing is ever subtracted, so a tiny number keeps its digits beside a large one.
 */
#pragma once

#include "compiler/ir.h"

typedef struct {
  IndexList edges; /* span s has the servers from edge s up to edge s + 1 */
  size_t count;
} ServerSpans;

ServerSpans server_spans_of(const Cluster *cluster, Arena *arena);

/* A segment tree, used in one of two ways: set the leaves, `gather`, then `fold` ranges; or `cover`
 * ranges, `scatter`, then read the leaves. */
typedef struct {
  const ServerSpans *spans;
  double (*combine)(double left, double right); /* 0 changes nothing */
  double *nodes, *leaves;
} SpanTree;

SpanTree span_tree_new(const ServerSpans *spans, double (*combine)(double, double), Arena *arena);
void span_tree_gather(SpanTree *tree);
/* Of the spans that meet the range. */
double span_tree_fold(const SpanTree *tree, ServerRange range);
void span_tree_cover(SpanTree *tree, ServerRange range, double value);
void span_tree_scatter(SpanTree *tree);
