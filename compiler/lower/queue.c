#include "compiler/lower/settings.h"
#include "support/limits.h"

#include <inttypes.h>

/* Far more than any solver visits, and far from overflow in sums of counts. */
static const int64_t MOST_CAPACITY = INT64_C(1000000000000000);

static Real inverse(const Block *block, Real x) {
  return real_div(block->context.calculator, real_integer(1), x);
}

static void read_capacity(const Block *block, Queue *queue) {
  if (!block->settings[KEY_CAPACITY]) return;
  const Value value = setting_value(block, KEY_CAPACITY);
  if (value.kind == VALUE_INFINITY ||
      !take_count(block, KEY_CAPACITY, value, -INT64_MAX, MOST_CAPACITY, &queue->capacity) ||
      queue->capacity >= queue->servers)
    return;
  Arena *const arena = block->lowering->arena;
  const char *const servers =
      queue->servers == UNLIMITED ? "inf" : arena_printf(arena, "%" PRId64, queue->servers);
  fault(block, block->settings[KEY_CAPACITY]->value->span,
        arena_printf(arena, "for no waiting room, write `capacity = %s`", servers),
        "capacity counts the jobs in service too, so it must be at least `servers`, which is %s",
        servers);
}

void lower_queue(const Block *block, Queue *queue) {
  *queue = (Queue){block->name,
                   block->statement->span,
                   real_integer(0),
                   .servers = 1,
                   .capacity = UNLIMITED,
                   .population = UNLIMITED,
                   .discipline = DISCIPLINE_FCFS,
                   .visits = real_integer(0)};
  if (read_number(block, KEY_ARRIVALS, DIMENSION_RATE, SIGN_NOT_NEGATIVE, &queue->arrivals) &&
      !real_is_zero(queue->arrivals))
    queue->interarrival.mean = inverse(block, queue->arrivals);
  if (read_distribution(block, KEY_INTERARRIVAL, DIMENSION_TIME, SIGN_POSITIVE,
                        &queue->interarrival))
    queue->arrivals = inverse(block, queue->interarrival.mean);
  Real rate;
  if (read_number(block, KEY_RATE, DIMENSION_RATE, SIGN_POSITIVE, &rate))
    queue->service.mean = inverse(block, rate);
  read_distribution(block, KEY_SERVICE, DIMENSION_TIME, SIGN_POSITIVE, &queue->service);
  read_count(block, KEY_SERVERS, LIMIT_ITEMS, true, &queue->servers);
  read_capacity(block, queue);
  read_count(block, KEY_POPULATION, LIMIT_CHAIN_STATES, true, &queue->population);
  read_number(block, KEY_VISITS, DIMENSION_NONE, SIGN_NOT_NEGATIVE, &queue->visits);
  queue->impatient =
      read_distribution(block, KEY_PATIENCE, DIMENSION_TIME, SIGN_NOT_NEGATIVE, &queue->patience);
  size_t discipline;
  if (read_word(block, KEY_DISCIPLINE, 1U << DISCIPLINE_FCFS | 1U << DISCIPLINE_PS, &discipline))
    queue->discipline = (Discipline)discipline;
  if (queue->impatient && queue->discipline == DISCIPLINE_PS)
    fault(block, block->settings[KEY_PATIENCE]->word.span, NULL,
          "under `ps` no job waits, so none can abandon");
  if (queue->population != UNLIMITED && queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL)
    fault(block, block->settings[KEY_INTERARRIVAL]->word.span,
          "give `arrivals`, the rate of each idle source",
          "the sources of a `population` are Poisson");
}
