#include "solver/birth_death/count_sum.h"

#include "solver/numeric/whole_terms.h"

#include <math.h>
#include <stdlib.h>

static CountSum count_sum_up_to(const Arithmetic *arithmetic, int64_t top, int64_t last) {
  last = lesser(last, top);
  return (CountSum){arithmetic, top, last, scalars_new(arithmetic, (size_t)last + 1)};
}

CountSum count_sum_new(const Arithmetic *arithmetic, int64_t top) {
  const CountSum total = count_sum_up_to(arithmetic, top, 0);
  scalar_set_integer(arithmetic, total.chances, 1);
  return total;
}

void count_sum_free(CountSum *total) {
  scalars_free(total->arithmetic, total->chances, (size_t)total->last + 1);
}

/* The chance that the sum of the two reaches the top. */
static void set_top(Scalar *out, const CountSum *a, const CountSum *b) {
  const Arithmetic *const arithmetic = a->arithmetic;
  Scalar *const tail = scalars_new(arithmetic, 1);
  for (int64_t value = a->top - b->last; value <= a->last; value++) {
    scalar_add(arithmetic, tail, tail, &b->chances[a->top - value]);
    scalar_add_product(arithmetic, out, &a->chances[value], tail);
  }
  scalars_free(arithmetic, tail, 1);
}

/* `other` may be the total itself. A `ratio` says that below the top its chances are geometric. */
static void add(CountSum *total, const CountSum *other, const Scalar *ratio) {
  const Arithmetic *const arithmetic = total->arithmetic;
  const CountSum sum = count_sum_up_to(arithmetic, total->top, total->last + other->last);
  for (int64_t value = 0; value <= sum.last && value < sum.top; value++) {
    if (deadline_stops(arithmetic->deadline, (size_t)value)) break;
    Scalar *const out = &sum.chances[value];
    const int64_t high = lesser(value, total->last);
    const int64_t low = ratio ? value : greater(value - other->last, 0);
    if (low <= high)
      scalar_dot(arithmetic, out, &total->chances[low], 1, &other->chances[value - low], -1,
                 (size_t)(high - low + 1));
    if (ratio && value > 0) scalar_add_product(arithmetic, out, out - 1, ratio);
  }
  if (sum.last == sum.top) set_top(&sum.chances[sum.top], total, other);
  count_sum_free(total);
  *total = sum;
}

/* By squaring, which uses up `each`. */
static void add_copies(CountSum *total, CountSum *each, int64_t copies) {
  for (; copies > 0; copies /= 2) {
    if (copies % 2) add(total, each, NULL);
    if (copies > 1) add(each, each, NULL);
  }
}

void count_sum_add_flags(CountSum *total, Real zero, Real one, int64_t copies) {
  CountSum each = count_sum_up_to(total->arithmetic, total->top, 1);
  scalar_set_real(total->arithmetic, &each.chances[0], zero);
  scalar_set_real(total->arithmetic, &each.chances[1], one);
  add_copies(total, &each, copies);
  count_sum_free(&each);
}

static bool adds_one_by_one(double top, double most, double copies) {
  return most >= top && copies <= top;
}

/* The multiplications that counting is worth: a few passes over each of its long integers. */
static double counting_products(double most, double copies) {
  return most * copies * (10 + copies * log2(most + 1) / 200);
}

static bool counts_placements(double top, double most, double copies) {
  return copies > 1 && counting_products(most, copies) < top * top / 2;
}

/* Sets ways[m + 1] from those before it, where ways[m] is the number of ways to place m jobs at the
 * servers, and the indices wrap at most + 2. It is the coefficient of z^m in
 * ((1 - z^(most + 1)) / (1 - z))^servers, whose logarithmic derivative gives the recurrence. */
