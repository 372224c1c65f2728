#include "tests/solver/balanced/kernels/reference.h"

#include <stdlib.h>

static bool is_within(const Case *given, size_t class, size_t set) {
  for (size_t k = 0; k < given->server_count; k++)
    if (given->uses[class * given->server_count + k] && !(set >> k & 1)) return false;
  return true;
}

/* A row of the table holds the derivatives of Z(set), and then Z(set). */
static void fill_row(const Case *given, Calculator exact, Real *table, size_t set) {
  const size_t classes = given->class_count, width = classes + 1;
  Real gap = real_integer(0), *const row = table + set * width;
  for (size_t k = 0; k < given->server_count; k++) {
    if (!(set >> k & 1)) continue;
    const Real *const smaller = table + (set ^ (size_t)1 << k) * width;
    gap = real_add(exact, gap, given->rates[k]);
    for (size_t i = 0; i < width; i++)
      row[i] = real_add(exact, row[i], real_mul(exact, given->rates[k], smaller[i]));
  }
  for (size_t i = 0; i < classes; i++)
    if (is_within(given, i, set)) gap = real_sub(exact, gap, given->traffics[i]);
  row[classes] = real_div(exact, row[classes], gap);
  for (size_t i = 0; i < classes; i++)
    row[i] = real_div(
        exact, is_within(given, i, set) ? real_add(exact, row[i], row[classes]) : row[i], gap);
}

KernelResult reference_exact(const Case *given, Arena *arena) {
  const Calculator exact = {arena, 64};
  const size_t classes = given->class_count, width = classes + 1;
  const size_t all = ((size_t)1 << given->server_count) - 1;
  Real *const table = ARENA_NEW(arena, Real, (all + 1) * width);
  for (size_t i = 0; i < (all + 1) * width; i++) table[i] = real_integer(i == classes);
  for (size_t set = 1; set <= all; set++) fill_row(given, exact, table, set);
  const KernelResult result = {table[all * width + classes], ARENA_NEW(arena, Real, classes),
                               ARENA_NEW(arena, Real, given->server_count)};
  for (size_t i = 0; i < classes; i++)
    result.jobs_per_traffic[i] = real_div(exact, table[all * width + i], result.z);
  for (size_t k = 0; k < given->server_count; k++) {
    const Real without = table[(all ^ (size_t)1 << k) * width + classes];
    result.busy[k] = real_sub(exact, real_integer(1), real_div(exact, without, result.z));
  }
  return result;
}

StateSums reference_states(const Case *given, size_t limit) {
  const size_t steps[STATE_CLASSES] = {1, limit, limit * limit}, count = limit * limit * limit;
  double *const weights = MEMORY_NEW(double, count);
  StateSums sums = {.z = weights[0] = 1};
  for (size_t state = 1; state < count; state++) {
    bool busy[STATE_MOST_SERVERS] = {false};
    double inflow = 0, capacity = 0;
    for (size_t i = 0; i < STATE_CLASSES; i++) {
      if (state / steps[i] % limit == 0) continue;
      inflow += real_to_double(given->traffics[i]) * weights[state - steps[i]];
      for (size_t k = 0; k < given->server_count; k++)
        busy[k] |= given->uses[i * given->server_count + k];
    }
    for (size_t k = 0; k < given->server_count; k++)
      capacity += busy[k] * real_to_double(given->rates[k]);
    const double weight = weights[state] = inflow / capacity;
    sums.z += weight;
    for (size_t i = 0; i < STATE_CLASSES; i++)
      sums.jobs[i] += weight * (double)(state / steps[i] % limit);
    for (size_t k = 0; k < given->server_count; k++) sums.busy[k] += busy[k] * weight;
  }
  free(weights);
  for (size_t i = 0; i < STATE_CLASSES; i++) sums.jobs[i] /= sums.z;
  for (size_t k = 0; k < given->server_count; k++) sums.busy[k] /= sums.z;
  return sums;
}
