/* The job follows the part of the walk that holds it, until a server of its own is removed. With
 * H(S) the probability that it lies within S, and F the transform of the time still to go, a
 * state's value here is Z(S) H(S) F(S). Parts that do not hold the job leave only their Z. */
#include "solver/redundancy/response.h"

#include <stdlib.h>

enum { EXIT, LOST, MEAN_SIZE, SCRATCH_COUNT };

typedef struct {
  const PhaseGraph *walks;
  PhaseGraph *phases;
  Scalar *z, *held, *scratch;
  uint32_t *numbers;
} Response;

PhaseSize response_size(const Walk *walk) {
  PhaseSize size = walk->size;
  if (walk->method->add_response != response_of_walk) return size;
  size.moves += size.forks + size.states + 1;
  size.states++;
  size.forks = 0;
  return size;
}

static void follow(Response *response, size_t move, uint32_t taken, uint32_t left) {
  if (response->numbers[taken] == PHASE_END) return;
  scalar_mul(&response->phases->arithmetic,
             phase_graph_add_move(response->phases, response->numbers[taken], PHASE_END),
             &response->walks->weights[move], &response->z[left]);
}

/* Adds the weight with which this move removes one of the job's servers. */
static void add_exit(const Response *response, size_t state, size_t index) {
  const Arithmetic *const arithmetic = &response->phases->arithmetic;
  const PhaseMove move = response->walks->moves[index];
  Scalar *const lost = &response->scratch[LOST];
  scalar_sub(arithmetic, lost, &response->held[state], &response->held[move.first]);
  if (move.second != PHASE_END) {
    scalar_sub(arithmetic, lost, lost, &response->held[move.second]);
    scalar_mul(arithmetic, lost, lost, &response->z[move.second]);
  }
  scalar_mul(arithmetic, lost, lost, &response->z[move.first]);
  scalar_add_product(arithmetic, &response->scratch[EXIT], lost, &response->walks->weights[index]);
}

static void add_state(Response *response, size_t state) {
  const PhaseGraph *const walks = response->walks;
  const Arithmetic *const arithmetic = &walks->arithmetic;
  const PhaseState *const here = &walks->states[state];
  const bool lasts = !scalar_is_zero(arithmetic, &walks->shares[state]);
  Scalar *const held = &response->held[state];
  if (lasts) {
    scalar_set(arithmetic, held, &walks->shares[state]);
  } else {
    const PhaseMove move = walks->moves[here->first_move];
    scalar_add(arithmetic, held, &response->held[move.first], &response->held[move.second]);
  }
  if (scalar_is_zero(arithmetic, held)) return;
  scalar_set_integer(arithmetic, &response->scratch[EXIT], 0);
  for (size_t i = here->first_move; i < here->end_move; i++) {
    follow(response, i, walks->moves[i].first, walks->moves[i].second);
    follow(response, i, walks->moves[i].second, walks->moves[i].first);
    if (lasts) add_exit(response, state, i);
  }
  PhaseGraph *const phases = response->phases;
  if (lasts)
    scalar_set(arithmetic, phase_graph_add_move(phases, PHASE_END, PHASE_END),
               &response->scratch[EXIT]);
  const uint32_t number = response->numbers[state] = phase_graph_add_state(phases);
  scalar_set(arithmetic, &phases->rates[number], &walks->rates[state]);
  if (lasts) scalar_set(arithmetic, &phases->shares[number], &response->scratch[MEAN_SIZE]);
}

uint32_t response_of_walk(const Walk *walk, PhaseGraph *phases) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  PhaseGraph walks =
      phase_graph_new(arithmetic, (size_t)walk->size.states, (size_t)walk->size.moves);
  const uint32_t whole = walk->method->add(walk, &walks);
  const size_t states = walks.state_count;
  Response response = {.walks = &walks,
                       .phases = phases,
                       .z = phase_graph_masses(&walks),
                       .held = scalars_new(arithmetic, states),
                       .scratch = scalars_new(arithmetic, SCRATCH_COUNT),
                       .numbers = MEMORY_NEW(uint32_t, states)};
  scalar_set_real(arithmetic, &response.scratch[MEAN_SIZE], walk->component->mean_size);
  for (size_t state = 1; state < states; state++) add_state(&response, state);
  scalar_set_integer(arithmetic, phase_graph_add_move(phases, response.numbers[whole], PHASE_END),
                     1);
  const uint32_t root = phase_graph_add_state(phases);
  scalar_set(arithmetic, &phases->rates[root], &response.z[whole]);
  scalars_free(arithmetic, response.z, states);
  scalars_free(arithmetic, response.held, states);
  scalars_free(arithmetic, response.scratch, SCRATCH_COUNT);
  free(response.numbers);
  phase_graph_free(&walks);
  return root;
}
