#include "solver/balanced/plan.h"

#include "solver/structure/outcomes.h"

#include <math.h>

/* A reduction up to this size is made without more thought. */
static const double FEW_EDGES = 1 << 16;
/* Incidental questions are dropped if they take this long, and this many times the others. */
static const double INCIDENTAL_SECONDS = 10, INCIDENTAL_FACTOR = 10;
/* Past this many nodes, a graph without a shape has no method. */
enum { MOST_SHAPELESS_NODES = 32 };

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
    if (id == METHOD_NESTED) break; /* a closed form */
  }
  return component;
}

/* They are solved one at a time. */
static Cost cost_from(const Components *components, size_t first) {
  Cost total = {0};
  for (size_t i = first; i < components->count; i++) {
    total.seconds += components->items[i].cost.seconds;
    total.bytes = fmax(total.bytes, components->items[i].cost.bytes);
  }
  return total;
}

/* Whether a reduction could pay for itself. With many more edges than servers, only subsets can. */
static bool is_worth_making(const Planner *planner, ReductionSize size, double servers,
                            Cost to_beat) {
  Cost least = {size.seconds, size.bytes};
  if (size.edges > FEW_EDGES + 2 * servers) {
    if (servers > MOST_SHAPELESS_NODES) return false;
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
  const bool settled = !wants_any(component.wants) || component.method == METHOD_NESTED;
  Graph as_draws;
  if (!settled && graph->node_count > 1 && graph_as_draws(graph, planner->arena, &as_draws)) {
    const Component symmetric = with_method(planner, &as_draws);
    if (is_better(planner, symmetric.cost, component.cost)) component = symmetric;
  }
  LIST_PUSH(planner->arena, planner->components, component);
  if (settled) return;
  if (!graph->plain)
    try_reduction(planner, (GraphOptions){.expand_global = true});
  else if (may_be_uniform_apart(planner, &component))
    try_reduction(planner, (GraphOptions){SERVERS_APART});
}

/* A line or ring too long to be worth building. No method beats that for a uniform one. */
static bool is_too_long(const Planner *planner, const IndexList *classes, Plan *plan) {
  for (size_t i = 0; i < classes->count; i++) {
    const JobClass *const job_class = &planner->cluster->classes[classes->items[i]];
    if (!class_is_lone_draw(job_class)) continue;
    const double windows = outcomes_size(planner->cluster, job_class, false).count;
    const Cost cost = uniform_cost(planner->problem->accuracy, (size_t)windows, 0);
    if (windows <= FEW_EDGES || cost_fits(cost, planner->problem->limit)) continue;
    const char *const shape = DRAW_NAMES[job_class->draws->kind];
    *plan = (Plan){NULL, shape,
                   arena_printf(planner->arena, "`%s` has %.0f windows on a %s", job_class->name,
                                windows, shape),
                   cost};
    return true;
  }
  return false;
}

static bool has_too_many_outcomes(const Planner *planner, ReductionSize size, Plan *plan) {
  const double listed = size.edges - (double)planner->cluster->class_count;
  if (listed <= FEW_EDGES) return false;
  const Cost cost = {size.seconds, size.bytes};
  const bool fits = cost_fits(cost, planner->problem->limit);
  if (fits && (size.nodes <= MOST_SHAPELESS_NODES || listed <= 8 * FEW_EDGES + 8 * size.nodes))
    return false;
  const double sets = exp2(size.nodes);
  *plan = (Plan){NULL, "subsets",
                 arena_printf(planner->arena, "its draws have %.3g outcomes", size.edges),
                 fits ? (Cost){2e-10 * size.nodes * sets, 16 * sets} : cost};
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
  if (is_too_long(&planner, &classes, &plan) ||
      has_too_many_outcomes(&planner, reduction_size(cluster, options), &plan))
    return plan;
  const Reduction reduction = reduce_cluster(cluster, options, arena);
  planner.components.items =
      ARENA_NEW(arena, Component, planner.components.capacity = reduction.component_count);
  for (size_t i = 0; i < reduction.component_count; i++)
    add_component(&planner, &reduction.components[i]);
  return summary_of(&planner);
}

Plan balanced_plan(const Problem *problem, MethodId only, Arena *arena) {
  const Plan full = plan_for(problem, true, only, arena);
  if (full.refusal || !cost_fits(full.cost, problem->limit) ||
      full.cost.seconds < INCIDENTAL_SECONDS)
    return full;
  const Plan lean = plan_for(problem, false, only, arena);
  return full.cost.seconds < INCIDENTAL_FACTOR * lean.cost.seconds ? full : lean;
}
