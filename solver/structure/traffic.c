/* Cutting a queue out sends its jobs straight on to where they would have gone. The chance of
 * leaving it is summed from its ways out rather than taken from 1 (Grassmann, Taksar and Heyman,
 * 1985), so nothing cancels however long jobs circulate. */
#include "solver/structure/traffic.h"

typedef struct {
  const TrafficPlan *plan;
  const Arithmetic *arithmetic;
  const size_t *first_route;
  /* Of each pivot: its shares to the earlier ones, and the chances of going on to each of `out`. */
  Scalar **back, **onward;
  /* Of each queue. */
  Scalar *row;     /* the share that the pivot in hand sends there */
  Scalar *exits;   /* the chance of leaving the network */
  Scalar *leaving; /* the share that does not come straight back */
  Scalar *flows;   /* from outside, until substitution makes them whole */
} Equations;

static size_t earlier_count(const TrafficPlan *plan, size_t pivot) {
  return plan->pivots.items[pivot].earlier.count + (pivot > plan->core ? pivot - plan->core : 0);
}

static size_t earlier_pivot(const TrafficPlan *plan, size_t pivot, size_t i) {
  const IndexList *const listed = &plan->pivots.items[pivot].earlier;
  return i < listed->count ? listed->items[i] : plan->core + i - listed->count;
}

static void read_routes(const Equations *equations, size_t queue) {
  const Network *const network = equations->plan->network;
  Arena scratch = {0};
  Real exit = real_integer(1);
  for (size_t r = equations->first_route[queue]; r < equations->first_route[queue + 1]; r++) {
    const Route *const route = &network->routes[r];
    if (traffic_route_leaves(network, route)) continue;
    exit = real_sub(arithmetic_calculator(equations->arithmetic, &scratch), exit, route->share);
    scalar_set_real(equations->arithmetic, &equations->row[route->to], route->share);
  }
  scalar_set_real(equations->arithmetic, &equations->exits[queue], exit);
  arena_free(&scratch);
}

static void take_from_row(const Equations *equations, size_t queue, Scalar *out) {
  scalar_set(equations->arithmetic, out, &equations->row[queue]);
  scalar_set_integer(equations->arithmetic, &equations->row[queue], 0);
}

/* Sends the pivot's jobs on past each queue that is already cut out. */
static void pass_earlier(const Equations *equations, size_t index) {
  const TrafficPlan *const plan = equations->plan;
  const Arithmetic *const arithmetic = equations->arithmetic;
  Scalar *const exit = &equations->exits[plan->pivots.items[index].queue];
  for (size_t i = 0; i < earlier_count(plan, index); i++) {
    const size_t earlier = earlier_pivot(plan, index, i);
    const Pivot *const passed = &plan->pivots.items[earlier];
    Scalar *const share = &equations->back[index][i];
    take_from_row(equations, passed->queue, share);
    if (scalar_is_zero(arithmetic, share)) continue;
    scalar_add_product(arithmetic, exit, share, &equations->exits[passed->queue]);
    for (size_t j = 0; j < passed->out.count; j++)
      scalar_add_product(arithmetic, &equations->row[passed->out.items[j]], share,
                         &equations->onward[earlier][j]);
  }
}

static void cut_out(const Equations *equations, size_t index) {
  const Arithmetic *const arithmetic = equations->arithmetic;
  const Pivot *const pivot = &equations->plan->pivots.items[index];
  const size_t queue = pivot->queue;
  read_routes(equations, queue);
  pass_earlier(equations, index);
  scalar_set_integer(arithmetic, &equations->row[queue], 0);

  Scalar *const exit = &equations->exits[queue], *const leaving = &equations->leaving[queue];
  Scalar *const onward = equations->onward[index];
  scalar_set(arithmetic, leaving, exit);
  for (size_t j = 0; j < pivot->out.count; j++) {
    take_from_row(equations, pivot->out.items[j], &onward[j]);
    scalar_add(arithmetic, leaving, leaving, &onward[j]);
  }
  scalar_div(arithmetic, exit, exit, leaving);
  for (size_t j = 0; j < pivot->out.count; j++) {
    scalar_div(arithmetic, &onward[j], &onward[j], leaving);
    scalar_add_product(arithmetic, &equations->flows[pivot->out.items[j]], &equations->flows[queue],
                       &onward[j]);
  }
}

/* The later pivots have added what they send to this one. */
static void substitute(const Equations *equations, size_t index) {
  const TrafficPlan *const plan = equations->plan;
  const size_t queue = plan->pivots.items[index].queue;
  Scalar *const flow = &equations->flows[queue];
  scalar_div(equations->arithmetic, flow, flow, &equations->leaving[queue]);
  for (size_t i = 0; i < earlier_count(plan, index); i++) {
    const size_t to = plan->pivots.items[earlier_pivot(plan, index, i)].queue;
    scalar_add_product(equations->arithmetic, &equations->flows[to], flow,
                       &equations->back[index][i]);
  }
}

Scalar *traffic_solve(const TrafficPlan *plan, const Arithmetic *arithmetic) {
  const size_t queues = plan->network->queue_count, pivots = plan->pivots.count;
  const size_t total = 3 * queues + plan->link_count;
  Scalar *const block = scalars_new(arithmetic, total), *shares = block + 3 * queues;
  Arena arena = {0};
  const Equations equations = {.plan = plan,
                               .arithmetic = arithmetic,
                               .first_route = network_first_routes(plan->network, &arena),
                               .back = ARENA_NEW(&arena, Scalar *, pivots),
                               .onward = ARENA_NEW(&arena, Scalar *, pivots),
                               .row = block,
                               .exits = block + queues,
                               .leaving = block + 2 * queues,
                               .flows = scalars_new(arithmetic, queues)};
  for (size_t i = 0; i < pivots; i++) {
    equations.back[i] = shares;
    equations.onward[i] = shares + earlier_count(plan, i);
    shares = equations.onward[i] + plan->pivots.items[i].out.count;
  }
  for (size_t queue = 0; queue < queues; queue++)
    scalar_set_real(arithmetic, &equations.flows[queue], traffic_source(plan->network, queue));

  for (size_t i = 0; i < pivots && !deadline_stops(arithmetic->deadline, i); i++)
    cut_out(&equations, i);
  for (size_t i = pivots; i-- > 0;) substitute(&equations, i);
  scalars_free(arithmetic, block, total);
  arena_free(&arena);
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
