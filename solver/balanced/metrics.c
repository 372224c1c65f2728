/* Solves each component, sums the results over classes, pools and servers, and answers from those.
 */
#include "solver/balanced/plan.h"

#include "solver/numeric/tally.h"
#include "solver/structure/totals.h"

/* The keys of the tally. The classes follow these, and then two for each pool. */
enum { MODEL_JOBS, MODEL_BUSY, FIRST_CLASS };
enum { POOL_JOBS, POOL_WORK, POOL_KEYS };

typedef struct {
  Real jobs, utilization;
} ServerMeans;

typedef struct {
  const Cluster *cluster;
  const Demand *demand;
  Calculator calculator;
  Tally tally; /* a class's entry is its mean response time per unit of size */
  const Real *sums;
  ServerMeans *servers; /* of those in the demand */
  Real empty;
  Answer failure;
  Real arrivals, traffic; /* unknown until they are needed */
} Totals;

static size_t pool_key(const Totals *totals, size_t pool, size_t kind) {
  return FIRST_CLASS + totals->cluster->class_count + pool * POOL_KEYS + kind;
}

static void add(Totals *totals, size_t key, Real a, Real b) {
  LIST_PUSH(totals->calculator.arena, totals->tally,
            (TallyTerm){key, real_mul(totals->calculator, a, b)});
}

static Real count_of(size_t count) {
  return real_integer((int64_t)count);
}

/* Returns the jobs of each edge. */
static Real *add_edges(Totals *totals, const Graph *graph, const Means *means) {
  const Calculator calculator = totals->calculator;
  const bool waits = !real_is_zero(means->wait);
  Real *const jobs = ARENA_NEW(calculator.arena, Real, graph->edge_count);
  for (size_t i = 0; i < graph->edge_count; i++) {
    const Edge *const edge = &graph->edges[i];
    jobs[i] = real_mul(calculator, edge->traffic, means->delays[i]);
    if (waits)
      jobs[i] =
          real_add(calculator, jobs[i],
                   real_mul(calculator, edge_arrivals(calculator.arena, totals->cluster, edge),
                            means->wait));
    for (const Member *member = edge->members; member < edge->members + edge->member_count;
         member++) {
      if (!totals->demand->classes[member->class_index]) continue;
      const Real size = totals->cluster->classes[member->class_index].size.mean;
      const Real wait = waits ? real_div(calculator, means->wait, size) : means->wait;
      add(totals, FIRST_CLASS + member->class_index, real_add(calculator, means->delays[i], wait),
          member->share);
    }
  }
  if (totals->demand->model->jobs)
    add(totals, MODEL_JOBS, real_sum(calculator, jobs, graph->edge_count), real_integer(1));
  return jobs;
}

/* Through a tree of ranges, since running sums would subtract. */
static const Real *jobs_at_nodes(Calculator calculator, const Graph *graph, const Real *edge_jobs) {
  Tally tally = {0};
  size_t places[MOST_TREE_PLACES];
  for (size_t edge = 0; edge < graph->edge_count; edge++)
    for (size_t i = 0; i < graph->edges[edge].fixed_count; i++)
      for (size_t j = range_tree_places(graph->edges[edge].fixed[i], graph->node_count, places);
           j--;)
        LIST_PUSH(calculator.arena, tally, (TallyTerm){places[j], edge_jobs[edge]});
  Real *const tree = tally_totals(calculator, &tally, 2 * graph->node_count);
  for (size_t place = 2; place < 2 * graph->node_count; place++)
    tree[place] = real_add(calculator, tree[place], tree[place / 2]);
  return tree + graph->node_count;
}

/* The jobs at all the servers of a plain graph, each counted once for each of its servers. */
static Real copies_of(Calculator calculator, const Graph *graph, Real *edge_jobs) {
  size_t *const before = ARENA_NEW(calculator.arena, size_t, graph->node_count + 1);
  for (size_t i = 0; i < graph->node_count; i++)
    before[i + 1] = before[i] + graph->nodes[i].server_count;
  for (size_t i = 0; i < graph->edge_count; i++) {
    const Edge *const edge = &graph->edges[i];
    size_t servers = 0;
    for (size_t j = 0; j < edge->fixed_count; j++)
      servers += before[range_end(edge->fixed[j])] - before[edge->fixed[j].first];
    edge_jobs[i] = real_mul(calculator, edge_jobs[i], count_of(servers));
  }
  return real_sum(calculator, edge_jobs, graph->edge_count);
}

