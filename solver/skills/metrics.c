#include "solver/skills/metrics.h"

typedef struct {
  const SkillsPlan *plan;
  const SkillMeans *means;
  Calculator calculator;
} Reader;

bool skills_mean_is_plain(const Question *question) {
  return question->metric == METRIC_THROUGHPUT || question->metric == METRIC_LOSS ||
         (question->metric == METRIC_UTILIZATION && question->part.kind == PART_MODEL);
}

static Real over_jobs(const Reader *reader, Part part, EdgeMean mean) {
  const Calculator calculator = reader->calculator;
  const StrandList strands = skills_strands(reader->plan, part);
  Real sum = real_integer(0);
  for (size_t i = 0; i < strands.count; i++) {
    const Strand strand = strands.items[i];
    const Real value = reader->means[strand.component].edges[mean][strand.edge];
    sum = real_add(calculator, sum, real_mul(calculator, strand.share, value));
  }
  return sum;
}

/* The waiting jobs that may use a given copy of the node. */
static Real waiting_for(const Reader *reader, const Placement *placement) {
  const Calculator calculator = reader->calculator;
  const Graph *const graph = &reader->plan->reduction.components[placement->component];
  const SkillMeans *const means = &reader->means[placement->component];
  Real sum = means->drawn[placement->node];
  for (size_t e = 0; e < graph->edge_count; e++)
    if (edge_fixes(&graph->edges[e], placement->node))
      sum = real_add(calculator, sum,
                     real_mul(calculator, graph->edges[e].traffic, means->edges[EDGE_WAIT][e]));
  return sum;
}

/* The sum over the part's servers of their being busy, their rate when busy, or their jobs. */
static Real over_servers(const Reader *reader, Part part, Metric metric) {
  const Calculator calculator = reader->calculator;
  const Placements placements =
      skills_placements(reader->plan, servers_of_part(reader->plan->cluster, part));
  Real sum = real_integer(0);
  for (size_t i = 0; i < placements.count; i++) {
    const Placement *const placement = &placements.items[i];
    const Graph *const graph = &reader->plan->reduction.components[placement->component];
    Real value = reader->means[placement->component].utilization[placement->node];
    if (metric == METRIC_UTILIZATION)
      value = real_mul(calculator, value, graph->nodes[placement->node].rate);
    if (metric == METRIC_JOBS) value = real_add(calculator, value, waiting_for(reader, placement));
    const size_t count = part.kind == PART_SERVER ? 1 : placement->servers.count;
    sum = real_add(calculator, sum, real_mul(calculator, real_integer((int64_t)count), value));
  }
  return sum;
}

static Real server_mean(const Reader *reader, Part part, Metric metric) {
  const Calculator calculator = reader->calculator;
  if (part.kind == PART_SERVER)
    return over_servers(reader, part, metric == METRIC_UTILIZATION ? METRIC_BUSY : METRIC_JOBS);
  const Pool *const pool = &reader->plan->cluster->pools[part.index];
  if (metric == METRIC_UTILIZATION)
    return real_div(calculator, over_servers(reader, part, metric),
                    pool_total_rate(calculator, pool));
  return real_div(calculator, over_servers(reader, part, METRIC_JOBS),
                  real_integer((int64_t)pool->servers.count));
}

static Real whole_empty(const Reader *reader) {
  Real product = real_integer(1);
  for (size_t c = 0; c < reader->plan->reduction.component_count; c++)
    product = real_mul(reader->calculator, product, reader->means[c].empty);
  return product;
}

/* A job's mean time in the cluster, per unit of mean size. */
static Real stretch(const Reader *reader, Part part) {
  return real_add(reader->calculator, over_jobs(reader, part, EDGE_WAIT),
                  over_jobs(reader, part, EDGE_SERVICE));
}

Real skills_mean(const SkillsPlan *plan, const SkillMeans *means, const Question *question,
                 Calculator calculator) {
  const Reader reader = {plan, means, calculator};
  const Part part = question->part;
  if (part.kind == PART_POOL || part.kind == PART_SERVER)
    return server_mean(&reader, part, question->metric);
  const Real traffic = part.kind == PART_CLASS
                           ? class_traffic(calculator.arena, &plan->cluster->classes[part.index])
                           : plan->traffic;
  switch (question->metric) {
  case METRIC_JOBS: return real_mul(calculator, traffic, stretch(&reader, part));
  case METRIC_RESPONSE: return real_mul(calculator, plan->size, stretch(&reader, part));
  case METRIC_SERVICE_RATE: return real_div(calculator, real_integer(1), stretch(&reader, part));
  case METRIC_WAITING: return real_mul(calculator, traffic, over_jobs(&reader, part, EDGE_WAIT));
  case METRIC_WAIT: return real_mul(calculator, plan->size, over_jobs(&reader, part, EDGE_WAIT));
  case METRIC_DELAYED: return over_jobs(&reader, part, EDGE_DELAYED);
  case METRIC_THROUGHPUT: return real_div(calculator, traffic, plan->size);
  case METRIC_UTILIZATION: return cluster_load(plan->cluster, calculator.arena);
  case METRIC_BUSY: return over_servers(&reader, part, METRIC_BUSY);
  case METRIC_EMPTY: return whole_empty(&reader);
  default: return real_integer(0); /* the loss */
  }
}
