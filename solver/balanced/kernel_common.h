/* What the subset and interval kernels share. */
#pragma once

#include "solver/balanced/kernel.h"
#include "solver/numeric/scalar.h"

/* A cluster without its graph. */
typedef struct {
  size_t server_count, class_count;
  const Real *rates, *traffics;
} KernelNumbers;

/* Of a positive number, however far outside the range of doubles. */
double kernel_log2(Real x);
/* An upper bound on log2 of the sum of the rates. */
double kernel_capacity_log2(const KernelNumbers *numbers);
/* The size of the largest gap, as an integer over the common denominator. */
double kernel_gap_bits(const KernelNumbers *numbers);
/* The size of a value whose denominator is a multiple of about 2^`log2_gaps` gaps, each of
 * `gap_bits`, after a recursion of so many steps. */
double kernel_value_bits(double gap_bits, double log2_gaps, double depth);
/* The rates, then the traffics negated: the terms of the gaps. */
Real *kernel_gap_terms(const KernelNumbers *numbers, Arena *arena);

/* One thread, where starting more would not pay. */
int kernel_threads(int threads, double seconds);

/* The arithmetic of a general recursion, with bits to spare for 1 - P(idle). */
Arithmetic kernel_arithmetic(const KernelNumbers *numbers, const KernelRequest *request);
/* 1 - idle / total. Uses up `idle`. */
Real kernel_busy(const Arithmetic *arithmetic, Arena *arena, Scalar *idle, const Scalar *total);

/* Has the arrays that the request wants, and every value unknown. */
KernelResult kernel_result_new(const KernelNumbers *numbers, const KernelRequest *request,
                               Arena *arena);
bool kernel_may_spend(const KernelRequest *request, Cost cost);
