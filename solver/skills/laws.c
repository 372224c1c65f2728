#include "solver/skills/laws.h"

#include "solver/numeric/count_law.h"
#include "solver/numeric/phase_law.h"
#include "solver/skills/walks.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  PhaseSource source;
  const SkillsPlan *plan;
  const Question *question;
  TableCache *cache;
} LawSource;

/* How many strands from this one on are in its component. */
static size_t run_length(StrandList strands, size_t first) {
  size_t end = first + 1;
  while (end < strands.count && strands.items[end].component == strands.items[first].component)
    end++;
  return end - first;
}

/* A job belongs to one component, so a time is a mixture of theirs. */
static PhaseGraph build_time(const PhaseSource *base, const Arithmetic *arithmetic) {
  const LawSource *const source = (const LawSource *)base;
  const SkillsPlan *const plan = source->plan;
  const StrandList strands = skills_strands(plan, source->question->part);
  PhaseGraph graph =
      phase_graph_new(arithmetic, (size_t)base->size.states, (size_t)base->size.moves);
  uint32_t *const roots = MEMORY_NEW(uint32_t, strands.count);
  size_t root_count = 0;
  for (size_t i = 0; i < strands.count; i += run_length(strands, i)) {
    const Graph *const component = &plan->reduction.components[strands.items[i].component];
    roots[root_count++] = skill_time_walk(
        &graph, table_cache_get(source->cache, component, arithmetic), &strands.items[i],
        run_length(strands, i), plan->size, source->question->metric == METRIC_RESPONSE);
  }
  for (size_t i = 0; i < root_count; i++)
    scalar_set_integer(arithmetic, phase_graph_add_move(&graph, roots[i], PHASE_END), 1);
  phase_graph_add_state(&graph);
  free(roots);
  return graph;
}

/* Components are independent, and their jobs add. */
static PhaseGraph build_jobs(const PhaseSource *base, const Arithmetic *arithmetic) {
  const LawSource *const source = (const LawSource *)base;
  const Reduction reduction = source->plan->reduction;
  const CountRange busy = base->partial ? source->question->busy : (CountRange){0, UNLIMITED};
  PhaseGraph graph =
      phase_graph_new(arithmetic, (size_t)base->size.states, (size_t)base->size.moves);
  uint32_t sum = PHASE_END;
  for (size_t c = 0; c < reduction.component_count; c++) {
    const uint32_t root = skill_jobs_walk(
        &graph, table_cache_get(source->cache, &reduction.components[c], arithmetic), busy);
    scalar_set_integer(arithmetic, phase_graph_add_move(&graph, root, sum), 1);
    sum = phase_graph_add_state(&graph);
  }
  return graph;
}

static Series busy_weights(const SkillsPlan *plan, const Problem *problem,
                           const Arithmetic *arithmetic, TableCache *cache) {
  Series weights = series_one(arithmetic);
  for (size_t c = 0; c < plan->reduction.component_count; c++) {
    const SkillTables *const tables =
        table_cache_get(cache, &plan->reduction.components[c], arithmetic);
    Lattice *const lattice = tables->lattice;
    const size_t *const copies = &lattice->copies_before[tables->graph->node_count];
    lattice_visit(lattice, lattice->state_count - 1);
    const Series own = series_new(arithmetic, *copies + 1);
    for (size_t state = 0; state < lattice->state_count; state++) {
      lattice_visit(lattice, state);
      scalar_add_product(arithmetic, &own.terms[*copies], &tables->idle[state],
                         &tables->busy[state]);
    }
    const Series product = series_product(arithmetic, weights, own, SIZE_MAX, problem->threads);
    series_free(arithmetic, own);
    series_free(arithmetic, weights);
    weights = product;
  }
  return weights;
}

/* A service level is a probability of the wait, since no job is lost. */
static Question plain_question(const Question *question) {
  Question plain = *question;
  if (question->statistic == STATISTIC_SERVICE_LEVEL) {
    plain.statistic = STATISTIC_PROBABILITY;
    plain.times = (TimeRange){real_integer(0), question->argument, true, true};
  }
  return plain;
}

