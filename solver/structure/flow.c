/* Dinic's method, in which a path ends at the first sink that has room. */
#include "solver/structure/flow.h"

#include "compiler/real_view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The supplies total less than 2^(width - HEADROOM), and 2^(width - 2) stands for no bound. */
enum { HEADROOM = 3 };
#define UNREACHED UINT32_MAX

typedef enum { ROUND_UP, ROUND_STRICTLY_DOWN } Rounding;

/* Half 2a runs along arc a, and half 2a + 1 against it. */
typedef struct {
  const FlowNetwork *network;
  size_t limbs;
  long shift; /* amounts are multiplied by 2^shift */
  mp_limb_t *supply, *room, *residual, *pushed;
  uint32_t *first, *halves; /* the halves out of each vertex */
  uint32_t *level, *next, *queue;
} Flow;

static inline bool is_zero(const Flow *flow, const mp_limb_t *table, size_t i) {
  return flow->limbs == 1 ? !table[i] : mpn_zero_p(table + i * flow->limbs, (mp_size_t)flow->limbs);
}

static inline void limit_push(const Flow *flow, const mp_limb_t *table, size_t i) {
  const mp_limb_t *const bound = table + i * flow->limbs;
  if (mpn_cmp(bound, flow->pushed, (mp_size_t)flow->limbs) < 0)
    for (size_t limb = 0; limb < flow->limbs; limb++) flow->pushed[limb] = bound[limb];
}

static inline void take_push(const Flow *flow, mp_limb_t *table, size_t i) {
  mp_limb_t *const amount = table + i * flow->limbs;
  mpn_sub_n(amount, amount, flow->pushed, (mp_size_t)flow->limbs);
}

static inline uint32_t head_of(const Flow *flow, uint32_t half) {
  const FlowArc arc = flow->network->arcs.items[half / 2];
  return half % 2 ? arc.from : arc.to;
}

/* An upper bound on log2 x, within 2. */
static long magnitude_of(Real x) {
  if (x.form == REAL_FRACTION)
    return 1 + __builtin_clzll((uint64_t)x.fraction.denominator) -
           __builtin_clzll((uint64_t)x.fraction.numerator);
  return 1 + (long)mpz_sizeinbase(mpq_numref(x.rational), 2) -
         (long)mpz_sizeinbase(mpq_denref(x.rational), 2);
}

static void set_unbounded(const Flow *flow, mp_limb_t *table, size_t i) {
  table[(i + 1) * flow->limbs - 1] = (mp_limb_t)1 << (GMP_NUMB_BITS - 2);
}

static void set_amount(const Flow *flow, mp_limb_t *table, size_t i, Real x, Rounding rounding) {
  mp_limb_t *const out = table + i * flow->limbs;
  memset(out, 0, flow->limbs * sizeof *out);
  const long magnitude = magnitude_of(x) + flow->shift;
  if (magnitude >= (long)flow->limbs * GMP_NUMB_BITS) {
    set_unbounded(flow, table, i); /* x is at least a quarter of 2^magnitude */
  } else if (magnitude <= 0) {
    *out = rounding == ROUND_UP;
  } else if (flow->limbs == 1 && x.form == REAL_FRACTION) {
    const double scaled = ldexp(real_to_double(x), (int)flow->shift); /* within 3 roundings */
    *out = rounding == ROUND_UP ? (mp_limb_t)(scaled * (1 + 0x1p-50)) + 1
                                : (mp_limb_t)(scaled * (1 - 0x1p-50));
  } else {
    RationalView view;
    mpq_t scaled;
    mpq_init(scaled);
    (flow->shift < 0 ? mpq_div_2exp : mpq_mul_2exp)(scaled, real_as_mpq(&view, x),
                                                    (mp_bitcnt_t)labs(flow->shift));
    const mpz_ptr whole = mpq_numref(scaled);
    mpz_cdiv_q(whole, whole, mpq_denref(scaled));
    if (rounding == ROUND_STRICTLY_DOWN) mpz_sub_ui(whole, whole, 1);
    for (size_t limb = 0; limb < flow->limbs; limb++)
      out[limb] = mpz_getlimbn(whole, (mp_size_t)limb);
    mpq_clear(scaled);
  }
}

static void set_amounts(Flow *flow) {
  const FlowNetwork *const network = flow->network;
  long largest = magnitude_of(network->supplies.items[0].amount);
  for (size_t i = 1; i < network->supplies.count; i++) {
    const long magnitude = magnitude_of(network->supplies.items[i].amount);
    if (magnitude > largest) largest = magnitude;
  }
  const long count_bits = GMP_NUMB_BITS - __builtin_clzll(network->supplies.count);
  flow->shift = (long)flow->limbs * GMP_NUMB_BITS - HEADROOM - count_bits - largest;
  for (size_t i = 0; i < network->supplies.count; i++) {
    const FlowAmount supply = network->supplies.items[i];
    set_amount(flow, flow->supply, supply.vertex, supply.amount, ROUND_UP);
  }
  for (size_t i = 0; i < network->sinks.count; i++) {
    const FlowAmount sink = network->sinks.items[i];
    set_amount(flow, flow->room, sink.vertex, sink.amount, ROUND_STRICTLY_DOWN);
  }
  for (size_t arc = 0; arc < network->arcs.count; arc++)
    set_unbounded(flow, flow->residual, 2 * arc);
  for (size_t i = 0; i < network->bounds.count; i++) {
    const FlowAmount bound = network->bounds.items[i];
    set_amount(flow, flow->residual, 2 * bound.vertex, bound.amount, ROUND_STRICTLY_DOWN);
  }
}

