#include "solver/balanced/plan.h"

#include "solver/balanced/subsets/subsets.h"
#include "solver/structure/outcomes.h"

#include <math.h>

/* A reduction up to this size is made without more thought. */
static const double FEW_EDGES = 1 << 16;
/* Below this, a method that names the structure is worth more to the user than a quicker one. */
static const double NEGLIGIBLE_SECONDS = 1e-3;
/* Incidental questions are dropped if they take this long, and this many times the others. */
static const double INCIDENTAL_SECONDS = 10, INCIDENTAL_FACTOR = 10;

typedef struct {
  const Problem *problem;
  const Cluster *cluster;
  const Demand *demand;
  MethodId only;
  Arena *arena;
  Components components;
} Planner;

static const Cost NEVER = {INFINITY, INFINITY};

static bool is_better(const Planner *planner, Cost a, Cost b) {
  const bool a_fits = cost_fits(a, planner->problem->limit);
  return a_fits != cost_fits(b, planner->problem->limit) ? a_fits : a.seconds < b.seconds;
}

static bool lacks_method(const Component *component) {
  return component->method == METHOD_ANY && wants_any(component->wants);
}

/* Whether there is no point in pricing other methods. */
static bool is_settled(const Planner *planner, const Component *component) {
  if (!wants_any(component->wants) || component->method == METHOD_NESTED) return true;
  const bool structured = component->method == METHOD_COUNTS ? !component->graph.plain
                                                             : component->method <= METHOD_RING;
  return structured && component->cost.seconds < NEGLIGIBLE_SECONDS &&
         cost_fits(component->cost, planner->problem->limit);
}

static Component with_method(const Planner *planner, const Graph *graph) {
  Component component = component_of(planner->cluster, planner->demand, graph, planner->arena);
  if (!wants_any(component.wants)) return component;
  component.cost = NEVER;
  for (MethodId id = 0; id < METHOD_ANY; id++) {
    const Method *const method = method_of(id);
    if ((planner->only != METHOD_ANY && id != planner->only) || !method->applies(&component))
      continue;
    const Cost limit = planner->problem->limit;
    const double to_beat = cost_fits(component.cost, limit)
                               ? component.cost.seconds
                               : fmax(component.cost.seconds, limit.seconds);
    const Cost cost = method->cost(&component, planner->problem, to_beat);
    if (!lacks_method(&component) && !is_better(planner, cost, component.cost)) continue;
    component.method = id;
    component.cost = cost;
    if (is_settled(planner, &component)) break;
  }
  return component;
}

/* They are solved one at a time. */
static Cost cost_from(const Components *components, size_t first) {
  Cost total = {0};
  for (size_t i = first; i < components->count; i++)
    total = cost_then(total, components->items[i].cost);
  return total;
}

/* Whether a reduction could pay for itself. With many more edges than servers, only subsets can. */
static bool is_worth_making(const Planner *planner, ReductionSize size, double servers,
                            Cost to_beat) {
  Cost least = {size.seconds, size.bytes};
  if (size.edges > FEW_EDGES + 2 * servers) {
    if (servers > SUBSETS_MOST_MEMBERS) return false;
    least.bytes += 8 * exp2(servers);
  }
  return cost_fits(least, planner->problem->limit) && is_better(planner, least, to_beat);
}

/* Reduces the last component's classes in another way, and takes that instead if it is better. */
static void try_reduction(Planner *planner, GraphOptions options) {
  Components *const components = &planner->components;
  const Component first_try = components->items[components->count - 1];
  const IndexList classes = graph_classes(&first_try.graph, planner->arena);
  options.classes = classes.items;
  options.class_count = classes.count;
  const ReductionSize size = reduction_size(planner->cluster, options);
  if (!is_worth_making(planner, size, (double)first_try.server_count, first_try.cost)) return;
  const Reduction reduction = reduce_cluster(planner->cluster, options, planner->arena);
  const size_t first = --components->count;
  for (size_t i = 0; i < reduction.component_count; i++)
    LIST_PUSH(planner->arena, *components, with_method(planner, &reduction.components[i]));
  if (is_better(planner, cost_from(components, first), first_try.cost)) return;
  components->items[first] = first_try;
  components->count = first + 1;
}

/* Merging the middle of a uniform line hides that it is uniform. */
static bool may_be_uniform_apart(const Planner *planner, const Component *component) {
  const Cost apart = uniform_cost(planner->problem->accuracy, component->server_count, 0);
  return component->layout.shape == SHAPE_LINE && component->sole_rate &&
         !component->layout.uniform && component->server_count > component->graph.node_count &&
         is_better(planner, apart, component->cost);
}

static void add_component(Planner *planner, const Graph *graph) {
  Component component = with_method(planner, graph);

  Graph as_draws;
  if (!is_settled(planner, &component) && graph->node_count > 1 &&
      graph_as_draws(graph, planner->arena, &as_draws)) {
    const Component symmetric = with_method(planner, &as_draws);
    if (is_settled(planner, &symmetric) || is_better(planner, symmetric.cost, component.cost))
      component = symmetric;
  }
  LIST_PUSH(planner->arena, planner->components, component);
  if (is_settled(planner, &component)) return;
  if (!graph->plain)
    try_reduction(planner, (GraphOptions){.expand_global = true});
  else if (may_be_uniform_apart(planner, &component))
    try_reduction(planner, (GraphOptions){SERVERS_APART});
}

