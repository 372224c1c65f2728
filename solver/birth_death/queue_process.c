#include "solver/birth_death/queue_process.h"

#include "solver/numeric/special.h"

Real queue_patience_rate(Calculator calculator, const Queue *queue) {
  return queue->impatient ? real_inverse(calculator, queue->patience.mean) : real_integer(0);
}

/* With every server busy, state n + 1 falls at servers / service + (n + 1 - servers) / patience. */
static Growth crowded_growth(Calculator calculator, const Queue *queue, Real traffic,
                             Affine sources) {
  if (!queue->impatient)
    return growth_formula(real_over(calculator, traffic, queue->servers), sources,
                          affine_constant());
  const Real worth =
      real_div(calculator, real_times(calculator, queue->patience.mean, queue->servers),
               queue->service.mean);
  const Affine leaving = {real_add(calculator, worth, real_integer(1 - queue->servers)), 1};
  return growth_formula(real_mul(calculator, queue->arrivals, queue->patience.mean), sources,
                        leaving);
}

static Process process_within(Calculator calculator, const Queue *queue, int64_t limit,
                              int64_t population) {
  const Real traffic = real_mul(calculator, queue->arrivals, queue->service.mean);
  if (limit == 0 || real_is_zero(traffic)) return process_of(0, 0, growth_geometric(traffic));
  const Affine sources =
      population == UNLIMITED ? affine_constant() : (Affine){real_integer(population), -1};
  Growth growth = growth_counting(traffic, sources);
  const int64_t open = lesser(queue->servers, limit);
  Process process = process_of(0, open == UNLIMITED ? open : open - 1, growth);
  if (limit > queue->servers) growth = crowded_growth(calculator, queue, traffic, sources);
  if (limit != UNLIMITED) process_extend(&process, limit - 1, growth);
  process_extend(&process, limit, growth);
  return process;
}

Process queue_process(Calculator calculator, const Queue *queue) {
  return process_within(calculator, queue, queue_limit(queue), queue->population);
}

static int64_t one_fewer(int64_t count) {
  return count == UNLIMITED ? count : count - 1;
}

/* The arrival theorem: a job sees the queue as it would be without that job's source and place. */
Process queue_found_process(Calculator calculator, const Queue *queue) {
  return process_within(calculator, queue, one_fewer(queue_limit(queue)),
                        one_fewer(queue->population));
}
