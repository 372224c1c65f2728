#include "solver/birth_death/law.h"

#include "solver/numeric/special.h"

/* A chain is cut up so that a question about part of it walks little of it again. */
enum { MOST_CHAIN_PIECES = 64, SHORTEST_CHAIN_PIECE = 2048 };

/* Over some states, the sums of weight * (state - centre)^k. */
typedef struct {
  int64_t centre;
  Real moments[MOST_MOMENTS];
} Sums;

struct Piece {
  int64_t first, last;
  const Growth *growth;
  int64_t anchor; /* its state nearest to the centre */
  bool weighed, summed;
  Real weight; /* of the anchor */
  Sums sums;
  /* Of a chain, once summed: the weights of the states just outside it, and its share of the flow.
   */
  Real below, above, flow;
};

Law law_open_at(const Process *process, const Arithmetic *arithmetic, int order, int64_t centre,
                Arena *arena) {
  const bool chain = process->stretches[0].growth.kind == GROWTH_RATES;
  const int64_t span = process->last - process->first;
  const int64_t length = greater(SHORTEST_CHAIN_PIECE, span / MOST_CHAIN_PIECES + 1);
  const size_t count = chain ? (size_t)(span / length + 1) : process->stretch_count;
  Piece *const pieces = ARENA_NEW(arena, Piece, count);
  for (size_t i = 0; i < count; i++) {
    const Stretch *const stretch = &process->stretches[chain ? 0 : i];
    Piece *const piece = &pieces[i];
    piece->first = chain ? process->first + (int64_t)i * length : stretch->first;
    piece->last = chain && i + 1 < count ? piece->first + length - 1 : stretch->last;
    piece->growth = &stretch->growth;
    piece->anchor = clamped(centre, piece->first, piece->last);
  }
  const Walker walker = {arithmetic, arithmetic_calculator(arithmetic, arena), order + 1};
  return (Law){process, walker, centre, pieces, count};
}

Law law_open(const Process *process, const Arithmetic *arithmetic, int order, Arena *arena) {
  const int64_t peak = process_peak(arithmetic_calculator(arithmetic, arena), process);
  return law_open_at(process, arithmetic, order, peak, arena);
}

static Sums no_sums(int64_t centre) {
  return (Sums){centre, {real_integer(0), real_integer(0), real_integer(0)}};
}

/* Joins the walks down and up from a state of this weight, each of which counts that state. */
static Sums joined_walks(const Law *law, int64_t centre, Real weight, Walk down, Walk up) {
  const Calculator calculator = law->walker.calculator;
  Sums sums = no_sums(centre);
  sums.moments[0] =
      real_sub(calculator, real_add(calculator, up.sums[0], down.sums[0]), real_integer(1));
  sums.moments[1] = real_sub(calculator, up.sums[1], down.sums[1]);
  if (law->walker.moments > 2)
    sums.moments[2] =
        real_add_product(calculator, real_add(calculator, up.sums[1], down.sums[1]),
                         real_add(calculator, up.sums[2], down.sums[2]), real_integer(2));
  for (int k = 0; k < law->walker.moments; k++)
    sums.moments[k] = real_mul(calculator, sums.moments[k], weight);
  return sums;
}

static const Piece *summed(Law *law, Piece *piece);

static Real anchor_weight(Law *law, Piece *piece) {
  if (piece->weighed) return piece->weight;
  const bool above = piece->anchor > law->centre;
  Piece *const inner = piece->anchor == law->centre ? piece : piece + (above ? -1 : 1);
  if (inner == piece) {
    piece->weight = real_integer(1);
  } else if (piece->growth->kind == GROWTH_RATES) {
    piece->weight = above ? summed(law, inner)->above : summed(law, inner)->below;
  } else {
    /* The step between two pieces belongs to the lower one. */
    const int64_t border = above ? piece->first : inner->first;
    const Calculator calculator = law->walker.calculator;
    const Real ratio =
        real_mul(calculator, walk_ratio(&law->walker, inner->growth, inner->anchor, border),
                 walk_ratio(&law->walker, piece->growth, border, piece->anchor));
    piece->weight = real_mul(calculator, anchor_weight(law, inner), ratio);
  }
  piece->weighed = true;
  return piece->weight;
}

/* A chain's walk goes one state further, which weighs the next piece on the way. */
static Walk walk_to_end(Law *law, const Piece *piece, int direction) {
  const int64_t end = direction > 0 ? piece->last : piece->first;
  const int64_t limit = direction > 0 ? law->process->last : law->process->first;
  const bool onward = piece->growth->kind == GROWTH_RATES && end != limit &&
                      (piece->anchor - law->centre) * direction >= 0;
  return walk_sums(&law->walker, piece->growth, piece->anchor, onward ? end + direction : end,
                   !onward);
}

static const Piece *summed(Law *law, Piece *piece) {
  if (piece->summed) return piece;
  const Calculator calculator = law->walker.calculator;
  const Real weight = anchor_weight(law, piece);
  const Walk down = walk_to_end(law, piece, -1), up = walk_to_end(law, piece, 1);
  piece->sums = joined_walks(law, piece->anchor, weight, down, up);
  if (piece->growth->kind == GROWTH_RATES) {
    piece->below = real_mul(calculator, weight, down.far);
    piece->above = real_mul(calculator, weight, up.far);
    piece->flow = real_mul(calculator, weight, up.flow);
  }
  piece->summed = true;
  return piece;
}