static void list_halves(const Flow *flow) {
  const uint32_t half_count = (uint32_t)(2 * flow->network->arcs.count);
  for (uint32_t half = 0; half < half_count; half++) flow->first[head_of(flow, half ^ 1)]++;
  for (size_t vertex = 0; vertex < flow->network->vertex_count; vertex++)
    flow->first[vertex + 1] += flow->first[vertex];
  for (uint32_t half = half_count; half--;)
    flow->halves[--flow->first[head_of(flow, half ^ 1)]] = half;
}

/* Levels the vertices that the first `most` stranded supplies reach; true if one has room. */
static bool find_levels(const Flow *flow, size_t most, size_t *stranded) {
  const FlowNetwork *const network = flow->network;
  memset(flow->level, 0xff, network->vertex_count * sizeof *flow->level);
  size_t end = 0;
  for (size_t i = 0; i < network->supplies.count && end < most; i++) {
    const size_t vertex = network->supplies.items[i].vertex;
    if (is_zero(flow, flow->supply, vertex)) continue;
    flow->level[vertex] = 0;
    flow->queue[end++] = (uint32_t)vertex;
  }
  *stranded = end;
  bool found = false;
  for (size_t at = 0; at < end; at++) {
    const uint32_t vertex = flow->queue[at];
    found |= !is_zero(flow, flow->room, vertex);
    for (uint32_t i = flow->next[vertex] = flow->first[vertex]; i < flow->first[vertex + 1]; i++) {
      const uint32_t half = flow->halves[i], head = head_of(flow, half);
      if (flow->level[head] != UNREACHED || is_zero(flow, flow->residual, half)) continue;
      flow->level[head] = flow->level[vertex] + 1;
      flow->queue[end++] = head;
    }
  }
  return found;
}

static void push_along(const Flow *flow, size_t source, const uint32_t *path, size_t length,
                       size_t sink) {
  memcpy(flow->pushed, flow->supply + source * flow->limbs, flow->limbs * sizeof(mp_limb_t));
  limit_push(flow, flow->room, sink);
  for (size_t i = 0; i < length; i++) limit_push(flow, flow->residual, path[i]);
  take_push(flow, flow->supply, source);
  take_push(flow, flow->room, sink);
  for (size_t i = 0; i < length; i++) {
    take_push(flow, flow->residual, path[i]);
    mp_limb_t *const back = flow->residual + (path[i] ^ 1) * flow->limbs;
    mpn_add_n(back, back, flow->pushed, (mp_size_t)flow->limbs);
  }
}

static void drain(const Flow *flow, uint32_t source) {
  uint32_t *const path = flow->queue, vertex = source;
  for (size_t length = 0; !is_zero(flow, flow->supply, source);) {
    if (!is_zero(flow, flow->room, vertex)) {
      push_along(flow, source, path, length, vertex);
      vertex = source;
      length = 0;
    } else if (flow->next[vertex] < flow->first[vertex + 1]) {
      const uint32_t half = flow->halves[flow->next[vertex]], head = head_of(flow, half);
      if (flow->level[head] == flow->level[vertex] + 1 && !is_zero(flow, flow->residual, half)) {
        path[length++] = half;
        vertex = head;
      } else {
        flow->next[vertex]++;
      }
    } else {
      if (!length) return;
      vertex = head_of(flow, path[--length] ^ 1);
      flow->next[vertex]++;
    }
  }
}

bool flow_places_all(const FlowNetwork *network, size_t limbs, bool *reached) {
  if (!network->supplies.count) return true;
  Arena arena = {0};
  const size_t vertices = network->vertex_count, halves = 2 * network->arcs.count;
  Flow flow = {network,
               limbs,
               .supply = ARENA_NEW(&arena, mp_limb_t, vertices * limbs),
               .room = ARENA_NEW(&arena, mp_limb_t, vertices * limbs),
               .residual = ARENA_NEW(&arena, mp_limb_t, halves * limbs),
               .pushed = ARENA_NEW(&arena, mp_limb_t, limbs),
               .first = ARENA_NEW(&arena, uint32_t, vertices + 1),
               .halves = ARENA_NEW(&arena, uint32_t, halves),
               .level = ARENA_NEW(&arena, uint32_t, vertices),
               .next = ARENA_NEW(&arena, uint32_t, vertices),
               .queue = ARENA_NEW(&arena, uint32_t, vertices)};
  set_amounts(&flow);
  list_halves(&flow);
  size_t stranded;
  while (find_levels(&flow, SIZE_MAX, &stranded))
    for (size_t i = 0; i < network->supplies.count; i++)
      drain(&flow, (uint32_t)network->supplies.items[i].vertex);
  if (stranded) {
    find_levels(&flow, 1, &stranded);
    for (size_t vertex = 0; vertex < vertices; vertex++)
      reached[vertex] = flow.level[vertex] != UNREACHED;
  }
  arena_free(&arena);
  return !stranded;
}