static Real busy_servers(Calculator calculator, const Graph *graph, const Real *busy) {
  Real *const terms = ARENA_NEW(calculator.arena, Real, graph->node_count);
  for (size_t i = 0; i < graph->node_count; i++)
    terms[i] = real_mul(calculator, busy[i], count_of(graph->nodes[i].server_count));
  return real_sum(calculator, terms, graph->node_count);
}

/* Of servers in one node and one pool. A figure that was not wanted is NULL. */
static void add_servers(Totals *totals, const Component *component, ServerRange servers,
                        const Real *jobs, const Real *busy) {
  const Demand *const demand = totals->demand;
  const size_t pool = cluster_pool_of(totals->cluster, servers.first);
  if (jobs && demand->pools[pool].jobs)
    add(totals, pool_key(totals, pool, POOL_JOBS), *jobs, count_of(servers.count));
  if (busy && demand->pools[pool].utilization && component->sole_pool == NO_INDEX)
    add(totals, pool_key(totals, pool, POOL_WORK), *busy,
        servers_rate(totals->calculator.arena, &totals->cluster->pools[pool], servers));
  const size_t end = demand_place(demand, range_end(servers));
  for (size_t i = demand_place(demand, servers.first); i < end; i++)
    totals->servers[i] =
        (ServerMeans){jobs ? *jobs : real_unknown(), busy ? *busy : real_unknown()};
}

static void add_means(Totals *totals, const Component *component, const Means *means) {
  const Graph *const graph = &component->graph;
  const Wants wants = component->wants;
  if (means->failure.status != ANSWER_PENDING) totals->failure = means->failure;
  Real *const edge_jobs = wants.delays ? add_edges(totals, graph, means) : NULL;
  const Real *node_jobs = NULL;
  if (edge_jobs && wants.node_jobs) {
    if (means->node_jobs)
      node_jobs = means->node_jobs;
    else if (component->sole_pool == NO_INDEX || totals->demand->server_numbers.count)
      node_jobs = jobs_at_nodes(totals->calculator, graph, edge_jobs);
    else
      add(totals, pool_key(totals, component->sole_pool, POOL_JOBS),
          copies_of(totals->calculator, graph, edge_jobs), real_integer(1));
  }
  if (totals->demand->model->busy && !component->sole_rate)
    add(totals, MODEL_BUSY, busy_servers(totals->calculator, graph, means->busy), real_integer(1));
  for (size_t node = 0; (node_jobs || wants.busy) && node < graph->node_count; node++)
    for (size_t i = 0; i < graph->nodes[node].range_count; i++)
      add_servers(totals, component, graph->nodes[node].servers[i],
                  node_jobs ? &node_jobs[node] : NULL, wants.busy ? &means->busy[node] : NULL);
}

/* A component's servers do all of its work. */
static void add_conserved(Totals *totals, const Component *component) {
  const Calculator calculator = totals->calculator;
  const bool for_pool =
      component->sole_pool != NO_INDEX && totals->demand->pools[component->sole_pool].utilization;
  const bool for_busy = totals->demand->model->busy && component->sole_rate;
  if (!for_pool && !for_busy) return;
  const Real traffic = graph_traffic(&component->graph, calculator.arena);
  if (for_pool)
    add(totals, pool_key(totals, component->sole_pool, POOL_WORK), traffic, real_integer(1));
  if (for_busy)
    add(totals, MODEL_BUSY, traffic, real_div(calculator, real_integer(1), *component->sole_rate));
}

static void solve_components(Totals *totals, const Problem *problem, const Components *components,
                             const Arithmetic *arithmetic) {
  Arena *const arena = totals->calculator.arena;
  Scalar *const empty = scalars_new(arithmetic, 2), *const z = empty + 1;
  bool known = true;
  scalar_set_integer(arithmetic, empty, 1);
  for (size_t i = 0; i < components->count; i++) {
    const Component *const component = &components->items[i];
    add_conserved(totals, component);
    if (component->method == METHOD_ANY) continue;
    const Means means = method_of(component->method)->solve(component, problem, arena);
    add_means(totals, component, &means);
    known &= real_is_bounded(means.z);
    if (!known || !component->wants.empty) continue;
    scalar_set_real(arithmetic, z, means.z);
    scalar_div(arithmetic, empty, empty, z);
  }
  totals->empty = known ? scalar_to_real(arithmetic, arena, empty) : real_unknown();
  scalars_free(arithmetic, empty, 2);
  totals->sums = tally_totals(totals->calculator, &totals->tally,
                              pool_key(totals, totals->cluster->pool_count, 0));
}