/* The windows of a draw, if nothing else of its class can blur them. */
static size_t distinct_windows(const Cluster *cluster, const JobClass *job_class,
                               const Draw *draw) {
  const ServerRange pool = cluster->pools[draw->pool].servers;
  if (draw_is_global(cluster, *draw) ||
      ranges_overlap(job_class->fixed, job_class->fixed_count, pool))
    return 0;
  for (size_t i = 0; i < job_class->draw_count; i++)
    if (&job_class->draws[i] != draw && job_class->draws[i].pool == draw->pool) return 0;
  return windows_of_length(draw->kind == DRAW_RING ? SHAPE_RING : SHAPE_LINE, pool.count,
                           draw->size);
}

/* A line or ring too long to be worth building. No method beats that for a uniform one. */
static bool is_too_long(const Planner *planner, const JobClass *job_class, Plan *plan) {
  for (size_t i = 0; i < job_class->draw_count; i++) {
    const size_t windows = distinct_windows(planner->cluster, job_class, &job_class->draws[i]);
    if ((double)windows <= FEW_EDGES) continue;
    const Cost cost = uniform_cost(planner->problem->accuracy, windows, 0);
    if (cost_fits(cost, planner->problem->limit)) continue;
    const char *const shape = DRAW_NAMES[job_class->draws[i].kind];
    *plan = (Plan){NULL, shape,
                   arena_printf(planner->arena, "`%s` has %zu windows on a %s", job_class->name,
                                windows, shape),
                   cost};
    return true;
  }
  return false;
}

/* Whether the cost is plain to see, and too great, before the graph is built. */
static bool is_beyond_reach(const Planner *planner, GraphOptions options, ReductionSize size,
                            Plan *plan) {
  double united = 0; /* outcomes of unions of draws, which make no line or ring */
  for (size_t i = 0; i < options.class_count; i++) {
    const JobClass *const job_class = &planner->cluster->classes[options.classes[i]];
    if (is_too_long(planner, job_class, plan)) return true;
    if (job_class->draw_count > 1)
      united += outcomes_size(planner->cluster, job_class, false).count - 1;
  }
  const bool shapeless = united > 8 * FEW_EDGES && size.nodes > SUBSETS_MOST_MEMBERS;
  const Cost listing = {size.seconds, size.bytes};
  if (!shapeless && (size.edges <= FEW_EDGES + (double)options.class_count ||
                     cost_fits(listing, planner->problem->limit)))
    return false;
  *plan = (Plan){NULL, "subsets",
                 arena_printf(planner->arena, "its draws have %.3g outcomes", size.edges),
                 shapeless ? subsets_cost_beyond_reach(size.nodes) : listing};
  return true;
}

static const char *refusal_for(const Planner *planner, const Component *component) {
  if (!component->sizes_matter) return "the method asked for does not apply";
  return arena_printf(planner->arena,
                      "under `%s`, classes that share servers need exponential sizes of one mean",
                      DISCIPLINE_NAMES[planner->cluster->discipline]);
}

/* The plan is named after its costliest component. */
static Plan summary_of(const Planner *planner) {
  const Components *const components = &planner->components;
  Plan plan = {NULL, "conservation", "all the work that arrives is served",
               cost_from(components, 0)};
  const Component *costliest = NULL;
  for (size_t i = 0; i < components->count; i++) {
    const Component *const component = &components->items[i];
    if (lacks_method(component)) return (Plan){refusal_for(planner, component), .cost = NEVER};
    if (component->method != METHOD_ANY &&
        (!costliest || is_better(planner, costliest->cost, component->cost)))
      costliest = component;
  }
  const BalancedPlan balanced = {*planner->demand, *components};
  plan.balanced = ARENA_COPY(planner->arena, BalancedPlan, &balanced, 1);
  if (!costliest) return plan;
  plan.method = method_of(costliest->method)->name;
  plan.why = method_of(costliest->method)->why(costliest, planner->arena);
  if (components->count > 1)
    plan.why = arena_printf(planner->arena, "in the costliest of %zu independent parts, %s",
                            components->count, plan.why);
  return plan;
}

static Plan plan_for(const Problem *problem, bool incidental, MethodId only, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  const Demand demand = demand_of(problem, incidental, arena);
  Planner planner = {problem, cluster, &demand, only, arena};
  IndexList classes = {0};
  for (size_t i = 0; demand.any && i < cluster->class_count; i++)
    if (demand.classes[i] || !real_is_zero(cluster->classes[i].arrivals))
      LIST_PUSH(arena, classes, i);
  if (!classes.count) return summary_of(&planner);
  const GraphOptions options = {.classes = classes.items, .class_count = classes.count};
  Plan plan;
  if (is_beyond_reach(&planner, options, reduction_size(cluster, options), &plan)) return plan;
  const Reduction reduction = reduce_cluster(cluster, options, arena);
  planner.components.items =
      ARENA_NEW(arena, Component, planner.components.capacity = reduction.component_count);
  size_t priced = 0;
  for (Cost cost = {0}; priced < reduction.component_count &&
                        (priced < FEW_COMPONENTS || cost_fits(cost, problem->limit));) {
    const size_t first = planner.components.count;
    add_component(&planner, &reduction.components[priced++]);
    cost = cost_then(cost, cost_from(&planner.components, first));
  }
  plan = summary_of(&planner);
  plan.cost.seconds *= (double)reduction.component_count / (double)priced;
  return plan;
}

Plan balanced_plan(const Problem *problem, MethodId only, Arena *arena) {
  const Plan full = plan_for(problem, true, only, arena);
  if (full.refusal || !cost_fits(full.cost, problem->limit) ||
      full.cost.seconds < INCIDENTAL_SECONDS)
    return full;
  const Plan lean = plan_for(problem, false, only, arena);
  return full.cost.seconds < INCIDENTAL_FACTOR * lean.cost.seconds ? full : lean;
}
