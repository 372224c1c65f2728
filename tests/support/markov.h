/* A continuous-time Markov chain, built state by state and solved with no theory of queues. */
#pragma once

#include "support/index_map.h"

typedef struct {
  size_t from, to;
  double rate;
} Jump;

/* Set the first two fields, and leave the rest zero. States are compared as bytes. */
typedef struct {
  Arena *arena;
  size_t state_size;
  LIST_OF(const void *) states;
  IndexMap numbers;
  LIST_OF(Jump) jumps;
} Markov;

/* The state's number; a new one is added to the end of `states`. */
size_t markov_state(Markov *chain, const void *state);
void markov_jump(Markov *chain, size_t from, const void *to, double rate);

/* The stationary law, to about 1e-13. */
const double *markov_stationary(const Markov *chain);

/* The law after so much time, from the law `start`. */
const double *markov_after(const Markov *chain, const double *start, double time);
