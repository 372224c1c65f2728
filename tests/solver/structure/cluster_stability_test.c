#include "solver/structure/stability.h"

#include "solver/structure/graph.h"
#include "solver/structure/random_split.h"
#include "tests/support/random_cluster.h"

#include <criterion/criterion.h>

TestSuite(cluster_stability, .init = real_prepare_thread);

/* 1/2, 1 - 1e-40, 1, 1 + 1e-40 and 2. */
enum { LOAD_COUNT = 5, FIRST_UNSTABLE = 2 };

static Real load_number(int number, Arena *arena) {
  const Calculator exact = exact_calculator(arena);
  if (number == 0 || number == LOAD_COUNT - 1) return real_fraction(number ? 4 : 1, 2);
  const Real step = real_power(exact, real_integer(10), -40);
  return real_add(exact, real_integer(1),
                  real_mul(exact, step, real_integer(number - FIRST_UNSTABLE)));
}

static size_t set_of(const Stability *stability) {
  size_t set = 0;
  for (size_t i = 0; i < stability->servers.count; i++)
    set |= (((size_t)1 << stability->servers.items[i].count) - 1)
           << stability->servers.items[i].first;
  return set;
}

static void assert_names_its_classes(const Cluster *cluster, const Stability *stability,
                                     Arena *arena) {
  size_t named = 0;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const Real *const chances = class_set_chances(cluster, &cluster->classes[i], arena);
    bool confined = false;
    for (size_t set = set_of(stability); set; set = (set - 1) & set_of(stability))
      confined |= !real_is_zero(chances[set]) && !real_is_zero(cluster->classes[i].arrivals);
    if (confined) cr_assert(named < stability->parts.count && stability->parts.items[named++] == i);
  }
  cr_assert_eq(named, stability->parts.count);
}

Test(cluster_stability, finds_the_boundary_that_brute_force_does) {
  for (int seed = 0; seed < 2100; seed++) {
    Arena arena = {0};
    Random random = {(uint64_t)seed};
    const Family family = seed % 2 ? FAMILY_DRAWS : (Family)(seed / 2 % FAMILY_COUNT);
    Model model = random_cluster(&random, family, 8, &arena);
    const int load = random_between(&random, 0, LOAD_COUNT - 1);
    scale_to_load(&model, load_number(load, &arena), &arena);
    const Real *const traffics = set_traffics(&model.cluster, &arena);
    const bool idle = real_is_zero(traffics[((size_t)1 << model.cluster.server_count) - 1]);
    const Stability stability = cluster_stability(&model, &arena);
    cr_assert_eq(stability.verdict,
                 idle || load < FIRST_UNSTABLE ? STABILITY_STABLE : STABILITY_UNSTABLE, "seed %d",
                 seed);
    if (stability.verdict == STABILITY_UNSTABLE) {
      const size_t set = set_of(&stability);
      cr_assert(set &&
                    real_compare(traffics[set], set_capacities(&model.cluster, &arena)[set]) >= 0,
                "seed %d", seed);
      assert_names_its_classes(&model.cluster, &stability, &arena);
    }
    arena_free(&arena);
  }
}

static Real share_by_sets(const Cluster *cluster, const Real *chances, size_t server,
                          Arena *arena) {
  const Calculator exact = exact_calculator(arena);
  Real share = real_integer(0);
  for (size_t set = 1; set < (size_t)1 << cluster->server_count; set++)
    if (set >> server & 1)
      share = real_add(exact, share,
                       real_div(exact, chances[set], real_integer(__builtin_popcountll(set))));
  return share;
}

/* Adds the class's traffic to each server's. */
static void check_split(const Cluster *cluster, const JobClass *job_class, Real *traffic,
                        Arena *arena) {
  const Calculator exact = exact_calculator(arena);
  const Real *const chances = class_set_chances(cluster, job_class, arena);
  const ServerShares split = class_split(cluster, job_class, arena);
  for (size_t server = 0, next = 0; server < cluster->server_count; server++) {
    if (next < split.count && range_end(split.items[next].servers) == server) next++;
    const bool listed = next < split.count && split.items[next].servers.first <= server;
    const Real share = share_by_sets(cluster, chances, server, arena);
    cr_assert(listed ? real_sign(share) > 0 && real_compare(split.items[next].share, share) == 0
                     : real_is_zero(share));
    traffic[server] =
        real_add(exact, traffic[server], real_mul(exact, share, class_traffic(arena, job_class)));
  }
}

Test(cluster_stability, under_random_each_server_has_its_own_load) {
  int unstable = 0;
  for (int seed = 0; seed < 600; seed++) {
    Arena arena = {0};
    Random random = {(uint64_t)seed};
    Model model = random_cluster(&random, seed % 3 ? FAMILY_DRAWS : FAMILY_ONE_POOL, 8, &arena);
    Cluster *const cluster = &model.cluster;
    cluster->discipline = DISCIPLINE_RANDOM;
    Pool *const pools = ARENA_COPY(&arena, Pool, cluster->pools, cluster->pool_count);
    if (seed % 4 == 0) pools[0].capacity = 3;
    cluster->pools = pools;
    Real traffic[8];
    for (size_t i = 0; i < COUNT_OF(traffic); i++) traffic[i] = real_integer(0);
    for (size_t i = 0; i < cluster->class_count; i++)
      check_split(cluster, &cluster->classes[i], traffic, &arena);
    const Real *const capacities = set_capacities(cluster, &arena);
    size_t overloaded = 0;
    for (size_t i = seed % 4 ? 0 : pools[0].servers.count; i < cluster->server_count; i++)
      overloaded |= (size_t)(real_compare(traffic[i], capacities[(size_t)1 << i]) >= 0) << i;
    const Stability stability = cluster_stability(&model, &arena);
    cr_assert_eq(stability.verdict, overloaded ? STABILITY_UNSTABLE : STABILITY_STABLE, "seed %d",
                 seed);
    cr_assert_eq(set_of(&stability) & ~overloaded, 0);
    unstable += overloaded != 0;
    arena_free(&arena);
  }
  cr_assert(unstable > 100 && unstable < 500);
}