static Sums piece_sums(Law *law, Piece *piece, int64_t low, int64_t high) {
  if (low == piece->first && high == piece->last) return summed(law, piece)->sums;
  Walker *const walker = &law->walker;
  const int64_t near = clamped(piece->anchor, low, high);
  const Real weight = real_mul(walker->calculator, anchor_weight(law, piece),
                               walk_ratio(walker, piece->growth, piece->anchor, near));
  return joined_walks(law, near, weight, walk_sums(walker, piece->growth, near, low, true),
                      walk_sums(walker, piece->growth, near, high, true));
}

/* Adds the first `count` moments of `more`, taken about the centre of `sums`. */
static void add_sums(Calculator calculator, Sums *sums, Sums more, int count) {
  const Real shift = real_integer(more.centre - sums->centre);
  const Real *const from = more.moments;
  Real *const to = sums->moments;
  to[0] = real_add(calculator, to[0], from[0]);
  if (count < 2) return;
  const Real first = real_add_product(calculator, from[1], shift, from[0]);
  to[1] = real_add(calculator, to[1], first);
  if (count < 3) return;
  to[2] =
      real_add(calculator, to[2],
               real_add_product(calculator, from[2], shift, real_add(calculator, from[1], first)));
}

static Sums range_sums(Law *law, int64_t low, int64_t high, int count) {
  if (low > high) return no_sums(low);
  Sums sums = no_sums(clamped(law->centre, low, high));
  for (Piece *piece = law->pieces; piece < law->pieces + law->piece_count; piece++) {
    const int64_t first = greater(low, piece->first), last = lesser(high, piece->last);
    if (first <= last && first != UNLIMITED)
      add_sums(law->walker.calculator, &sums, piece_sums(law, piece, first, last), count);
  }
  return sums;
}

Real law_weight(Law *law, int64_t low, int64_t high) {
  return range_sums(law, low, high, 1).moments[0];
}

Real law_total(Law *law) {
  if (!law->totalled) law->total = law_weight(law, 0, UNLIMITED);
  law->totalled = true;
  return law->total;
}

Real law_probability(Law *law, int64_t low, int64_t high) {
  if (low <= law->process->first && high >= law->process->last) return real_integer(1);
  const Real weight = law_weight(law, low, high);
  return real_is_zero(weight) ? weight : real_div(law->walker.calculator, weight, law_total(law));
}

Real law_excess(Law *law, int64_t low, int64_t high, int64_t over) {
  const Sums sums = range_sums(law, low, high, 2);
  return real_add_product(law->walker.calculator, sums.moments[1], sums.moments[0],
                          real_integer(sums.centre - over));
}

Real law_shortfall(Law *law, int64_t low, int64_t high, int64_t under) {
  const Calculator calculator = law->walker.calculator;
  const Sums sums = range_sums(law, low, high, 2);
  return real_sub(calculator, real_times(calculator, sums.moments[0], under - sums.centre),
                  sums.moments[1]);
}

Real law_between(Law *law, int64_t low, int64_t high, int64_t over, int64_t under) {
  const Calculator calculator = law->walker.calculator;
  const Sums sums = range_sums(law, low, high, 3);
  const int64_t left = sums.centre - over, right = under - sums.centre;
  const Real level = real_times(calculator, real_times(calculator, sums.moments[0], left), right);
  return real_sub(calculator,
                  real_add_product(calculator, level, sums.moments[1], real_integer(right - left)),
                  sums.moments[2]);
}

/* The last state that the cap leaves as it is. */
static int64_t below_cap(int64_t cap) {
  return cap == UNLIMITED ? cap : cap - 1;
}

Real law_mean(Law *law, int64_t floor, int64_t cap) {
  const Calculator calculator = law->walker.calculator;
  const Real sum = real_add_product(calculator, law_excess(law, floor, below_cap(cap), floor),
                                    law_weight(law, cap, UNLIMITED), real_integer(cap - floor));
  return real_is_zero(sum) ? sum : real_div(calculator, sum, law_total(law));
}

/* The mean is within about two standard deviations of the peak, so little cancels. */
Real law_variance(Law *law, int64_t floor, int64_t cap) {
  const Calculator calculator = law->walker.calculator;
  Sums sums = no_sums(clamped(law->centre, floor, cap));
  Sums under = no_sums(floor), over = no_sums(cap);
  under.moments[0] = law_weight(law, 0, floor - 1);
  over.moments[0] = law_weight(law, cap, UNLIMITED);
  add_sums(calculator, &sums, under, MOST_MOMENTS);
  add_sums(calculator, &sums, range_sums(law, floor, below_cap(cap), MOST_MOMENTS), MOST_MOMENTS);
  add_sums(calculator, &sums, over, MOST_MOMENTS);
  const Real offset = real_div(calculator, sums.moments[1], law_total(law));
  return real_sub(calculator, real_div(calculator, sums.moments[2], law_total(law)),
                  real_square(calculator, offset));
}

Real law_flow(Law *law) {
  const Calculator calculator = law->walker.calculator;
  Real flow = real_integer(0);
  for (size_t i = 0; i < law->piece_count; i++)
    flow = real_add(calculator, flow, summed(law, &law->pieces[i])->flow);
  return real_div(calculator, flow, law_total(law));
}
