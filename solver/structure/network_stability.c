/* An open network is stable when each queue that loses no job is offered less than it can serve.
 * What a queue that does lose jobs passes on is bounded from both sides, and the verdict is
 * unknown only between the two. docs/methods/product-form.md has the proofs. */
#include "compiler/real_text.h"
#include "solver/structure/flow_bound.h"
#include "solver/structure/stability.h"
#include "solver/structure/traffic.h"

enum {
  QUICK_BITS = 44,
  MOST_ROUNDS = 8,          /* of tightening the upper bound, each of which is valid */
  MOST_OUTPUT_BITS = 20000, /* of a loss that is worked out exactly */
  MOST_NAMES = 5,
};

/* Stability comes before any limit is looked at. Only a load too near 1 for enclosures gets long.
 */
static const Cost QUICK_LIMIT = {3, 2e9}, TIE_LIMIT = {20, 2e9};

typedef struct {
  const Model *model;
  const Network *network;
  Arena *arena;
  Arithmetic arithmetic;
  Cost limit; /* of solving the traffic equations once */
  Calculator calculator;
  const bool *routed_to;
} Test;

static bool loses_jobs(const Queue *queue) {
  return queue->servers != UNLIMITED && (queue->capacity != UNLIMITED || queue->impatient);
}

static bool may_overload(const Queue *queue) {
  return queue->servers != UNLIMITED && !loses_jobs(queue);
}

static Real service_capacity(const Test *test, const Queue *queue) {
  return real_div(test->calculator, real_integer(queue->servers), queue->service.mean);
}

static Truth overloaded(const Test *test, const Real *flows, size_t index) {
  const Queue *const queue = &test->network->queues[index];
  if (!may_overload(queue)) return TRUTH_FALSE;
  return real_less_equal(service_capacity(test, queue), flows[index]);
}

static Truth any_overloaded(const Test *test, const Real *flows) {
  Truth any = TRUTH_FALSE;
  for (size_t i = 0; i < test->network->queue_count; i++)
    any = truth_or(any, overloaded(test, flows, i));
  return any;
}

/* Whether it is an M/M/c/K or M/G/c/c queue fed from outside only, and of a modest size. */
static bool has_known_output(const Test *test, size_t index) {
  const Queue *const queue = &test->network->queues[index];
  const bool markovian = queue->service.kind == DISTRIBUTION_EXPONENTIAL ||
                         queue->discipline == DISCIPLINE_PS || queue->capacity == queue->servers;
  const size_t step_bits =
      real_size_in_bits(queue->arrivals) + real_size_in_bits(queue->service.mean);
  return markovian && !test->routed_to[index] && !queue->impatient &&
         queue->interarrival.kind == DISTRIBUTION_EXPONENTIAL &&
         queue->capacity <= MOST_OUTPUT_BITS / (int64_t)step_bits;
}

/* Erlang's recurrence, on the ratio of the weight below the top state to that of the top. */
static Real known_output(const Test *test, const Queue *queue) {
  if (real_is_zero(queue->arrivals)) return queue->arrivals;
  Arena scratch = {0};
  const Calculator calculator = {&scratch, GMP_NUMB_BITS};
  const Real traffic = real_mul(calculator, queue->arrivals, queue->service.mean);
  Real odds = real_integer(0);
  for (int64_t n = 1; n <= queue->capacity; n++) {
    const Real busy = real_integer(n < queue->servers ? n : queue->servers);
    odds = real_mul(calculator, real_add(calculator, odds, real_integer(1)),
                    real_div(calculator, busy, traffic));
  }
  const Real admitted = real_div(calculator, odds, real_add(calculator, odds, real_integer(1)));
  const Real output = real_copy(test->arena, real_mul(calculator, queue->arrivals, admitted));
  arena_free(&scratch);
  return output;
}

static Real most_output(const Test *test, size_t index) {
  const Queue *const queue = &test->network->queues[index];
  return has_known_output(test, index) ? known_output(test, queue) : service_capacity(test, queue);
}