static void sum_classes(Totals *totals) {
  if (real_is_exact(totals->arrivals)) return;
  totals->arrivals = cluster_arrivals(totals->cluster, totals->calculator.arena);
  totals->traffic = cluster_traffic(totals->cluster, totals->calculator.arena);
}

static Answer model_answer(Totals *totals, Metric metric) {
  const Calculator calculator = totals->calculator;
  const Real jobs = totals->sums[MODEL_JOBS];
  if (metric == METRIC_JOBS) return answer_given(jobs);
  if (metric == METRIC_BUSY) return answer_given(totals->sums[MODEL_BUSY]);
  if (metric == METRIC_EMPTY) return answer_given(totals->empty);
  if (metric == METRIC_LOSS) return answer_given(real_integer(0));
  if (metric == METRIC_UTILIZATION)
    return answer_given(cluster_load(totals->cluster, calculator.arena));
  sum_classes(totals);
  if (metric == METRIC_THROUGHPUT) return answer_given(totals->arrivals);

  if (real_is_zero(totals->arrivals)) return answer_refused(ANSWER_UNDEFINED, "no job arrives");
  return answer_given(metric == METRIC_RESPONSE ? real_div(calculator, jobs, totals->arrivals)
                                                : real_div(calculator, totals->traffic, jobs));
}

static Real class_value(const Totals *totals, size_t index, Metric metric) {
  const Calculator calculator = totals->calculator;
  const JobClass *const job_class = &totals->cluster->classes[index];
  const Real delay = totals->sums[FIRST_CLASS + index];
  switch (metric) {
  case METRIC_JOBS: return real_mul(calculator, class_traffic(calculator.arena, job_class), delay);
  case METRIC_RESPONSE: return real_mul(calculator, job_class->size.mean, delay);
  case METRIC_SERVICE_RATE: return real_div(calculator, real_integer(1), delay);
  default: return job_class->arrivals;
  }
}

static Real pool_value(const Totals *totals, size_t index, Metric metric) {
  const Calculator calculator = totals->calculator;
  const Pool *const pool = &totals->cluster->pools[index];
  if (metric == METRIC_UTILIZATION)
    return real_div(calculator, totals->sums[pool_key(totals, index, POOL_WORK)],
                    pool_total_rate(calculator, pool));
  return real_div(calculator, totals->sums[pool_key(totals, index, POOL_JOBS)],
                  count_of(pool->servers.count));
}

static Answer answer_to(Totals *totals, const Question *question) {
  const size_t index = question->part.index;
  switch (question->part.kind) {
  case PART_MODEL: return model_answer(totals, question->metric);
  case PART_CLASS: return answer_given(class_value(totals, index, question->metric));
  case PART_POOL: return answer_given(pool_value(totals, index, question->metric));
  default: {
    const ServerMeans *const server = &totals->servers[demand_place(totals->demand, index)];
    return answer_given(question->metric == METRIC_JOBS ? server->jobs : server->utilization);
  }
  }
}

void balanced_solve(const Problem *problem, const Plan *plan, Arena *arena, Solution *solution) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Demand *const demand = &plan->balanced->demand;
  Arena scratch = {0};
  Totals totals = {&problem->model->cluster, demand, arithmetic_calculator(&arithmetic, &scratch),
                   .servers = ARENA_NEW(&scratch, ServerMeans, demand->server_numbers.count)};
  for (size_t i = 0; i < demand->server_numbers.count; i++) /* unless a class uses it */
    totals.servers[i] = (ServerMeans){real_integer(0), real_integer(0)};
  totals.tally.capacity = totals.cluster->class_count + FIRST_CLASS + POOL_KEYS;
  totals.tally.items = ARENA_NEW(&scratch, TallyTerm, totals.tally.capacity);
  solve_components(&totals, problem, &plan->balanced->components, &arithmetic);
  for (size_t i = 0; i < problem->question_count; i++) {
    if (!demand_answers(demand, &problem->questions[i])) continue;
    const Answer answer = answer_to(&totals, &problem->questions[i]);
    if (answer.status != ANSWER_GIVEN)
      solution->answers[i] = answer;
    else if (totals.failure.status != ANSWER_PENDING && !real_is_bounded(answer.value))
      solution->answers[i] =
          answer_refused(totals.failure.status, arena_string(arena, totals.failure.reason));
    else
      solution->answers[i] = answer_given(real_copy(arena, answer.value));
  }
  solution->arithmetic = arithmetic_name(arena, &arithmetic);
  arena_free(&scratch);
}
