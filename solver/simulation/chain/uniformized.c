#include "solver/simulation/chain/uniformized.h"

typedef struct {
  Real service, exit, loop, abandonment;
} Rates;

typedef struct {
  Calculator calculator;
  Uniformized chain;
  LIST_OF(Real) rates; /* of each move of each family */
  Real total;
} Builder;

static void add_family(Builder *builder, size_t from, size_t to, int64_t least, int64_t count,
                       Real rate) {
  if (count == 0 || real_is_zero(rate)) return;
  const Calculator calculator = builder->calculator;
  const Move first = {.from = (uint32_t)from, .to = (uint32_t)to, .least = least};
  LIST_PUSH(calculator.arena, builder->chain.families, (MoveFamily){first, count, 0});
  LIST_PUSH(calculator.arena, builder->rates, rate);
  /* Rounded, since the exact sum of many unlike fractions would take quadratic time. */
  const Real sum =
      real_add(calculator, builder->total, real_mul(calculator, rate, real_integer(count)));
  builder->total = real_is_exact(sum) && real_size_in_bits(sum) > 2 * (size_t)UNIFORMIZED_PRECISION
                       ? real_rounded(calculator, sum)
                       : sum;
}

/* `route` is the first that is not yet used. A job that comes straight back to its queue takes the
 * place that it left, so it needs no move. */
static Rates add_queue(Builder *builder, const Network *network, size_t index, size_t *route) {
  const Calculator calculator = builder->calculator;
  const Queue *const queue = &network->queues[index];
  const size_t outside = network->queue_count;
  Rates rates = {.service = real_div(calculator, real_integer(1), queue->service.mean),
                 .loop = real_integer(0),
                 .abandonment = real_integer(0)};
  add_family(builder, outside, index, 0, 1, queue->arrivals);
  rates.exit = rates.service;
  for (; *route < network->route_count && network->routes[*route].from == index; ++*route) {
    const Route *const taken = &network->routes[*route];
    const Real rate = real_mul(calculator, rates.service, taken->share);
    rates.exit = real_sub(calculator, rates.exit, rate);
    if (taken->to == index)
      rates.loop = rate;
    else
      add_family(builder, index, taken->to, 1, queue->servers, rate);
  }
  add_family(builder, index, outside, 1, queue->servers, rates.exit);
  if (queue->impatient) {
    rates.abandonment = real_div(calculator, real_integer(1), queue->patience.mean);
    add_family(builder, index, outside, queue->servers + 1, queue->capacity - queue->servers,
               rates.abandonment);
  }
  return rates;
}

static double chance_of(const Builder *builder, Real rate) {
  return real_to_double(real_div(builder->calculator, rate, builder->chain.rate));
}

static double exit_share(Calculator calculator, const Rates *rates) {
  if (real_is_zero(rates->exit)) return 0;
  return real_to_double(
      real_div(calculator, rates->exit, real_sub(calculator, rates->service, rates->loop)));
}

Uniformized uniformize(const Network *network, Arena *arena) {
  const size_t count = network->queue_count;
  Builder builder = {.calculator = {arena, UNIFORMIZED_PRECISION},
                     .chain = {ARENA_NEW(arena, Station, count + 1), count},
                     .total = real_integer(0)};
  Rates *const rates = ARENA_NEW(arena, Rates, count);
  for (size_t index = 0, route = 0; index < count; index++)
    rates[index] = add_queue(&builder, network, index, &route);
  /* Where nothing can ever move, the events are departures that find no job. */
  if (builder.rates.count == 0) add_family(&builder, 0, count, 1, 1, rates[0].service);

  Uniformized *const chain = &builder.chain;
  chain->rate = real_is_exact(builder.total) ? builder.total : real_middle(arena, builder.total);
  for (size_t index = 0; index < builder.rates.count; index++)
    chain->families.items[index].chance = chance_of(&builder, builder.rates.items[index]);
  for (size_t index = 0; index < count; index++) {
    const Queue *const queue = &network->queues[index];
    chain->stations[index] = (Station){
        .servers = queue->servers,
        .capacity = queue->capacity,
        .arrival = chance_of(&builder, queue->arrivals),
        .service = chance_of(&builder, rates[index].service),
        .exit_share = exit_share(builder.calculator, &rates[index]),
        .loop = chance_of(&builder, rates[index].loop),
        .abandonment = chance_of(&builder, rates[index].abandonment),
    };
  }
  return *chain;
}