/* A Poisson arrival is lost only if it finds every server busy, which is no likelier than the
 * utilisation: output >= arrivals * (1 - output / capacity). */
static Real least_output(const Test *test, size_t index) {
  const Queue *const queue = &test->network->queues[index];
  if (has_known_output(test, index)) return known_output(test, queue);
  if (queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL) return real_integer(0);
  const Calculator calculator = test->calculator;
  const Real capacity = service_capacity(test, queue);
  return real_div(calculator, real_mul(calculator, queue->arrivals, capacity),
                  real_add(calculator, queue->arrivals, capacity));
}

/* The flows when each queue whose entry is exact passes on just that much. NULL if too costly. */
static const Real *flows_with_outputs(const Test *test, const Real *outputs) {
  Network cut = *test->network;
  Queue *const queues = ARENA_COPY(test->arena, Queue, cut.queues, cut.queue_count);
  Route *const routes = ARENA_NEW(test->arena, Route, cut.route_count);
  cut.queues = queues;
  cut.routes = routes;
  cut.route_count = 0;
  for (size_t r = 0; r < test->network->route_count; r++) {
    const Route route = test->network->routes[r];
    if (real_is_exact(outputs[route.from]))
      queues[route.to].arrivals =
          real_add(test->calculator, queues[route.to].arrivals,
                   real_mul(test->calculator, outputs[route.from], route.share));
    else
      routes[cut.route_count++] = route;
  }
  const TrafficPlan plan = traffic_plan(&cut, &test->arithmetic, test->limit, test->arena);
  if (!cost_fits(plan.cost, test->limit)) return NULL;
  return traffic_flows(&plan, &test->arithmetic, test->arena);
}

static Real *no_outputs(const Test *test) {
  Real *const outputs = ARENA_NEW(test->arena, Real, test->network->queue_count);
  for (size_t i = 0; i < test->network->queue_count; i++) outputs[i] = real_unknown();
  return outputs;
}

/* A queue passes on no more than it gets, and no more than its most: take the lesser in turn. */
static const Real *most_flows(const Test *test) {
  Real *const outputs = no_outputs(test);
  for (int round = 1;; round++) {
    const Real *const flows = flows_with_outputs(test, outputs);
    if (!flows || round == MOST_ROUNDS || any_overloaded(test, flows) == TRUTH_FALSE) return flows;
    bool changed = false;
    for (size_t i = 0; i < test->network->queue_count; i++) {
      if (!loses_jobs(&test->network->queues[i])) continue;
      const Real most = real_is_exact(outputs[i]) ? outputs[i] : most_output(test, i);
      const bool limits = real_less(most, flows[i]) == TRUTH_TRUE;
      changed |= limits != real_is_exact(outputs[i]);
      outputs[i] = limits ? most : real_unknown();
    }
    if (!changed) return flows;
  }
}

static const Real *least_flows(const Test *test, const Real *most) {
  Real *const outputs = no_outputs(test);
  bool lossy = false;
  for (size_t i = 0; i < test->network->queue_count; i++) {
    if (!loses_jobs(&test->network->queues[i]) || real_is_zero(most[i])) continue;
    outputs[i] = least_output(test, i);
    lossy = true;
  }
  return lossy ? flows_with_outputs(test, outputs) : most;
}

/* With nothing random about it, a queue may keep up at a load of exactly 1. */
static bool may_run_like_clockwork(const Test *test, size_t index, Real flow) {
  const Network *const network = test->network;
  if (network->queues[index].service.kind != DISTRIBUTION_DETERMINISTIC ||
      real_equal(flow, service_capacity(test, &network->queues[index])) == TRUTH_FALSE)
    return false;
  for (size_t i = 0; i < network->queue_count; i++)
    if (network->queues[i].interarrival.kind == DISTRIBUTION_DETERMINISTIC) return true;
  return false;
}

