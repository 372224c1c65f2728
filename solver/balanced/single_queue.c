/* Under `parallel`, servers that all have the same classes form one first-come queue, whatever the
 * sizes; so does one server under `redundancy`. Pollaczek and Khinchine's formula gives its wait.
 */
#include "solver/balanced/method.h"

#include "solver/numeric/moments.h"

static bool applies(const Component *component) {
  return component->sizes_matter && component->graph.plain && component->graph.node_count == 1;
}

static Cost cost_of(const Component *component, const Problem *problem, double seconds_to_beat) {
  (void)seconds_to_beat;
  const double classes = (double)component->graph.edges->member_count;
  return scalar_cost(problem->accuracy, 20 * classes, 4 * classes,
                     graph_input_bits(&component->graph));
}

static const char *why(const Component *component, Arena *arena) {
  (void)component;
  return arena_string(arena, "all its jobs share one first-come queue, so any sizes will do");
}

static Means solve(const Component *component, const Problem *problem, Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Calculator calculator = arithmetic_calculator(&arithmetic, arena);
  const Edge *const edge = component->graph.edges;
  const Real rate = component->graph.nodes->rate, gap = real_sub(calculator, rate, edge->traffic);
  const Real delay = real_div(calculator, real_integer(1), rate);
  const Real busy = real_mul(calculator, edge->traffic, delay);
  Means means = {real_div(calculator, rate, gap), ARENA_COPY(arena, Real, &delay, 1),
                 .busy = ARENA_COPY(arena, Real, &busy, 1)};
  Real *const terms = ARENA_NEW(arena, Real, edge->member_count);
  for (size_t i = 0; i < edge->member_count; i++) {
    const JobClass *const job_class =
        &problem->model->cluster.classes[edge->members[i].class_index];
    const bool finite = distribution_has_moment(&job_class->size, 2);
    const Real arrivals = real_mul(calculator, job_class->arrivals, edge->members[i].share);
    terms[i] =
        real_mul(calculator, arrivals,
                 finite ? distribution_moment(calculator, &job_class->size, 2) : real_unknown());
    if (!finite && !real_is_zero(arrivals))
      means.failure = answer_refused(
          ANSWER_UNDEFINED,
          arena_printf(arena,
                       "the mean wait is infinite, since the sizes of `%s` have infinite variance",
                       job_class->name));
  }
  const Real divisor = real_mul(calculator, real_add(calculator, rate, rate), gap);
  means.wait = real_div(calculator, real_sum(calculator, terms, edge->member_count), divisor);
  return means;
}

const Method SINGLE_QUEUE_METHOD = {"single-queue", applies, cost_of, why, solve};
