#include "solver/skills/plan.h"

#include "solver/skills/laws.h"
#include "solver/skills/metrics.h"
#include "solver/skills/subsets.h"

#include <math.h>
#include <stdlib.h>

static const double SMALL_SECONDS = 0.01; /* not worth a second plan */

Placements skills_placements(const SkillsPlan *plan, ServerRange servers) {
  const Placement *const items = plan->placements.items;
  size_t first = 0, end = plan->placements.count;
  while (first < end) {
    const size_t middle = (first + end) / 2;
    if (items[middle].servers.first + items[middle].servers.count <= servers.first)
      first = middle + 1;
    else
      end = middle;
  }
  while (end < plan->placements.count && items[end].servers.first < servers.first + servers.count)
    end++;
  return first < end ? (Placements){&items[first], end - first} : (Placements){0};
}

static int by_first_server(const void *a, const void *b) {
  const size_t left = ((const Placement *)a)->servers.first;
  const size_t right = ((const Placement *)b)->servers.first;
  return (left > right) - (left < right);
}

static void place_servers(SkillsPlan *plan, Arena *arena) {
  for (size_t c = 0; c < plan->reduction.component_count; c++) {
    const Graph *const graph = &plan->reduction.components[c];
    for (size_t node = 0; node < graph->node_count; node++)
      for (size_t r = 0; r < graph->nodes[node].range_count; r++)
        LIST_PUSH(arena, plan->placements, (Placement){graph->nodes[node].servers[r], c, node});
  }
  if (plan->placements.count > 1)
    qsort(plan->placements.items, plan->placements.count, sizeof(Placement), by_first_server);
}

static void find_strands(SkillsPlan *plan, Arena *arena) {
  const Calculator exact = exact_calculator(arena);
  const Cluster *const cluster = plan->cluster;
  plan->size = real_integer(1);
  plan->traffic = cluster_traffic(cluster, arena);
  for (size_t i = 0; i < cluster->class_count; i++)
    if (!real_is_zero(cluster->classes[i].arrivals)) plan->size = cluster->classes[i].size.mean;
  plan->classes = ARENA_NEW(arena, StrandList, cluster->class_count);
  for (size_t c = 0; c < plan->reduction.component_count; c++) {
    const Graph *const graph = &plan->reduction.components[c];
    for (size_t e = 0; e < graph->edge_count; e++) {
      const Edge *const edge = &graph->edges[e];
      LIST_PUSH(arena, plan->all, (Strand){c, e, real_div(exact, edge->traffic, plan->traffic)});
      for (size_t m = 0; m < edge->member_count; m++)
        LIST_PUSH(arena, plan->classes[edge->members[m].class_index],
                  (Strand){c, e, edge->members[m].share});
    }
  }
}

static void need_means_of(SkillsPlan *plan, Part part) {
  if (part.kind == PART_CLASS) {
    const StrandList strands = skills_strands(plan, part);
    for (size_t i = 0; i < strands.count; i++) plan->needs_means[strands.items[i].component] = true;
    return;
  }
  const Placements placements = skills_placements(plan, servers_of_part(plan->cluster, part));
  for (size_t i = 0; i < placements.count; i++)
    plan->needs_means[placements.items[i].component] = true;
}

static void sort_questions(SkillsPlan *plan, const Problem *problem, Arena *arena) {
  IndexMap groups = {0};
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    if (question->statistic == STATISTIC_MEAN) {
      if (!skills_mean_is_plain(question)) need_means_of(plan, question->part);
      continue;
    }
    /* Each joint probability is a law of its own. */
    const size_t key[] = {question->part.kind, question->part.index, question->metric,
                          question->joint ? i + 1 : 0};
    const size_t group =
        index_map_add(&groups, arena, ARENA_COPY(arena, size_t, key, COUNT_OF(key)), sizeof key,
                      plan->laws.count);
    if (group == plan->laws.count) LIST_PUSH(arena, plan->laws, (LawGroup){.first = question});
    LIST_PUSH(arena, plan->laws.items[group].questions, i);
  }
}

static void describe(Plan *plan, const Graph *largest, size_t components, Arena *arena) {
  bool counted = false;
  for (size_t node = 0; node < largest->node_count; node++)
    counted |= largest->nodes[node].count > 1;
  plan->method = counted ? "fcfs-counts" : "fcfs-subsets";
  plan->why =
      arena_printf(arena, "each job takes one server, and %s %zu %s%s",
                   components > 1 ? "the largest component has" : "there are", largest->node_count,
                   counted ? "groups of equal servers, which are counted" : "servers",
                   counted ? "" : ", whose sets are summed over");
}

static Plan plan_with(const Problem *problem, GraphOptions options, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  const ReductionSize size = reduction_size(cluster, options);
  Plan result = {.method = "fcfs-subsets",
                 .why = "each job takes one server",
                 .cost = {size.seconds, size.bytes}};
  if (!cost_fits(result.cost, problem->limit)) return result;

  SkillsPlan *const plan = ARENA_NEW(arena, SkillsPlan, 1);
  result.skills = plan;
  plan->cluster = cluster;
  plan->reduction = reduce_cluster(cluster, options, arena);
  const size_t components = plan->reduction.component_count;
  plan->needs_means = ARENA_NEW(arena, bool, components);
  plan->by_subsets = ARENA_NEW(arena, bool, components);
  place_servers(plan, arena);
  find_strands(plan, arena);
  sort_questions(plan, problem, arena);

  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Graph *largest = NULL;
  for (size_t c = 0; c < components; c++) {
    const Graph *const graph = &plan->reduction.components[c];
    if (!largest || graph->node_count > largest->node_count) largest = graph;
    if (!plan->needs_means[c]) continue;
    const Cost general = skill_tables_cost(graph, &arithmetic);
    const Cost quick = skill_subsets_cost(graph, problem->accuracy);
    plan->by_subsets[c] = quick.seconds < general.seconds;
    result.cost = cost_then(result.cost, plan->by_subsets[c] ? quick : general);
  }
  for (size_t i = 0; i < plan->laws.count; i++) {
    if (plan->laws.items[i].first->joint && components > 1)
      result.refusal = "the joint law of `jobs` and `busy` is found only for a connected cluster";
    result.cost = cost_then(result.cost, skills_law_plan(plan, problem, &plan->laws.items[i]));
  }
  if (largest) describe(&result, largest, components, arena);
  return result;
}

/* A `global` draw among uneven servers gains nothing by counting, and written out as its subsets it
 * suits the kernel in doubles. */
Plan skills_plan(const Problem *problem, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  const GraphOptions kept = {.servers = SERVERS_GROUPED};
  const GraphOptions expanded = {.servers = SERVERS_GROUPED, .expand_global = true};
  const Plan plan = plan_with(problem, kept, arena);
  if (plan.cost.seconds < SMALL_SECONDS) return plan;
  const ReductionSize size = reduction_size(cluster, expanded);
  if (size.edges == reduction_size(cluster, kept).edges ||
      size.seconds > fmin(plan.cost.seconds / 4, 1))
    return plan;
  const Plan other = plan_with(problem, expanded, arena);
  return !other.refusal && other.cost.seconds < plan.cost.seconds ? other : plan;
}