static const char *other_names(const Test *test, IndexList parts) {
  Text text = {0};
  for (size_t i = 1; i < parts.count && i <= MOST_NAMES; i++)
    text_printf(&text, "%s`%s`", i == 1 ? "; also overloaded: " : ", ",
                test->network->queues[parts.items[i]].name);
  if (parts.count > MOST_NAMES + 1)
    text_printf(&text, " and %zu more", parts.count - MOST_NAMES - 1);
  return text_finish(&text, test->arena);
}

static Stability unstable(const Test *test, IndexList parts, const Real *least, const Real *most) {
  const size_t first = parts.items[0];
  const Model lone =
      network_lone_queue(test->model, first, real_lower(test->arena, least[first]), test->arena);
  Stability stability = queue_stability(&lone, test->arena);
  const bool bound_only = real_less(least[first], most[first]) == TRUTH_TRUE;
  stability.reason =
      arena_printf(test->arena, "at queue `%s`, %s%s%s", lone.name,
                   bound_only ? "counting only the jobs that are sure to get that far, " : "",
                   stability.reason, other_names(test, parts));
  stability.verdict = STABILITY_UNSTABLE;
  stability.parts = parts;
  return stability;
}

static Stability unknown(const Test *test, const Real *most) {
  size_t index = 0;
  while (overloaded(test, most, index) == TRUTH_FALSE) index++;
  const Queue *const queue = &test->network->queues[index];
  const Real load = real_div(test->calculator, most[index], service_capacity(test, queue));
  return (Stability){.verdict = STABILITY_UNKNOWN,
                     .reason = arena_printf(test->arena, "queue `%s` may have a load of up to %s",
                                            queue->name, real_brief(test->arena, load))};
}

/* Leaves `stability` as it is if this arithmetic is too costly. Returns what rationals may then
 * take, to do better. */
static Cost decide(Test test, Accuracy accuracy, Cost limit, Stability *stability) {
  test.arithmetic = arithmetic_for(accuracy);
  test.limit = limit;
  const Real *const most = most_flows(&test);
  if (!most) return (Cost){0};
  const Truth at_most = any_overloaded(&test, most);
  if (at_most == TRUTH_FALSE) {
    *stability = (Stability){.verdict = STABILITY_STABLE};
    return (Cost){0};
  }
  const Real *const least = least_flows(&test, most);
  IndexList parts = {0};
  for (size_t i = 0; least && i < test.network->queue_count; i++)
    if (overloaded(&test, least, i) == TRUTH_TRUE && !may_run_like_clockwork(&test, i, least[i]))
      LIST_PUSH(test.arena, parts, i);
  *stability = parts.count > 0 ? unstable(&test, parts, least, most) : unknown(&test, most);
  const bool tied = at_most == TRUTH_OPEN || (least && any_overloaded(&test, least) == TRUTH_OPEN);
  return tied ? TIE_LIMIT : QUICK_LIMIT;
}

Stability network_stability(const Model *model, Arena *arena) {
  const Network *const network = &model->network;
  if (network->population != UNLIMITED || flows_surely_fit(network, may_overload))
    return (Stability){.verdict = STABILITY_STABLE};
  bool *const routed_to = ARENA_NEW(arena, bool, network->queue_count);
  for (size_t r = 0; r < network->route_count; r++) routed_to[network->routes[r].to] = true;
  const Test test = {.model = model,
                     .network = network,
                     .arena = arena,
                     .calculator = {arena, GMP_NUMB_BITS},
                     .routed_to = routed_to};
  /* Enclosures settle most networks; rationals settle a load at 1, and give a message its figures.
   */
  Stability stability = {.verdict = STABILITY_UNKNOWN,
                         .reason = "its routes are too many to work out the flow into each queue"};
  const Cost more = decide(test, (Accuracy){.bits = QUICK_BITS}, QUICK_LIMIT, &stability);
  if (more.seconds > 0)
    decide(test, (Accuracy){.bits = QUICK_BITS, .rational = true}, more, &stability);
  return stability;
}
