#include "solver/structure/flow_bound.h"
#include "solver/structure/stability.h"
#include "solver/structure/traffic.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

static const Cost ROOMY = {60, 1e9};

static const Real *flows_of(const Network *network, bool rational) {
  const Arithmetic arithmetic = arithmetic_for((Accuracy){50, rational});
  const TrafficPlan plan = traffic_plan(network, &arithmetic, ROOMY, test_arena());
  cr_assert(cost_fits(plan.cost, ROOMY));
  return traffic_flows(&plan, &arithmetic, test_arena());
}

/* Each queue leads to the next, so that no job is trapped. */
static Network random_network(Random *random, size_t count, int extra_routes, bool closed) {
  Queue *const queues = ARENA_NEW(test_arena(), Queue, count);
  LIST_OF(Route) routes = {0};
  for (size_t from = 0; from < count; from++) {
    queues[from].arrivals = real_integer(!closed && random_between(random, 0, 3) == 0);
    int *const parts = ARENA_NEW(test_arena(), int, count + 1);
    int total = parts[closed ? (from + 1) % count : from + 1] = 1;
    for (int r = 0; r < extra_routes; r++) {
      const int more = random_between(random, 1, 9);
      parts[random_between(random, 0, (int)count - closed)] += more;
      total += more;
    }
    for (size_t to = 0; to < count; to++)
      if (parts[to])
        LIST_PUSH(test_arena(), routes, (Route){from, to, real_fraction(parts[to], total)});
  }
  return (Network){queues, count, routes.items, routes.count, closed ? 3 : UNLIMITED};
}

static void assert_balanced(const Network *network) {
  const Calculator exact = {test_arena(), GMP_NUMB_BITS};
  const Real *const flows = flows_of(network, true), *const rounded = flows_of(network, false);
  if (network->population != UNLIMITED) cr_assert(real_compare(flows[0], real_integer(1)) == 0);
  for (size_t queue = 0; queue < network->queue_count; queue++) {
    Real inflow = network->queues[queue].arrivals;
    for (size_t r = 0; r < network->route_count; r++) {
      const Route route = network->routes[r];
      if (route.to == queue)
        inflow = real_add(exact, inflow, real_mul(exact, flows[route.from], route.share));
    }
    cr_assert(real_compare(inflow, flows[queue]) == 0, "queue %zu of %zu", queue,
              network->queue_count);
    cr_assert(real_equal(rounded[queue], inflow) != TRUTH_FALSE);
    cr_assert(real_accuracy(rounded[queue]) > 80);
  }
}

Test(traffic, flows_balance_exactly_and_enclosures_hold_them) {
  Random random = {3};
  for (int trial = 0; trial < 200; trial++) {
    const Network network =
        random_network(&random, (size_t)random_between(&random, 1, 14),
                       random_between(&random, 0, trial % 5 ? 3 : 40), trial % 2);
    assert_balanced(&network);
  }
}

static TrafficPlan plan_in_doubles(const Network *network, Cost limit) {
  const Arithmetic arithmetic = arithmetic_for((Accuracy){50});
  return traffic_plan(network, &arithmetic, limit, test_arena());
}

Test(traffic, flows_balance_across_a_dense_core) {
  Random random = {5};
  for (int closed = 0; closed < 2; closed++) {
    const Network network = random_network(&random, 80, 8, closed);
    const TrafficPlan plan = plan_in_doubles(&network, ROOMY);
    cr_assert(plan.core > 0 && plan.core < plan.pivots.count);
    assert_balanced(&network);
  }
}

Test(traffic, the_links_of_a_tangle_are_not_all_listed) {
  Random random = {6};
  const Network network = random_network(&random, 3000, 2, false);
  const TrafficPlan plan = plan_in_doubles(&network, ROOMY);
  cr_assert(cost_fits(plan.cost, ROOMY));
  cr_assert(plan.pivots.count - plan.core > 400, "%zu", plan.core);
}

Test(traffic, a_loop_that_is_almost_never_left_cancels_nothing) {
  const Model *const model = compile_model("network m { queue a { arrivals = 1e-60; rate = 2 }\n"
                                           "queue b { rate = 2 }\nroute a -> b\n"
                                           "route b -> a with 1 - 1e-60 }");
  const Real flow = flows_of(&model->network, false)[1];
  cr_assert(real_equal(flow, real_integer(1)) != TRUTH_FALSE && real_accuracy(flow) > 80);
}

Test(traffic, series_trees_and_stars_get_no_new_link) {
  static const char *const ROUTES[] = {
      "route q[i - 1] -> q[i] with 75%", "route q[floor(i / 2)] -> q[i] with 45%",
      "route q[1] -> q[i] with 1/2000; route q[i] -> q[1] with 90%"};
  const Arithmetic rational = arithmetic_for((Accuracy){50, true});
  for (size_t i = 0; i < COUNT_OF(ROUTES); i++) {
    const Model *const model = compile_model("network m { for i in 1 .. 2000 {\nqueue q[i] { rate "
                                             "= 99; arrivals = if i == 1 then 1 else 0 } }\n"
                                             "for i in 2 .. 2000 { %s } }",
                                             ROUTES[i]);
    const TrafficPlan plan = traffic_plan(&model->network, &rational, ROOMY, test_arena());
    cr_assert_eq(plan.link_count, model->network.route_count);
    cr_assert(plan.cost.seconds < 0.1, "%s costs %g s", ROUTES[i], plan.cost.seconds);
  }
}

