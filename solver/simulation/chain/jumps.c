#include "solver/simulation/chain/jumps.h"

#include "solver/simulation/engine.h"

#include <math.h>

/* Each process that can run has an equal share of the processors, and only one of those
 * that want the lock can run. */
Real multiprocessor_rate(const Multiprocessor *machine, Transition transition, int64_t state,
                         Calculator calculator) {
  const int64_t runnable = state + (state < machine->processes);
  const Real share = runnable > machine->processors ? real_fraction(machine->processors, runnable)
                                                    : real_integer(1);
  if (transition == TRANSITION_BIRTH) return real_div(calculator, share, machine->critical);
  return real_div(calculator, real_mul(calculator, share, real_integer(state)), machine->parallel);
}

static Real rate_at(const JumpChain *chain, Transition transition, int64_t state, Arena *arena) {
  const Calculator calculator = {arena, JUMP_PRECISION};
  const Model *const model = chain->model;
  if (state == (transition == TRANSITION_BIRTH ? chain->last : chain->first))
    return real_integer(0);
  if (model->kind == MODEL_MULTIPROCESSOR)
    return multiprocessor_rate(&model->multiprocessor, transition, state, calculator);
  const ChainRates *const rates = model->chain.rates;
  const Real rate = rates->at(rates, transition, state, calculator);
  return real_is_exact(rate) ? rate : real_abs(calculator, real_middle(arena, rate));
}

JumpChain jump_chain_of(const Model *model, Arena *arena) {
  JumpChain chain = {model};
  if (model->kind == MODEL_CHAIN) {
    chain.first = model->chain.closed_first;
    chain.last = model->chain.closed_last;
  } else {
    chain.last = model->multiprocessor.processes;
  }
  chain.start = chain.first;
  for (int64_t high = chain.last; chain.start < high;) {
    const int64_t middle = chain.start + (high - chain.start) / 2;
    if (real_compare(rate_at(&chain, TRANSITION_BIRTH, middle, arena),
                     rate_at(&chain, TRANSITION_DEATH, middle + 1, arena)) > 0)
      chain.start = middle + 1;
    else
      high = middle;
  }
  chain.unit = real_add((Calculator){arena, JUMP_PRECISION},
                        rate_at(&chain, TRANSITION_BIRTH, chain.start, arena),
                        rate_at(&chain, TRANSITION_DEATH, chain.start, arena));
  if (chain.first == chain.last) chain.unit = real_integer(1);
  return chain;
}

/* The rarer way is the one that is rounded, so that it keeps its digits. */
Jump jump_from(const JumpChain *chain, int64_t state, Arena *scratch) {
  if (chain->first == chain->last) return (Jump){.stay = 1};
  const Calculator calculator = {scratch, JUMP_PRECISION};
  const Real birth = rate_at(chain, TRANSITION_BIRTH, state, scratch);
  const Real death = rate_at(chain, TRANSITION_DEATH, state, scratch);
  const Real total = real_add(calculator, birth, death);
  const double up = real_to_double(real_div(calculator, birth, total));
  const double down = real_to_double(real_div(calculator, death, total));
  const uint64_t rarer = (uint64_t)(fmin(fmin(up, down), 0.5) * 0x1p63);
  const double stay = real_to_double(real_div(calculator, chain->unit, total));
  return (Jump){
      .up_below = state == chain->first || (state < chain->last && down < up)
                      ? (UINT64_C(1) << 63) - rarer
                      : rarer,
      .stay = stay <= WIDEST_TIME_RATIO ? stay : INFINITY,
  };
}
