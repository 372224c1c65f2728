/* The steps of block_steps.h, compiled once for each width as the table BLOCK_STEPS. */
#pragma once

#include "solver/balanced/subsets/block_steps.h"
#include "solver/numeric/octet.h"

enum { CHOICE_BATCH = 256, ADDED_AT_ONCE = VECTOR_LANES / 2 };

/* [members][lane] */
static const _Alignas(64) double LANE_HOLDS[LANES][LANES] = {
    {1, 1, 1, 1, 1, 1, 1, 1}, {0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1},
    {0, 0, 0, 1, 0, 0, 0, 1}, {0, 0, 0, 0, 1, 1, 1, 1}, {0, 0, 0, 0, 0, 1, 0, 1},
    {0, 0, 0, 0, 0, 0, 1, 1}, {0, 0, 0, 0, 0, 0, 0, 1}};
static const _Alignas(64) double LANE_MEETS[LANES][LANES] = {
    {0, 0, 0, 0, 0, 0, 0, 0}, {0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1},
    {0, 1, 1, 1, 0, 1, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}, {0, 1, 0, 1, 1, 1, 1, 1},
    {0, 0, 1, 1, 1, 1, 1, 1}, {0, 1, 1, 1, 1, 1, 1, 1}};

VECTOR_INLINE void accumulate(double *at, Octet x) {
  octet_store(at, octet_add(octet_load(at), x));
}

/* Where the row of a set's low members begins. */
VECTOR_INLINE size_t row_of(size_t length, Subset members) {
  return members & (length - LANES);
}

/* Lists those of the next batch that have no member in `barred`, without a branch to mispredict. */
VECTOR_INLINE size_t choose(uint32_t chosen[CHOICE_BATCH], const Subset *members, size_t from,
                            size_t count, Subset barred) {
  const size_t to = count - from < CHOICE_BATCH ? count : from + CHOICE_BATCH;
  size_t found = 0;
  for (size_t t = from; t < to; t++) {
    chosen[found] = (uint32_t)t;
    found += !(members[t] & barred);
  }
  return found;
}

/* Each row becomes the sum over its subsets, or with `down` its supersets, three members a pass. */
VECTOR_INLINE void sum_rows(size_t length, double *block, bool down) {
  Vector *const vectors = (Vector *)block;
  const size_t count = length / VECTOR_LANES;
  for (size_t step = OCTET_PARTS; step < count; step *= 8)
    for (size_t base = 0; base < count; base += 8 * step)
      for (Vector *at = vectors + base; at < vectors + base + step; at++) {
        Vector x[8];
        UNROLLED
        for (size_t i = 0; i < 8; i++) x[i] = at[(down ? 7 - i : i) * step];
        UNROLLED
        for (size_t bit = 0; bit < 3; bit++) {
          UNROLLED
          for (size_t i = 0; i < 8; i++)
            if (i >> bit & 1) x[i] += x[i ^ 1U << bit];
        }
        UNROLLED
        for (size_t i = 1; i < 8; i++) at[(down ? 7 - i : i) * step] = x[i];
      }
}

/* Under TERMS_MEETING it takes from the total the terms that lie within the complement. */
VECTOR_INLINE void sum_terms_by(size_t length, double *out, const BlockTerms *terms, Subset first,
                                bool meeting) {
  const Subset low = (Subset)(length - 1), barred = meeting ? first : ~(first | low);
  for (size_t at = 0; at < length; at += LANES) octet_store(out + at, octet_all(0));
  if (meeting) octet_store(out + length - LANES, octet_all(terms->total));
  for (size_t from = 0; from < terms->count; from += CHOICE_BATCH) {
    uint32_t chosen[CHOICE_BATCH];
    const size_t found = choose(chosen, terms->members, from, terms->count, barred);
    for (size_t c = 0; c < found; c++) {
      const Subset members = terms->members[chosen[c]];
      const Octet lanes = meeting
                              ? octet_add(octet_load(LANE_MEETS[members % LANES]), octet_all(-1))
                              : octet_load(LANE_HOLDS[members % LANES]);
      accumulate(out + row_of(length, meeting ? ~members : members),
                 octet_mul(lanes, octet_all(terms->parts[chosen[c]])));
    }
  }
  sum_rows(length, out, meeting);
}

VECTOR_CODE static void sum_terms(size_t length, double *out, const BlockTerms *terms,
                                  Subset first) {
  if (terms->rule == TERMS_MEETING)
    sum_terms_by(length, out, terms, first, true);
  else
    sum_terms_by(length, out, terms, first, false);
}

VECTOR_CODE static bool all_reach(size_t length, const double *block, double least) {
  const Vector *const vectors = (const Vector *)block;
  VectorMask below = {0};
  for (size_t v = 0; v < length / VECTOR_LANES; v++) below |= vectors[v] < least;
  for (int lane = 0; lane < VECTOR_LANES; lane++)
    if (below[lane]) return false;
  return true;
}

