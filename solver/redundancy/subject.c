#include "solver/redundancy/subject.h"

#include "solver/redundancy/response.h"
#include "solver/structure/ranges.h"

#include <math.h>

GraphOptions components_options(const Cluster *cluster, size_t idle_class, Arena *arena) {
  IndexList classes = {0};
  for (size_t i = 0; idle_class != NO_INDEX && i < cluster->class_count; i++)
    if (i == idle_class || !real_is_zero(cluster->classes[i].arrivals))
      LIST_PUSH(arena, classes, i);
  return (GraphOptions){.classes = classes.items, .class_count = classes.count};
}

static Real common_mean_size(const Cluster *cluster, const Graph *graph) {
  const Real mean = cluster->classes[graph->edges->members->class_index].size.mean;
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    for (size_t i = 0; i < edge->member_count; i++) {
      const Distribution *const size = &cluster->classes[edge->members[i].class_index].size;
      if (size->kind != DISTRIBUTION_EXPONENTIAL || real_compare(size->mean, mean) != 0)
        return real_integer(0);
    }
  return mean;
}

Components components_of(const Cluster *cluster, GraphOptions options, Arena *arena) {
  const Reduction reduction = reduce_cluster(cluster, options, arena);
  Component *const components = ARENA_NEW(arena, Component, reduction.component_count);
  for (size_t i = 0; i < reduction.component_count; i++)
    components[i] =
        (Component){&reduction.components[i], common_mean_size(cluster, &reduction.components[i])};
  return (Components){cluster, components, reduction.component_count};
}

static bool is_drawn(const Edge *edge, size_t node) {
  for (size_t i = 0; i < edge->draw_count; i++)
    if (ranges_hold(&edge->draws[i].nodes, 1, node)) return true;
  return false;
}

static Real class_share(const Edge *edge, size_t class_index) {
  for (size_t i = 0; i < edge->member_count; i++)
    if (edge->members[i].class_index == class_index) return edge->members[i].share;
  return real_integer(0);
}

/* For a count a mark is a traffic; for a time it need only be in proportion to the arrivals.
 * Returns whether any edge is marked. */
static bool mark_edges(Walk *walk, const Cluster *cluster, Part part, bool counts, Arena *arena) {
  const Graph *const graph = walk->component->graph;
  const size_t node = part.kind == PART_SERVER ? graph_node_of(graph, part.index) : NO_INDEX;
  if (part.kind == PART_SERVER && node == NO_INDEX) return false;
  const Real scale = part.kind == PART_CLASS && counts
                         ? class_traffic(arena, &cluster->classes[part.index])
                         : real_integer(1);
  Real *marks = NULL;
  for (size_t i = 0; i < graph->edge_count; i++) {
    const Edge *const edge = &graph->edges[i];
    Real mark = edge->traffic;
    if (part.kind == PART_CLASS)
      mark = real_mul(exact_calculator(arena), scale, class_share(edge, part.index));
    else if (!counts && !real_is_zero(walk->component->mean_size))
      mark = real_div(exact_calculator(arena), mark, walk->component->mean_size);
    else if (part.kind == PART_SERVER && is_drawn(edge, node))
      walk->watched = node;
    else if (part.kind == PART_SERVER && !edge_fixes(edge, node))
      continue;
    if (real_is_zero(mark)) continue;
    if (!marks) {
      marks = ARENA_NEW(arena, Real, graph->edge_count);
      for (size_t j = 0; j < graph->edge_count; j++) marks[j] = real_integer(0);
    }
    marks[i] = mark;
  }
  walk->marks = marks;
  return marks != NULL;
}

/* Draws that were written out set by set are taken as draws, where no set is singled out. */
static Component *simplest_form(Component *component, Part part, Arena *arena) {
  Graph drawn;
  if (part.kind != PART_MODEL || !graph_as_draws(component->graph, arena, &drawn)) return component;
  Component *const simpler = ARENA_NEW(arena, Component, 1);
  *simpler = (Component){ARENA_COPY(arena, Graph, &drawn, 1), component->mean_size};
  return simpler;
}

/* The components' jobs add up, and a response time is that in one component or another. */
static PhaseGraph build(const PhaseSource *source, const Arithmetic *arithmetic) {
  const Subject *const subject = (const Subject *)source;
  PhaseGraph phases =
      phase_graph_new(arithmetic, (size_t)source->size.states, (size_t)source->size.moves);
  uint32_t all = PHASE_END;
  for (size_t i = 0; i < subject->walks.count; i++) {
    const Walk *const walk = &subject->walks.items[i];
    const uint32_t own =
        (source->counts ? walk->method->add : walk->method->add_response)(walk, &phases);
    scalar_set_integer(arithmetic,
                       phase_graph_add_move(&phases, own, source->counts ? all : PHASE_END), 1);
    if (!source->counts && i > 0)
      scalar_set_integer(arithmetic, phase_graph_add_move(&phases, all, PHASE_END), 1);
    all = phase_graph_add_state(&phases);
  }
  phase_graph_normalise(&phases);
  return phases;
}

/* Each walk takes one more state to join it to the others, and one more scales the graph. */
static PhaseSize size_of(const Subject *subject) {
  const bool counts = subject->source.counts;
  PhaseSize total = {.states = 1, .moves = 1};
  for (size_t i = 0; i < subject->walks.count; i++) {
    const Walk *const walk = &subject->walks.items[i];
    const PhaseSize size = counts ? walk->size : response_size(walk);
    total.states += size.states + 1;
    total.moves += size.moves + 2;
    total.forks += size.forks + (counts && i > 0);
    total.depth = counts ? total.depth + size.depth : fmax(total.depth, size.depth);
    total.rational_bits += size.rational_bits;
    total.source_operations += size.source_operations;
    total.source_scalars += size.source_scalars;
  }
  /* With all jobs counted, the divisors are capacities, which share most of their factors. */
  if (subject->part.kind == PART_MODEL) total.bits_per_count = sqrt(total.rational_bits) / 2;
  return total;
}

Subject *subject_new(const Components *components, Part part, Metric metric, double most_moves,
                     Arena *arena) {
  Subject *const subject = ARENA_NEW(arena, Subject, 1);
  const Cluster *const cluster = components->cluster;
  subject->source = (PhaseSource){.build = build, .counts = metric == METRIC_JOBS};
  subject->part = part;
  size_t seen = 0;
  while (seen < components->count && (subject->walks.count < FEW_COMPONENTS || most_moves >= 0)) {
    Walk walk = {simplest_form(&components->components[seen++], part, arena), .watched = NO_INDEX};
    if (!mark_edges(&walk, cluster, part, subject->source.counts, arena)) continue;
    walk_choose(&walk, arena);
    most_moves -= walk.size.moves;
    LIST_PUSH(arena, subject->walks, walk);
  }
  subject->source.size = size_of(subject);
  if (seen < components->count)
    subject->source.size.moves *= (double)components->count / (double)seen;
  return subject;
}

bool subject_prepare(Subject *subject, Cost limit, Deadline *deadline, Arena *arena) {
  for (size_t i = 0; i < subject->walks.count; i++) {
    Walk *const walk = &subject->walks.items[i];
    if (walk->method->prepare && !walk->method->prepare(walk, limit, deadline, arena)) return false;
  }
  subject->source.size = size_of(subject);
  return true;
}

const Walk *subject_main_walk(const Subject *subject) {
  const Walk *largest = subject->walks.items;
  for (const Walk *walk = largest; walk < subject->walks.items + subject->walks.count; walk++)
    if (walk->size.moves > largest->size.moves) largest = walk;
  return largest;
}
