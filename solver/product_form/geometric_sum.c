/* With y[k](n) the weight of n after the first k + 1 ratios, and n past the start's last term,
 * y[k](n) = the sum over j <= k of ratio[j] y[j](n - 1). One more row, with a ratio of 1, adds up
 * the weights that are passed. Every term is positive. */
#include "solver/product_form/geometric_sum.h"

#include <math.h>
#include <stdlib.h>

/* Up to here a table is cheaper than powers of the matrix. */
static double longest_table(double start_count, double ratio_count) {
  return fmax(start_count, 8 * ratio_count * ratio_count);
}

GeometricWork geometric_sum_work(double start_count, double ratio_count, double log2_farthest) {
  const double longest = longest_table(start_count, ratio_count), side = ratio_count + 1;
  const double table = fmax(start_count, fmin(longest, exp2(log2_farthest + 1)));
  const double powers = log2_farthest > log2(longest) ? log2_farthest + 1 : 0;
  return (GeometricWork){2 * table * (side + log2_farthest) +
                             powers * side * side * (side / 6 + log2_farthest),
                         2 * table + powers * side * side};
}

static void clear_table(GeometricSum *sum) {
  series_free(sum->arithmetic, sum->table);
  scalars_free(sum->arithmetic, sum->partials, sum->count + 1);
}

void geometric_sum_clear(GeometricSum *sum) {
  clear_table(sum);
  for (size_t i = 0; i < sum->power_count; i++)
    scalars_free(sum->arithmetic, sum->powers[i], (sum->count + 1) * (sum->count + 1));
  free(sum->powers);
}

/* The weight of all the counts past the one that the partials are at. */
static void weight_past(const GeometricSum *sum, const Scalar *partials, Scalar *out) {
  scalar_set_integer(sum->arithmetic, out, 0);
  for (size_t k = 0; k < sum->count; k++) {
    scalar_add_product(sum->arithmetic, out, &sum->ratios[k], &partials[k]);
    scalar_div(sum->arithmetic, out, out, &sum->rests[k]);
  }
}

static void extend_table(GeometricSum *sum, double farthest) {
  const double longest = longest_table((double)sum->start.count, (double)sum->count);
  const double wanted = fmax((double)sum->start.count, fmin(longest, farthest + 1));
  if ((double)sum->table.count >= wanted) return;
  const size_t length = (size_t)fmin(longest, fmax(wanted, 2 * (double)sum->table.count));
  clear_table(sum);
  sum->table = series_resized(sum->arithmetic, sum->start, length);
  sum->partials = scalars_new(sum->arithmetic, sum->count + 1);
  for (size_t k = 0; k < sum->count; k++) {
    series_apply_ratio(sum->arithmetic, sum->table, &sum->ratios[k]);
    scalar_set(sum->arithmetic, &sum->partials[k], &sum->table.terms[length - 1]);
  }
  weight_past(sum, sum->partials, &sum->partials[sum->count]);
}

/* The matrices are lower triangular, and stored by rows. */
static void add_power(GeometricSum *sum) {
  const size_t side = sum->count + 1;
  Scalar *const power = scalars_new(sum->arithmetic, side * side);
  const Scalar *const last = sum->power_count ? sum->powers[sum->power_count - 1] : NULL;
  for (size_t k = 0; k < side; k++) {
    for (size_t j = 0; j <= k; j++) {
      Scalar *const entry = &power[k * side + j];
      if (last)
        scalar_dot(sum->arithmetic, entry, &last[k * side + j], 1, &last[j * side + j],
                   (ptrdiff_t)side, k - j + 1);
      else if (j < sum->count)
        scalar_set(sum->arithmetic, entry, &sum->ratios[j]);
      else
        scalar_set_integer(sum->arithmetic, entry, 1);
    }
  }
  sum->powers = memory_resize(sum->powers, sum->power_count + 1, sizeof(Scalar *));
  sum->powers[sum->power_count++] = power;
}

static void advance(GeometricSum *sum, Scalar *state, Real distance) {
  const size_t side = sum->count + 1;
  mpq_t steps;
  mpq_init(steps);
  real_to_mpq(steps, distance);
  for (size_t bit = 0; bit < mpz_sizeinbase(mpq_numref(steps), 2); bit++) {
    if (!mpz_tstbit(mpq_numref(steps), bit)) continue;
    while (sum->power_count <= bit) add_power(sum);
    for (size_t k = side; k-- > 0;)
      scalar_dot(sum->arithmetic, &state[k], &sum->powers[bit][k * side], 1, state, 1, k + 1);
  }
  mpq_clear(steps);
}

/* out += the weight of the range's counts that lie past the table. */
static void add_far(GeometricSum *sum, Real low, Real high, bool endless, Scalar *out,
                    Arena *arena) {
  const Calculator exact = {arena, GMP_NUMB_BITS};
  const Real last = real_integer((int64_t)sum->table.count - 1);
  if (sum->count == 0 || (!endless && real_compare(high, last) <= 0)) return;
  Scalar *const state = scalars_new(sum->arithmetic, sum->count + 1);
  Scalar *const passed = &state[sum->count];
  for (size_t k = 0; k < sum->count; k++) scalar_set(sum->arithmetic, &state[k], &sum->partials[k]);
  const Real before = real_max(exact, last, real_sub(exact, low, real_integer(1)));
  advance(sum, state, real_sub(exact, before, last));
  scalar_set_integer(sum->arithmetic, passed, 0);
  if (endless)
    weight_past(sum, state, passed);
  else
    advance(sum, state, real_sub(exact, high, before));
  scalar_add(sum->arithmetic, out, out, passed);
  scalars_free(sum->arithmetic, state, sum->count + 1);
}

static size_t as_index(Real count) {
  return real_is_int64(count) ? (size_t)count.fraction.numerator : SIZE_MAX;
}

Real geometric_sum_probability(GeometricSum *sum, Real low, Real high, bool endless, Arena *arena) {
  const Arithmetic *const arithmetic = sum->arithmetic;
  extend_table(sum, (double)as_index(endless ? low : high));
  Scalar *const inside = scalars_new(arithmetic, 2), *const total = inside + 1;
  series_add_range(arithmetic, inside, sum->table, as_index(low),
                   endless ? SIZE_MAX : as_index(high));
  add_far(sum, low, high, endless, inside, arena);
  scalar_set(arithmetic, total, &sum->partials[sum->count]);
  series_add_range(arithmetic, total, sum->table, 0, SIZE_MAX);
  scalar_div(arithmetic, inside, inside, total);
  const Real probability = scalar_to_real(arithmetic, arena, inside);
  scalars_free(arithmetic, inside, 2);
  return probability;
}
