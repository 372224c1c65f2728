#include "tests/solver/balanced/kernels/cases.h"

#include <criterion/criterion.h>

static Calculator exactly(Arena *arena) {
  return (Calculator){arena, 64};
}

Real power_of_ten(Arena *arena, int exponent) {
  return real_power(exactly(arena), real_integer(10), exponent);
}

static Real random_rate(Random *random, Arena *arena, Numbers numbers) {
  const Calculator exact = exactly(arena);
  const Real rate = real_integer(random_between(random, 8, 16));
  switch (numbers) {
  case NUMBERS_FRACTIONS:
    return real_add(exact, rate, real_fraction(1, random_between(random, 3, 100000)));
  case NUMBERS_LONG: return real_middle(arena, real_root((Calculator){arena, 180}, rate, 2));
  case NUMBERS_UNEVEN:
    return real_mul(exact, rate, power_of_ten(arena, random_between(random, -6, 6)));
  case NUMBERS_EXTREME:
    return real_mul(exact, rate, power_of_ten(arena, 400 * random_between(random, -1, 1)));
  default: return rate;
  }
}

static Real random_load(Random *random, Arena *arena, Numbers numbers) {
  switch (numbers) {
  case NUMBERS_HEAVY: return real_fraction(999, 1000);
  case NUMBERS_SATURATED:
    return real_sub(exactly(arena), real_integer(1), power_of_ten(arena, -40));
  case NUMBERS_LIGHT: return power_of_ten(arena, -random_between(random, 2, 9));
  default: return real_fraction(random_between(random, 1, 9), 10);
  }
}

/* Gives the class servers that include `home`. Most arcs are short. */
static void assign(Case *made, Random *random, size_t class, int home) {
  const int servers = (int)made->server_count;
  bool *const uses = made->uses + class * made->server_count;
  uses[home] = true;
  if (made->shape == SHAPE_GRAPH) {
    for (int more = random_between(random, 0, 2 + servers / 6); more > 0; more--)
      uses[random_between(random, 0, servers - 1)] = true;
    return;
  }
  const int reach = random_between(random, 0, 9) ? 3 : servers;
  int first = home - random_between(random, 0, reach),
      end = home + 1 + random_between(random, 0, reach);
  if (made->shape == SHAPE_LINE && first < 0) first = 0;
  if (made->shape == SHAPE_LINE && end > servers) end = servers;
  const Arc arc = {(size_t)(first + 3 * servers) % made->server_count,
                   (size_t)(end - first < servers ? end - first : servers)};
  made->arcs[class] = arc;
  for (size_t k = 0; k < arc.length; k++) uses[(arc.first + k) % made->server_count] = true;
}

/* Each class takes a share of one server, its home, so that all could be served there. */
Case case_random(Random *random, Arena *arena, Shape shape, Numbers numbers, int servers,
                 int classes) {
  Case made = {shape, (size_t)servers, (size_t)classes};
  made.rates = ARENA_NEW(arena, Real, made.server_count);
  made.traffics = ARENA_NEW(arena, Real, made.class_count);
  made.arcs = ARENA_NEW(arena, Arc, made.class_count);
  made.uses = ARENA_NEW(arena, bool, made.server_count *made.class_count);
  for (int k = 0; k < servers; k++) made.rates[k] = random_rate(random, arena, numbers);
  for (int i = 0; i < classes; i++) {
    const int home = classes < servers ? i * servers / classes : i % servers;
    const int sharers = classes < servers ? 1 : (classes - 1 - home) / servers + 1;
    assign(&made, random, (size_t)i, home);
    const Real share = real_div(exactly(arena), made.rates[home], real_integer(sharers));
    made.traffics[i] = real_mul(exactly(arena), share, random_load(random, arena, numbers));
    if (numbers != NUMBERS_SATURATED && !random_between(random, 0, 7))
      made.traffics[i] = real_integer(0);
  }
  return made;
}

SubsetCluster case_subsets(const Case *given, SubsetSide side, Arena *arena) {
  Subset *const neighbours = ARENA_NEW(arena, Subset, given->server_count + given->class_count);
  for (size_t i = 0; i < given->class_count; i++)
    for (size_t k = 0; k < given->server_count; k++) {
      if (!given->uses[i * given->server_count + k]) continue;
      if (side == SUBSETS_OF_SERVERS)
        neighbours[i] |= (Subset)1 << k;
      else
        neighbours[k] |= (Subset)1 << i;
    }
  return (SubsetCluster){side,         given->server_count, given->class_count,
                         given->rates, given->traffics,     neighbours};
}

IntervalCluster case_intervals(const Case *given) {
  return (IntervalCluster){given->shape == SHAPE_RING,
                           given->server_count,
                           given->class_count,
                           given->rates,
                           given->traffics,
                           given->arcs};
}

KernelRequest request_all(long bits, int threads) {
  return (KernelRequest){{bits ? bits : 35, bits == 0}, true, true, threads};
}

static bool encloses(Real value, Real reference, long bits) {
  if (bits == 0) return real_equal(value, reference) == TRUTH_TRUE;
  if (real_is_zero(reference)) return real_is_zero(value);
  if (!(real_accuracy(value) >= (double)bits) || !real_is_bounded(reference)) return false;
  Arena arena = {0};
  const bool holds = real_compare(real_lower(&arena, value), real_lower(&arena, reference)) <= 0 &&
                     real_compare(real_upper(&arena, reference), real_upper(&arena, value)) <= 0;
  arena_free(&arena);
  return holds;
}

static void check_values(const char *name, const Real *values, const Real *references, size_t count,
                         long bits) {
  for (size_t i = 0; i < count; i++)
    if (!encloses(values[i], references[i], bits))
      cr_assert_fail("%s %zu of %zu is %.17g to %.1f bits, and should be %.17g to %ld", name, i,
                     count, real_to_double(values[i]), real_accuracy(values[i]),
                     real_to_double(references[i]), bits);
}

void check_encloses(const Case *given, KernelResult result, KernelResult reference, long bits) {
  check_values("Z", &result.z, &reference.z, 1, bits);
  if (result.jobs_per_traffic)
    check_values("class", result.jobs_per_traffic, reference.jobs_per_traffic, given->class_count,
                 bits);
  if (result.busy) check_values("server", result.busy, reference.busy, given->server_count, bits);
}

void check_identical(const Case *given, KernelResult result, KernelResult other) {
  check_encloses(given, result, other, 1);
  check_encloses(given, other, result, 1);
}
