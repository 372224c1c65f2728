#include "solver/balanced/demand.h"

size_t demand_place(const Demand *demand, size_t server) {
  return indices_below(demand->server_numbers.items, demand->server_numbers.count, server);
}

/* The flag that a question sets; NULL if it needs no solving. */
static bool *flag_of(const Demand *demand, const Question *question) {
  const size_t index = question->part.index;
  const Metric metric = question->metric;
  if (metric == METRIC_THROUGHPUT || metric == METRIC_LOSS) return NULL;
  if (question->part.kind == PART_CLASS) return &demand->classes[index];
  if (question->part.kind == PART_MODEL) {
    if (metric == METRIC_UTILIZATION) return NULL;
    return metric == METRIC_EMPTY  ? &demand->model->empty
           : metric == METRIC_BUSY ? &demand->model->busy
                                   : &demand->model->jobs;
  }
  PartDemand *const part = question->part.kind == PART_POOL
                               ? &demand->pools[index]
                               : &demand->servers[demand_place(demand, index)];
  return metric == METRIC_UTILIZATION ? &part->utilization : &part->jobs;
}

Demand demand_of(const Problem *problem, bool incidental, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  Demand demand = {.model = ARENA_NEW(arena, ModelDemand, 1),
                   .classes = ARENA_NEW(arena, bool, cluster->class_count),
                   .pools = ARENA_NEW(arena, PartDemand, cluster->pool_count)};
  IndexList *const numbers = &demand.server_numbers;
  for (size_t i = 0; i < problem->question_count; i++)
    if (problem->questions[i].part.kind == PART_SERVER)
      LIST_PUSH(arena, *numbers, problem->questions[i].part.index);
  if (numbers->count) numbers->count = cuts_new(numbers->items, numbers->count, arena).count;
  demand.servers = ARENA_NEW(arena, PartDemand, numbers->count);
  for (size_t i = 0; i < problem->question_count; i++) {
    bool *const flag = flag_of(&demand, &problem->questions[i]);
    if (flag && (incidental || problem->questions[i].need != NEED_INCIDENTAL))
      demand.any = *flag = true;
  }
  return demand;
}

bool demand_answers(const Demand *demand, const Question *question) {
  const bool *const flag = flag_of(demand, question);
  return !flag || *flag;
}

static void merge(PartDemand *into, PartDemand part) {
  into->jobs |= part.jobs;
  into->utilization |= part.utilization;
}

/* Finds its sole pool and rate, and what is asked of its pools and of its single servers. */
static void survey_servers(const Cluster *cluster, const Demand *demand, Component *component,
                           PartDemand *pools, PartDemand *servers) {
  const Graph *const graph = &component->graph;
  for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++)
    for (const ServerRange *range = node->servers; range < node->servers + node->range_count;
         range++) {
      const size_t index = cluster_pool_of(cluster, range->first);
      const Pool *const pool = &cluster->pools[index];
      if (!component->server_count) {
        component->sole_pool = index;
        component->sole_rate = pool->rates;
      }
      if (index != component->sole_pool) component->sole_pool = NO_INDEX;
      if (!pool->uniform ||
          (component->sole_rate && real_compare(*component->sole_rate, *pool->rates)))
        component->sole_rate = NULL;
      component->server_count += range->count;
      merge(pools, demand->pools[index]);
      const size_t end = demand_place(demand, range_end(*range));
      for (size_t i = demand_place(demand, range->first); i < end; i++)
        merge(servers, demand->servers[i]);
    }
}

/* Whether the class has every window of one length on the component, in equal shares. */
static bool spans_line(const Component *component, const JobClass *job_class) {
  return class_is_lone_draw(job_class) && job_class->draws->kind == DRAW_LINE &&
         component->sole_pool != NO_INDEX && component->server_count == component->graph.node_count;
}

static void survey_classes(const Cluster *cluster, const Demand *demand, Component *component) {
  const Graph *const graph = &component->graph;
  const Real first_mean = cluster->classes[graph->edges->members->class_index].size.mean;
  for (const Edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
    for (const Member *member = edge->members; member < edge->members + edge->member_count;
         member++) {
      const JobClass *const job_class = &cluster->classes[member->class_index];
      component->sizes_matter |= cluster->discipline != DISCIPLINE_BALANCED &&
                                 (job_class->size.kind != DISTRIBUTION_EXPONENTIAL ||
                                  real_compare(job_class->size.mean, first_mean) != 0);
      if (!demand->classes[member->class_index]) continue;
      component->wants.delays = true;
      component->wants.places |=
          edge_width(edge) < graph->node_count && !spans_line(component, job_class);
    }
}

Component component_of(const Cluster *cluster, const Demand *demand, const Graph *graph,
                       Arena *arena) {
  Component component = {*graph, .method = METHOD_ANY};
  PartDemand pools = {0}, servers = {0};
  survey_servers(cluster, demand, &component, &pools, &servers);
  survey_classes(cluster, demand, &component);
  Wants *const wants = &component.wants;
  const bool one_pool = component.sole_pool != NO_INDEX;
  wants->empty = demand->model->empty;
  wants->node_jobs = pools.jobs || servers.jobs;
  wants->delays |= demand->model->jobs || wants->node_jobs;
  wants->places |=
      servers.jobs || (pools.jobs && (!one_pool || component.server_count > graph->node_count));
  /* Work is conserved, which gives the sums over a whole component. */
  wants->busy = servers.utilization || (pools.utilization && !one_pool) ||
                (demand->model->busy && !component.sole_rate);
  if (wants_any(*wants)) component.layout = graph_layout(graph, arena);
  return component;
}
