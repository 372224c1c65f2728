/* The stationary law of a process. Every sum is found when first asked for, to full relative
 * accuracy however far its states are from the bulk. */
#pragma once

#include "solver/birth_death/process.h"
#include "solver/birth_death/walk.h"

typedef struct Piece Piece;

/* It holds nothing outside its arena. The process and the arithmetic must outlast it. */
typedef struct {
  const Process *process;
  Walker walker;
  int64_t centre; /* the state whose weight is 1 */
  Piece *pieces;
  size_t piece_count;
  bool totalled;
  Real total;
} Law;

/* `order` is the highest moment that will be asked for: 0, 1 or 2. */
Law law_open(const Process *process, const Arithmetic *arithmetic, int order, Arena *arena);
/* For a chain, whose peak is not known: second moments keep their digits only near the centre. */
Law law_open_at(const Process *process, const Arithmetic *arithmetic, int order, int64_t centre,
                Arena *arena);

/* A range is cut to the process, and may be empty. */
Real law_weight(Law *law, int64_t low, int64_t high);
Real law_total(Law *law);
Real law_probability(Law *law, int64_t low, int64_t high);

/* The sums of weight * (state - over) and of weight * (under - state) over the range. */
Real law_excess(Law *law, int64_t low, int64_t high, int64_t over);
Real law_shortfall(Law *law, int64_t low, int64_t high, int64_t under);
/* The sum of weight * (state - over) * (under - state) over the range. */
Real law_between(Law *law, int64_t low, int64_t high, int64_t over, int64_t under);

/* Of the state held within [floor, cap], less the floor. */
Real law_mean(Law *law, int64_t floor, int64_t cap);
Real law_variance(Law *law, int64_t floor, int64_t cap);

/* The mean birth rate of a chain whose centre is its first state. */
Real law_flow(Law *law);
