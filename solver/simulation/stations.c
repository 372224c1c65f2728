#include "solver/simulation/stations.h"

#include "solver/structure/traffic.h"

#include <math.h>

enum { ROUGH_BITS = 24 };

static const Cost ROUGH_LIMIT = {0.3, 1e8};

Network stations_network(const Model *model) {
  if (model->kind == MODEL_NETWORK) return model->network;
  return (Network){.queues = &model->queue, .queue_count = 1, .population = UNLIMITED};
}

static void mark_reached(const Network *network, const size_t *first_route, Flow *flows,
                         Arena *arena) {
  IndexList found = {0};
  for (size_t i = 0; i < network->queue_count; i++) {
    flows[i].reached = !real_is_zero(traffic_source(network, i));
    flows[i].routed_to = network->has_visits;
    if (flows[i].reached) LIST_PUSH(arena, found, i);
  }
  for (size_t next = 0; next < found.count; next++) {
    const size_t from = found.items[next];
    for (size_t r = first_route[from]; r < network->route_count && network->routes[r].from == from;
         r++) {
      Flow *const to = &flows[network->routes[r].to];
      if (!to->reached) LIST_PUSH(arena, found, network->routes[r].to);
      to->reached = to->routed_to = true;
    }
  }
}

/* Routes out of a queue that may lose jobs carry less than the equations say. */
static void mark_exact(const Network *network, const size_t *first_route, Flow *flows,
                       Arena *arena) {
  IndexList thinning = {0};
  for (size_t i = 0; i < network->queue_count; i++) {
    const Queue *const queue = &network->queues[i];
    flows[i].exact = network->population == UNLIMITED && queue->population == UNLIMITED;
    if (flows[i].reached && (queue->capacity != UNLIMITED || queue->impatient))
      LIST_PUSH(arena, thinning, i);
  }
  for (size_t next = 0; next < thinning.count; next++) {
    const size_t from = thinning.items[next];
    for (size_t r = first_route[from]; r < network->route_count && network->routes[r].from == from;
         r++) {
      const size_t to = network->routes[r].to;
      if (flows[to].exact) LIST_PUSH(arena, thinning, to);
      flows[to].exact = false;
    }
  }
}

/* Where the equations are too dear, every queue is taken to see all that enters. */
static const Real *rough_rates(const Network *network, Flow *flows, Calculator calculator) {
  const Arithmetic arithmetic = arithmetic_for((Accuracy){.bits = ROUGH_BITS});
  const TrafficPlan plan = traffic_plan(network, &arithmetic, ROUGH_LIMIT, calculator.arena);
  if (cost_fits(plan.cost, ROUGH_LIMIT)) return traffic_flows(&plan, &arithmetic, calculator.arena);
  Real entering = real_integer(0);
  for (size_t i = 0; i < network->queue_count; i++)
    entering = real_add(calculator, entering, real_rounded(calculator, traffic_source(network, i)));
  Real *const rates = ARENA_NEW(calculator.arena, Real, network->queue_count);
  for (size_t i = 0; i < network->queue_count; i++) {
    rates[i] = entering;
    flows[i].guessed = true;
  }
  return rates;
}

const Flow *stations_flows(const Model *model, Arena *arena) {
  const Network network = stations_network(model);
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  Flow *const flows = ARENA_NEW(arena, Flow, network.queue_count);
  size_t *const first_route = ARENA_NEW(arena, size_t, network.queue_count);
  for (size_t r = network.route_count; r-- > 0;) first_route[network.routes[r].from] = r;
  mark_reached(&network, first_route, flows, arena);
  mark_exact(&network, first_route, flows, arena);
  const Real *const rates = rough_rates(&network, flows, calculator);
  Real total = real_integer(0);
  for (size_t i = 0; i < network.queue_count; i++) total = real_add(calculator, total, rates[i]);
  double all_work = 0;
  for (size_t i = 0; i < network.queue_count; i++) {
    if (!flows[i].reached) continue;
    const Queue *const queue = &network.queues[i];
    flows[i].share = real_to_double(real_div(calculator, rates[i], total));
    Real work = real_mul(calculator, rates[i], queue->service.mean);
    if (network.population != UNLIMITED) /* only ratios matter, so keep it in range */
      work =
          real_div(calculator, work, real_mul(calculator, total, network.queues[0].service.mean));
    flows[i].traffic = fmin(real_to_double(work), 1e200);
    if (queue->population != UNLIMITED)
      flows[i].traffic = (double)queue->population * fmin(flows[i].traffic, 1);
    all_work += flows[i].traffic;
  }
  for (size_t i = 0; network.population != UNLIMITED && i < network.queue_count; i++)
    flows[i].traffic *= (double)network.population / fmax(all_work, 1e-200);
  return flows;
}