Test(traffic, a_dense_network_is_given_up_before_it_is_eliminated) {
  Random random = {4};
  const Network network = random_network(&random, 400, 400, false);
  const Arithmetic rational = arithmetic_for((Accuracy){50, true});
  const Cost limit = {1, 1e9};
  const TrafficPlan plan = traffic_plan(&network, &rational, limit, test_arena());
  cr_assert(!cost_fits(plan.cost, limit));
  cr_assert(plan.pivots.count < 4);
}

static bool any_queue(const Queue *queue) {
  (void)queue;
  return true;
}

/* One server at each queue, with this load at one of them and half at the others. */
static bool fits_with_load(Network network, size_t busiest, Real load) {
  const Calculator exact = {test_arena(), GMP_NUMB_BITS};
  const Real *const flows = flows_of(&network, true);
  Queue *const queues = ARENA_COPY(test_arena(), Queue, network.queues, network.queue_count);
  for (size_t i = 0; i < network.queue_count; i++) {
    queues[i].servers = 1;
    queues[i].service.mean = real_div(exact, i == busiest ? load : real_fraction(1, 2), flows[i]);
  }
  network.queues = queues;
  return flows_surely_fit(&network, any_queue);
}

Test(network_stability, the_quick_bound_passes_most_loads_below_one_and_no_other) {
  Random random = {7};
  int passed = 0;
  for (int trial = 0; trial < 100; trial++) {
    Network network = random_network(&random, 6, 2, false);
    Queue *const queues = ARENA_COPY(test_arena(), Queue, network.queues, network.queue_count);
    queues[0].arrivals = real_integer(1);
    network.queues = queues;
    const size_t busiest = (size_t)random_between(&random, 0, 5);
    cr_assert_not(fits_with_load(network, busiest, real_integer(1)));
    passed += fits_with_load(network, busiest, real_fraction(99, 100));
  }
  cr_assert_gt(passed, 60);
}

Test(network_stability, a_tangle_too_large_to_solve_is_still_seen_to_be_stable) {
  const Model *const model =
      compile_model("network m { for i in 0 .. 10006 { queue q[i] { arrivals = 1; rate = 12 } }\n"
                    "  for i in 0 .. 10006 { for k in 1 .. 3 {\n"
                    "    route q[i] -> q[mod(i^3 + 40 * k, 10007)] with 0.3 } } }");
  cr_assert_eq(network_stability(model, test_arena()).verdict, STABILITY_STABLE);
}

static Stability stability_of(const char *front, const char *back) {
  return network_stability(
      compile_model("network m { queue front { %s }\nqueue back { %s }\nroute front -> back }",
                    front, back),
      test_arena());
}

Test(network_stability, verdicts) {
  static const struct {
    const char *front, *back;
    StabilityVerdict verdict;
  } CASES[] = {
      {"arrivals = 1; rate = 2", "rate = 1 + 1e-60", STABILITY_STABLE},
      {"arrivals = 1; rate = 2", "rate = 1", STABILITY_UNSTABLE},
      {"arrivals = 1; rate = 2", "rate = 1e-9; servers = inf", STABILITY_STABLE},
      {"arrivals = 1; rate = 2", "rate = 0.1; capacity = 4", STABILITY_STABLE},
      {"arrivals = 1; rate = 2", "rate = 0.1; patience = 4", STABILITY_STABLE},
      {"arrivals = 0; rate = 2", "rate = 1e-400", STABILITY_STABLE},
      /* M/M/1/2 at load 1 passes on exactly 2/3. */
      {"arrivals = 1; rate = 1; capacity = 2", "rate = 2/3 + 1e-30", STABILITY_STABLE},
      {"arrivals = 1; rate = 1; capacity = 2", "rate = 2/3", STABILITY_UNSTABLE},
      /* An impatient queue passes on less than it can serve, and at least 9 * 3 / (9 + 3). */
      {"arrivals = 9; rate = 3; patience = 1", "rate = 3.01", STABILITY_STABLE},
      {"arrivals = 9; rate = 3; patience = 1", "rate = 2.9", STABILITY_UNKNOWN},
      {"arrivals = 9; rate = 3; patience = 1", "rate = 2.25", STABILITY_UNSTABLE},
      {"interarrival = deterministic(1); rate = 2", "rate = 1", STABILITY_UNSTABLE},
      {"interarrival = deterministic(1); service = deterministic(0.5)",
       "service = deterministic(1)", STABILITY_UNKNOWN},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++)
    cr_assert_eq(stability_of(CASES[i].front, CASES[i].back).verdict, CASES[i].verdict,
                 "%s; then %s", CASES[i].front, CASES[i].back);
}

Test(network_stability, names_the_queue_and_the_servers_that_it_needs) {
  const Stability stability =
      stability_of("arrivals = 90/h; service = 1 s", "service = 630 s; servers = 14");
  cr_assert(stability.parts.count == 1 && stability.parts.items[0] == 1);
  cr_assert(strstr(stability.reason, "`back`") && strstr(stability.reason, "16 servers are needed"),
            "%s", stability.reason);
  const Stability both = stability_of("arrivals = 3; rate = 1", "rate = 2");
  cr_assert(strstr(both.reason, "also overloaded: `back`"), "%s", both.reason);
}

Test(network_stability, feedback_counts) {
  assert_refused(OUTCOME_UNSOLVABLE, "`db`",
                 "network m { queue web { arrivals = 2; rate = 10 }\nqueue db { rate = 2 }\n"
                 "route web -> db with 50%\nroute db -> web }");
}
