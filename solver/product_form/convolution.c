#include "solver/product_form/convolution.h"

#include <stdlib.h>

Convolution convolution_new(const TrafficPlan *traffic, const Arithmetic *arithmetic, int threads) {
  const Network *const network = traffic->network;
  Convolution convolution = {.network = network,
                             .arithmetic = *arithmetic,
                             .threads = threads,
                             .population = (size_t)network->population,
                             .visits = traffic_solve(traffic, arithmetic),
                             .demands = scalars_new(arithmetic, network->queue_count),
                             .ratios = scalars_new(arithmetic, network->queue_count),
                             .stations = MEMORY_NEW(size_t, network->queue_count)};
  for (size_t i = 0; i < network->queue_count; i++) {
    Scalar *const demand = &convolution.demands[i], *const ratio = &convolution.ratios[i];
    scalar_set_real(arithmetic, demand, network->queues[i].service.mean);
    scalar_mul(arithmetic, demand, demand, &convolution.visits[i]);
    if (network->queues[i].servers == UNLIMITED || scalar_is_zero(arithmetic, demand)) continue;
    scalar_set_integer(arithmetic, ratio, network->queues[i].servers);
    scalar_div(arithmetic, ratio, demand, ratio);
    if (!queue_is_delay(network, i)) convolution.stations[convolution.station_count++] = i;
  }
  return convolution;
}

void convolution_free(const Convolution *convolution) {
  const size_t count = convolution->network->queue_count;
  scalars_free(&convolution->arithmetic, convolution->visits, count);
  scalars_free(&convolution->arithmetic, convolution->demands, count);
  scalars_free(&convolution->arithmetic, convolution->ratios, count);
  free(convolution->stations);
}

void factors_free(const Arithmetic *arithmetic, Factors factors) {
  series_free(arithmetic, factors.heads);
  series_free(arithmetic, factors.rest);
}

/* Delays merge into one, whose demand is the sum of theirs. */
static Factors delays_without(const Convolution *convolution, size_t queue) {
  const Arithmetic *const arithmetic = &convolution->arithmetic;
  Scalar *const demand = scalars_new(arithmetic, 1);
  for (size_t i = 0; i < convolution->network->queue_count; i++)
    if (i != queue && queue_is_delay(convolution->network, i))
      scalar_add(arithmetic, demand, demand, &convolution->demands[i]);
  const Series rest = series_of_queue(arithmetic, demand, UNLIMITED, convolution->population + 1);
  scalars_free(arithmetic, demand, 1);
  return (Factors){series_one(arithmetic), rest};
}

static void take_in(const Convolution *convolution, Factors *factors, size_t queue) {
  series_apply_head(&convolution->arithmetic, &factors->heads, &convolution->demands[queue],
                    convolution->network->queues[queue].servers, convolution->population + 1,
                    convolution->threads);
  series_apply_ratio(&convolution->arithmetic, factors->rest, &convolution->ratios[queue]);
}

Factors convolution_without(const Convolution *convolution, size_t queue) {
  Factors factors = delays_without(convolution, queue);
  for (size_t i = 0; i < convolution->station_count; i++)
    if (convolution->stations[i] != queue) take_in(convolution, &factors, convolution->stations[i]);
  return factors;
}

/* `factors` has every queue but these, and is used up. */
static void visit_by_halves(const Convolution *convolution, const size_t *queues, size_t count,
                            Factors factors, StationVisitor *visitor) {
  const Arithmetic *const arithmetic = &convolution->arithmetic;
  if (count == 1) {
    visitor->visit(visitor, queues[0], factors);
    factors_free(arithmetic, factors);
    return;
  }
  const size_t half = count / 2;
  Factors copy = {series_resized(arithmetic, factors.heads, factors.heads.count),
                  series_resized(arithmetic, factors.rest, factors.rest.count)};
  for (size_t i = half; i < count; i++) take_in(convolution, &copy, queues[i]);
  visit_by_halves(convolution, queues, half, copy, visitor);
  for (size_t i = 0; i < half; i++) take_in(convolution, &factors, queues[i]);
  visit_by_halves(convolution, queues + half, count - half, factors, visitor);
}

void convolution_each_station(const Convolution *convolution, const bool *wanted,
                              StationVisitor *visitor) {
  size_t *const queues = MEMORY_NEW(size_t, convolution->station_count);
  size_t count = 0;
  for (size_t i = 0; i < convolution->station_count; i++)
    if (wanted[convolution->stations[i]]) queues[count++] = convolution->stations[i];
  if (count > 0) {
    Factors factors = delays_without(convolution, NO_INDEX);
    for (size_t i = 0; i < convolution->station_count; i++)
      if (!wanted[convolution->stations[i]])
        take_in(convolution, &factors, convolution->stations[i]);
    visit_by_halves(convolution, queues, count, factors, visitor);
  }
  free(queues);
}

Series convolution_marginal(const Convolution *convolution, size_t queue, size_t jobs) {
  const Arithmetic *const arithmetic = &convolution->arithmetic;
  const Factors factors = convolution_without(convolution, queue);
  const Series others =
      series_product(arithmetic, factors.heads, factors.rest, jobs + 1, convolution->threads);
  factors_free(arithmetic, factors);
  const Series weights = series_of_queue(arithmetic, &convolution->demands[queue],
                                         convolution->network->queues[queue].servers, jobs + 1);
  for (size_t n = 0; n <= jobs; n++)
    scalar_mul(arithmetic, &weights.terms[n], &weights.terms[n], &others.terms[jobs - n]);
  series_free(arithmetic, others);
  return weights;
}
