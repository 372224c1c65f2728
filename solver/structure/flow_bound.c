/* Any rates that exceed what they would bring to each queue in one step bound the flows. Steps that
 * each add a little more than they bring settle on such rates. */
#include "solver/structure/flow_bound.h"

#include "support/arena.h"

enum { MOST_ROUNDS = 1000, MOST_TERMS = 50000000 };

/* Within these bounds nothing overflows or underflows, and a sum of fewer than 10^8 positive terms
 * is off by far less than the margin. */
static const double SMALLEST = 1e-30, LARGEST = 1e30, MARGIN = 1 + 1e-7, EXCESS = 1 + 1e-5;

typedef struct {
  double arrivals, capacity, bound, brought;
} Station;

/* Never below x by more than its roundings. */
static double at_least_smallest(Real x) {
  const double value = real_to_double(x);
  return value < SMALLEST ? SMALLEST : value;
}

static bool settle(const Network *network, const double *shares, Station *stations) {
  Station *const end = stations + network->queue_count;
  const size_t terms = network->queue_count + network->route_count;
  for (size_t round = 1; round <= MOST_ROUNDS && round * terms <= MOST_TERMS; round++) {
    for (size_t r = 0; r < network->route_count; r++)
      stations[network->routes[r].to].brought +=
          shares[r] * stations[network->routes[r].from].bound;
    bool settled = true;
    for (Station *station = stations; station < end; station++) {
      const double inflow = station->arrivals + station->brought;
      settled &= inflow * MARGIN < station->bound;
      station->bound = inflow * EXCESS;
      station->brought = 0;
      if (!(station->bound < station->capacity)) return false;
    }
    if (settled) return true;
  }
  return false;
}

bool flows_surely_fit(const Network *network, bool (*may_overload)(const Queue *queue)) {
  Arena arena = {0};
  Station *const stations = ARENA_NEW(&arena, Station, network->queue_count);
  for (size_t i = 0; i < network->queue_count; i++) {
    const Queue *const queue = &network->queues[i];
    stations[i].arrivals = at_least_smallest(queue->arrivals);
    stations[i].capacity = may_overload(queue)
                               ? (double)queue->servers / at_least_smallest(queue->service.mean)
                               : LARGEST;
  }
  double *const shares = ARENA_NEW(&arena, double, network->route_count);
  for (size_t r = 0; r < network->route_count; r++)
    shares[r] = at_least_smallest(network->routes[r].share);
  const bool fits = settle(network, shares, stations);
  arena_free(&arena);
  return fits;
}
