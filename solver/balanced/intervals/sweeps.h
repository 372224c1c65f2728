/* The pieces of the recursion over the arcs of a line or ring, in any arithmetic. A table has a
 * Scalar for each arc, empty ones included, and one for the whole ring. With the gaps as divisors:
 *   forward gives W(A) = Z(A) / (the product of the rates in A);
 *   backward gives B(A), and at some step of the walk A is one of the pieces left with probability
 *   B(A) gap(A) W(A) / W(whole). */
#pragma once

#include "solver/balanced/intervals/intervals.h"
#include "solver/numeric/scalar.h"

typedef struct {
  const Arithmetic *arithmetic;
  bool ring;
  size_t size; /* the number of servers */
  int threads;
} ArcSpace;

static inline size_t arcs_count(const ArcSpace *space) {
  const size_t size = space->size;
  return space->ring ? size * size + 1 : (size + 1) * (size + 2) / 2;
}

/* On a line first + length <= size. On a ring first < 2 size, and length = size is the whole. */
static inline size_t arcs_index(const ArcSpace *space, size_t first, size_t length) {
  const size_t size = space->size;
  if (!space->ring) return first * (2 * size + 3 - first) / 2 + length;
  if (length == size) return size * size;
  return (first < size ? first : first - size) * size + length;
}

/* How many arcs have this length. Their `first`s count from 0. */
static inline size_t arcs_of_length(const ArcSpace *space, size_t length) {
  if (!space->ring) return space->size + 1 - length;
  return length == space->size ? 1 : space->size;
}

/* Capacity less traffic for each arc, formed exactly before it is rounded. */
void arcs_gaps(const ArcSpace *space, const IntervalCluster *cluster, Scalar *gaps);

/* inside[A] = the sum over k in A of inside[before k] inside[after k] / divisors[A], and 1 for an
 * empty arc. The whole ring less k is one arc. */
void arcs_forward(const ArcSpace *space, const Scalar *divisors, Scalar *inside);
/* outside[A] = (the derivative of inside[whole] by inside[A]) / divisors[A], where A is not empty.
 */
void arcs_backward(const ArcSpace *space, const Scalar *divisors, const Scalar *inside,
                   Scalar *outside);

/* table[A] = the sum of table[C] over the arcs C that hold A, where A is not empty. */
void arcs_sum_supersets(const ArcSpace *space, Scalar *table);

/* The expected size of the numbers in a table, for arithmetic_seconds and arithmetic_bytes. */
double arcs_rational_bits(const IntervalCluster *cluster);