static void count_next_ways(mpz_t *ways, int64_t m, int64_t most, int64_t servers) {
  const int64_t size = most + 2;
  const mpz_ptr next = ways[(m + 1) % size]; /* until now that of m - most - 1 */
  mpz_mul_si(next, next, servers * most + most + 1 - m);
  mpz_addmul_ui(next, ways[m % size], (unsigned long)(m + servers));
  mpz_submul_ui(next, ways[(m + 2) % size], (unsigned long)(servers * (most + 1) + most - m));
  mpz_divexact_ui(next, next, (unsigned long)(m + 1));
}

/* Every placement of m jobs has the chance idle^servers * ratio^m. */
static CountSum counted_copies(const CountSum *each, int64_t most, const Scalar *ratio,
                               int64_t servers) {
  const Arithmetic *const arithmetic = each->arithmetic;
  const CountSum sum = count_sum_up_to(arithmetic, each->top, most * servers);
  mpz_t *const ways = integers_new((size_t)most + 2);
  mpz_set_ui(ways[0], 1);
  Scalar *const chance = scalars_new(arithmetic, 2), *const count = chance + 1;
  scalar_power(arithmetic, chance, each->chances, (uint64_t)servers);
  for (int64_t m = 0; m <= most * servers; m++) {
    scalar_set_mpz(arithmetic, count, ways[m % (most + 2)]);
    scalar_add_product(arithmetic, &sum.chances[lesser(m, sum.top)], chance, count);
    scalar_mul(arithmetic, chance, chance, ratio);
    count_next_ways(ways, m, most, servers);
  }
  scalars_free(arithmetic, chance, 2);
  integers_free(ways, (size_t)most + 2);
  return sum;
}

void count_sum_add_geometric(CountSum *total, Law *law, Real ratio, int64_t copies) {
  const Arithmetic *const arithmetic = total->arithmetic;
  const int64_t most = law->process->last;
  CountSum each = count_sum_up_to(arithmetic, total->top, most);
  Scalar *const step = scalars_new(arithmetic, 1);
  scalar_set_real(arithmetic, step, ratio);
  scalar_set_real(arithmetic, each.chances, law_probability(law, 0, 0));
  for (int64_t value = 1; value < each.last; value++)
    scalar_mul(arithmetic, &each.chances[value], &each.chances[value - 1], step);
  scalar_set_real(arithmetic, &each.chances[each.last], law_probability(law, each.last, UNLIMITED));
  if (adds_one_by_one((double)total->top, (double)most, (double)copies)) {
    for (int64_t i = 0; i < copies; i++) add(total, &each, step);
  } else if (counts_placements((double)total->top, (double)most, (double)copies)) {
    CountSum all = counted_copies(&each, most, step, copies);
    add(total, &all, NULL);
    count_sum_free(&all);
  } else {
    add_copies(total, &each, copies);
  }
  scalars_free(arithmetic, step, 1);
  count_sum_free(&each);
}

static double sum_products(double top, double a, double b) {
  const double past = fmax(a + b - top, 0);
  return (a + 1) * (b + 1) - past * past / 2 + 4 * (a + b);
}

double count_sum_products(double top, double *last, double most, double copies) {
  if (adds_one_by_one(top, most, copies)) {
    *last = top;
    return 6 * top * copies;
  }
  double products = 0, each = fmin(most, top);
  if (most > 1 && counts_placements(top, most, copies)) {
    products = counting_products(most, copies);
    each = fmin(most * copies, top);
    copies = 1;
  }
  for (int64_t left = (int64_t)copies; left > 0; left /= 2) {
    if (left % 2) products += sum_products(top, *last, each);
    if (left % 2) *last = fmin(*last + each, top);
    if (left > 1) products += sum_products(top, each, each);
    each = fmin(2 * each, top);
  }
  return products;
}

Process count_sum_process(const CountSum *total, Arena *arena) {
  Real *const weights = ARENA_NEW(arena, Real, (size_t)total->last + 1);
  for (int64_t value = 0; value <= total->last; value++)
    weights[value] = scalar_to_real(total->arithmetic, arena, &total->chances[value]);
  return process_of_weights(weights, 0, total->last);
}