VECTOR_CODE static void add(size_t length, double *out, const double *const *blocks, int count) {
  for (size_t at = 0; at < length; at += (size_t)ADDED_AT_ONCE * LANES) {
    Octet sums[ADDED_AT_ONCE];
    UNROLLED
    for (size_t i = 0; i < ADDED_AT_ONCE; i++) sums[i] = octet_all(0);
    for (int b = 0; b < count; b++) {
      UNROLLED
      for (size_t i = 0; i < ADDED_AT_ONCE; i++)
        sums[i] = octet_add(sums[i], octet_load(blocks[b] + at + i * LANES));
    }
    UNROLLED
    for (size_t i = 0; i < ADDED_AT_ONCE; i++) octet_store(out + at + i * LANES, sums[i]);
  }
}

/* The recursion among the lanes of one row. Each round settles the sets of one more member. */
VECTOR_INLINE Octet solve_lanes(Octet inflow, Octet inverse, bool backward) {
  Octet x = octet_mul(inflow, inverse);
  UNROLLED
  for (int round = 0; round < LANE_BITS; round++) {
    const Octet near = octet_add(octet_moved(x, 1, backward), octet_moved(x, 2, backward));
    x = octet_mul(octet_add(near, octet_add(inflow, octet_moved(x, 4, backward))), inverse);
  }
  return x;
}

/* Rows are taken in order of size, so that the processor can overlap their long latencies. */
VECTOR_INLINE void solve_toward(size_t length, double *block, const double *divisors,
                                double numerator, const Levels *rows, bool backward) {
  for (size_t r = 0; r < length / LANES; r++) {
    const size_t changed = (size_t)rows->sets[r] * LANES;
    const size_t at = backward ? length - LANES - changed : changed;
    Octet inflow = octet_load(block + at);
    for (size_t rest = changed; rest; rest &= rest - 1)
      inflow = octet_add(inflow, octet_load(block + (at ^ (rest & -rest))));
    const Octet inverse = octet_div(octet_all(numerator), octet_load(divisors + at));
    octet_store(block + at, solve_lanes(inflow, inverse, backward));
  }
}

VECTOR_CODE static void solve(size_t length, double *block, const double *divisors,
                              double numerator, const Levels *rows, bool backward) {
  if (backward)
    solve_toward(length, block, divisors, numerator, rows, true);
  else
    solve_toward(length, block, divisors, numerator, rows, false);
}

VECTOR_CODE static void multiply(size_t length, double *out, const double *a, const double *b) {
  for (size_t at = 0; at < length; at += LANES)
    octet_store(out + at, octet_mul(octet_load(a + at), octet_load(b + at)));
}

VECTOR_CODE static void add_multiple(size_t length, double *out, double factor,
                                     const double *block) {
  for (size_t at = 0; at < length; at += LANES)
    accumulate(out + at, octet_mul(octet_all(factor), octet_load(block + at)));
}

VECTOR_CODE static double dot(size_t length, const double *a, const double *b) {
  Octet sum = octet_all(0);
  for (size_t at = 0; at < length; at += LANES)
    sum = octet_add(sum, octet_mul(octet_load(a + at), octet_load(b + at)));
  _Alignas(64) double lanes[LANES];
  octet_store(lanes, sum);
  return lanes_holding(lanes, 0);
}

VECTOR_CODE static void sum_holding(size_t length, double *sums, double *block,
                                    const Subset *members, size_t count, Subset first) {
  sum_rows(length, block, true);
  for (size_t from = 0; from < count; from += CHOICE_BATCH) {
    uint32_t chosen[CHOICE_BATCH];
    const size_t found = choose(chosen, members, from, count, ~(first | (Subset)(length - 1)));
    for (size_t c = 0; c < found; c++)
      accumulate(sums + (size_t)chosen[c] * LANES,
                 octet_load(block + row_of(length, members[chosen[c]])));
  }
}

/* Row R of `missing` becomes the sum of the rows that miss R, and that of `meeting` the sum of the
 * others, with no subtraction. */
VECTOR_INLINE void split_rows(size_t length, double *missing, double *meeting) {
  for (size_t at = 0; at < length; at += LANES) octet_store(meeting + at, octet_all(0));
  for (size_t bit = LANES; bit < length; bit *= 2)
    for (size_t with = bit; with < length; with = (with + LANES) | bit) {
      const Octet lacking = octet_load(missing + with - bit), having = octet_load(missing + with);
      const Octet met = octet_add(octet_load(meeting + with - bit), octet_load(meeting + with));
      octet_store(missing + with - bit, octet_add(lacking, having));
      octet_store(missing + with, lacking);
      octet_store(meeting + with - bit, met);
      octet_store(meeting + with, octet_add(met, having));
    }
}

VECTOR_CODE static void sum_meeting(size_t length, double *sums, double *block,
                                    const Subset *members, size_t count, Subset first) {
  double *const missing = block, *const meeting = block + length;
  split_rows(length, missing, meeting);
  for (size_t q = 0; q < count; q++) {
    /* A query that meets the high members takes everything: all of row 0, where nothing meets. */
    const Subset all = members[q] & first ? ~(Subset)0 : 0;
    const size_t row = row_of(length, members[q] & ~all);
    const double *const lanes = all ? LANE_HOLDS[0] : LANE_MEETS[members[q] % LANES];
    accumulate(sums + q * LANES,
               octet_add(octet_load(meeting + row),
                         octet_mul(octet_load(missing + row), octet_load(lanes))));
  }
}

const BlockSteps BLOCK_STEPS = {sum_terms,    all_reach, add,         solve,      multiply,
                                add_multiple, dot,       sum_holding, sum_meeting};
