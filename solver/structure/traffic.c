/* Cutting a queue out sends its jobs straight on to where they would have gone. The chance of
 * leaving it is summed from its ways out rather than taken from 1 (Grassmann, Taksar and Heyman,
 * 1985), so nothing cancels however long jobs circulate. */
#include "solver/structure/traffic.h"

typedef struct {
  const TrafficPlan *plan;
  const Arithmetic *arithmetic;
  Scalar *shares;  /* of each link */
  Scalar *exits;   /* of each queue: the share that leaves the network */
  Scalar *leaving; /* the share that does not come straight back */
  Scalar *flows;   /* from outside, until substitution makes them whole */
} Equations;

static Scalar *share_of(const Equations *equations, size_t from, size_t to) {
  const Link link = {from, to};
  const size_t index = index_map_find(&equations->plan->links, &link, sizeof link);
  return index == NO_INDEX ? NULL : &equations->shares[index];
}

static void set_up(const Equations *equations) {
  const Network *const network = equations->plan->network;
  Arena scratch = {0};
  const Calculator calculator = arithmetic_calculator(equations->arithmetic, &scratch);
  const Route *route = network->routes;
  size_t routes_left = network->route_count;
  for (size_t queue = 0; queue < network->queue_count; queue++) {
    Real exit = real_integer(1);
    for (; routes_left > 0 && route->from == queue; route++, routes_left--) {
      if (traffic_route_leaves(network, route)) continue;
      exit = real_sub(calculator, exit, route->share);
      Scalar *const share = share_of(equations, queue, route->to);
      if (share) scalar_set_real(equations->arithmetic, share, route->share);
    }
    scalar_set_real(equations->arithmetic, &equations->exits[queue], exit);
    scalar_set_real(equations->arithmetic, &equations->flows[queue],
                    traffic_source(network, queue));
    arena_reset(&scratch);
  }
  arena_free(&scratch);
}

static void cut_out(const Equations *equations, const Pivot *pivot) {
  const Arithmetic *const arithmetic = equations->arithmetic;
  const size_t queue = pivot->queue;
  Scalar *const exit = &equations->exits[queue], *const leaving = &equations->leaving[queue];
  scalar_set(arithmetic, leaving, exit);
  for (size_t j = 0; j < pivot->out.count; j++)
    scalar_add(arithmetic, leaving, leaving, share_of(equations, queue, pivot->out.items[j]));
  scalar_div(arithmetic, exit, exit, leaving);
  Scalar *const inward = scalars_new(arithmetic, pivot->in.count);
  for (size_t i = 0; i < pivot->in.count; i++) {
    scalar_set(arithmetic, &inward[i], share_of(equations, pivot->in.items[i], queue));
    scalar_add_product(arithmetic, &equations->exits[pivot->in.items[i]], &inward[i], exit);
  }
  for (size_t j = 0; j < pivot->out.count; j++) {
    const size_t to = pivot->out.items[j];
    Scalar *const onward = share_of(equations, queue, to);
    scalar_div(arithmetic, onward, onward, leaving);
    scalar_add_product(arithmetic, &equations->flows[to], &equations->flows[queue], onward);
    for (size_t i = 0; i < pivot->in.count; i++)
      if (pivot->in.items[i] != to)
        scalar_add_product(arithmetic, share_of(equations, pivot->in.items[i], to), &inward[i],
                           onward);
  }
  scalars_free(arithmetic, inward, pivot->in.count);
}

static void substitute(const Equations *equations, const Pivot *pivot) {
  Scalar *const flow = &equations->flows[pivot->queue];
  for (size_t i = 0; i < pivot->in.count; i++)
    scalar_add_product(equations->arithmetic, flow, &equations->flows[pivot->in.items[i]],
                       share_of(equations, pivot->in.items[i], pivot->queue));
  scalar_div(equations->arithmetic, flow, flow, &equations->leaving[pivot->queue]);
}

Scalar *traffic_solve(const TrafficPlan *plan, const Arithmetic *arithmetic) {
  const size_t count = plan->network->queue_count;
  const Equations equations = {plan,
                               arithmetic,
                               scalars_new(arithmetic, plan->links.count),
                               scalars_new(arithmetic, count),
                               scalars_new(arithmetic, count),
                               scalars_new(arithmetic, count)};
  set_up(&equations);
  for (size_t i = 0; i < plan->pivots.count; i++) cut_out(&equations, &plan->pivots.items[i]);
  for (size_t i = plan->pivots.count; i-- > 0;) substitute(&equations, &plan->pivots.items[i]);
  scalars_free(arithmetic, equations.shares, plan->links.count);
  scalars_free(arithmetic, equations.exits, count);
  scalars_free(arithmetic, equations.leaving, count);
  return equations.flows;
}

const Real *traffic_flows(const TrafficPlan *plan, const Arithmetic *arithmetic, Arena *arena) {
  const size_t count = plan->network->queue_count;
  Scalar *const solved = traffic_solve(plan, arithmetic);
  Real *const flows = ARENA_NEW(arena, Real, count);
  for (size_t i = 0; i < count; i++) flows[i] = scalar_to_real(arithmetic, arena, &solved[i]);
  scalars_free(arithmetic, solved, count);
  return flows;
}

Model network_lone_queue(const Model *model, size_t queue, Real arrivals, Arena *arena) {
  Model lone = *model;
  lone.kind = MODEL_QUEUE;
  lone.queue = model->network.queues[queue];
  lone.name = lone.queue.name;
  lone.queue.arrivals = arrivals;
  lone.queue.interarrival = (Distribution){.kind = DISTRIBUTION_EXPONENTIAL};
  const Calculator exact = {arena, GMP_NUMB_BITS};
  if (!real_is_zero(arrivals))
    lone.queue.interarrival.mean = real_div(exact, real_integer(1), arrivals);
  return lone;
}