static Cost busy_cost(const Arithmetic *arithmetic, PhaseSize size, Cost tables) {
  const double pairs = size.forks > 1 ? size.depth * size.depth / 2 : size.depth;
  return (Cost){tables.seconds + pairs * arithmetic_seconds(arithmetic, size.rational_bits),
                tables.bytes + 3 * size.depth * arithmetic_bytes(arithmetic, size.rational_bits)};
}

static Cost questions_cost(const Problem *problem, const LawGroup *group) {
  const bool counts = !metric_is_time(group->first->metric);
  PhaseSize size = group->size;
  Cost cost = {0};
  for (size_t i = 0; i < group->questions.count; i++) {
    Question question = plain_question(&problem->questions[group->questions.items[i]]);
    question.joint = counts; /* its states add one, as those of a joint law do */
    cost = cost_then(cost, phase_law_cost(size, counts, &question, problem->accuracy));
    size.source_operations = 0; /* the tables are kept */
  }
  return cost;
}

Cost skills_law_plan(const SkillsPlan *plan, const Problem *problem, LawGroup *group) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Arithmetic hardware = arithmetic_for((Accuracy){0});
  const StrandList strands = skills_strands(plan, group->first->part);
  const bool counts = !metric_is_time(group->first->metric);
  PhaseSize *const size = &group->size;
  Cost cost = {0};
  for (size_t i = 0; i < strands.count; i += run_length(strands, i)) {
    const Graph *const graph = &plan->reduction.components[strands.items[i].component];
    const PhaseSize own =
        counts ? skill_jobs_walk_size(graph)
               : skill_time_walk_size(graph, &strands.items[i], run_length(strands, i));
    size->states += own.states + 1;
    size->moves += own.moves + 1;
    size->forks += counts;
    size->depth = counts ? size->depth + own.depth : fmax(size->depth, own.depth);
    size->rational_bits += own.rational_bits;
    cost = cost_then(cost, skill_tables_cost(graph, &arithmetic));
    /* A law may need the tables in another arithmetic than the means. */
    const Cost plain = skill_tables_cost(graph, &hardware);
    size->source_operations += plain.seconds / arithmetic_seconds(&hardware, 0);
    size->source_scalars = fmax(size->source_scalars, plain.bytes / arithmetic_bytes(&hardware, 0));
  }
  if (strands.count == 0 || !isfinite(size->moves)) return cost;
  if (group->first->metric == METRIC_BUSY && !group->first->joint)
    return busy_cost(&arithmetic, *size, cost);
  return questions_cost(problem, group);
}

/* With no jobs at all, `jobs` is `busy`, and a joint event needs both to allow 0. */
static Arithmetic solve_by_weights(const SkillsPlan *plan, const Problem *problem,
                                   const LawGroup *group, TableCache *cache, Arena *arena,
                                   Answer *answers) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Series weights = busy_weights(plan, problem, &arithmetic, cache);
  for (size_t i = 0; i < group->questions.count; i++) {
    const Question *const question = &problem->questions[group->questions.items[i]];
    answers[group->questions.items[i]] =
        answer_given(question->joint && question->busy.low > 0
                         ? real_integer(0)
                         : count_weights_answer(&arithmetic, weights, NULL, question, arena));
  }
  series_free(&arithmetic, weights);
  return arithmetic;
}

Arithmetic skills_law_solve(const SkillsPlan *plan, const Problem *problem, const LawGroup *group,
                            TableCache *cache, Arena *arena, Answer *answers) {
  const Question *const first = group->first;
  if ((first->metric == METRIC_BUSY && !first->joint) || plan->all.count == 0)
    return solve_by_weights(plan, problem, group, cache, arena, answers);
  const bool counts = !metric_is_time(first->metric);
  const LawSource source = {.source = {.build = counts ? build_jobs : build_time,
                                       .size = group->size,
                                       .counts = counts,
                                       .partial = first->joint},
                            .plan = plan,
                            .question = first,
                            .cache = cache};
  PhaseLaw *const law = phase_law_new(&source.source, problem);
  for (size_t i = 0; i < group->questions.count; i++) {
    const Question question = plain_question(&problem->questions[group->questions.items[i]]);
    answers[group->questions.items[i]] = phase_law_answer(law, &question, arena);
  }
  const Arithmetic arithmetic = phase_law_arithmetic(law);
  phase_law_free(law);
  return arithmetic;
}
