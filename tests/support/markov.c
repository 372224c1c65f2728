#include "tests/support/markov.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { MOST_SWEEPS = 100000 };

size_t markov_state(Markov *chain, const void *state) {
  const size_t number = index_map_find(&chain->numbers, state, chain->state_size);
  if (number != NO_INDEX) return number;
  const void *const copy = arena_copy(chain->arena, state, 1, chain->state_size);
  LIST_PUSH(chain->arena, chain->states, copy);
  return index_map_add(&chain->numbers, chain->arena, copy, chain->state_size,
                       chain->states.count - 1);
}

void markov_jump(Markov *chain, size_t from, const void *to, double rate) {
  const Jump jump = {from, markov_state(chain, to), rate};
  if (jump.to != from) LIST_PUSH(chain->arena, chain->jumps, jump);
}

/* A rate above that of leaving any state. */
static double uniform_rate(const Markov *chain) {
  double *const leaving = ARENA_NEW(chain->arena, double, chain->states.count);
  double most = 1;
  for (size_t i = 0; i < chain->jumps.count; i++)
    most = fmax(most, leaving[chain->jumps.items[i].from] += chain->jumps.items[i].rate);
  return 1.1 * most;
}

/* One step of the uniformised chain. Returns how far the law moved. */
static double step(const Markov *chain, double rate, double *law, double *change) {
  memset(change, 0, chain->states.count * sizeof *change);
  for (const Jump *jump = chain->jumps.items; jump != chain->jumps.items + chain->jumps.count;
       jump++) {
    change[jump->from] -= law[jump->from] * jump->rate;
    change[jump->to] += law[jump->from] * jump->rate;
  }
  double moved = 0;
  for (size_t i = 0; i < chain->states.count; i++) {
    law[i] += change[i] / rate;
    moved += fabs(change[i]) / rate;
  }
  return moved;
}

const double *markov_stationary(const Markov *chain) {
  double *const law = ARENA_NEW(chain->arena, double, chain->states.count);
  double *const change = ARENA_NEW(chain->arena, double, chain->states.count);
  const double rate = uniform_rate(chain);
  law[0] = 1;
  for (int sweep = 0; chain->jumps.count > 0 && step(chain, rate, law, change) > 2e-15; sweep++)
    if (sweep == MOST_SWEEPS) cr_assert_fail("the chain does not settle");
  return law;
}

const double *markov_after(const Markov *chain, const double *start, double time) {
  const size_t count = chain->states.count;
  double *const law = ARENA_COPY(chain->arena, double, start, count);
  double *const change = ARENA_NEW(chain->arena, double, count);
  double *const mixed = ARENA_NEW(chain->arena, double, count);
  const double rate = uniform_rate(chain), mean = rate * time;
  double chance = exp(-mean);
  for (int steps = 0; steps < mean || chance > 1e-17; chance *= mean / ++steps) {
    for (size_t i = 0; i < count; i++) mixed[i] += chance * law[i];
    if (chain->jumps.count > 0) step(chain, rate, law, change);
  }
  return mixed;
}
