#include "solver/simulation/chain/lanes.h"
#include "solver/simulation/chain/walk.h"
#include "tests/solver/simulation/chain/fixture.h"

#include <criterion/criterion.h>

typedef void LanesWalk(const Tally *tally, Path *const *paths, size_t count, uint64_t steps);
LanesWalk baseline_lanes_walk, avx2_lanes_walk;

/* Each path starts somewhere of its own, with each queue holding `least_jobs` or more. */
static void compare(LanesWalk *walk_lanes, const Tally *tally, Random *random, int least_jobs,
                    uint64_t steps, Arena *arena) {
  const Uniformized *const chain = tally->events.chain;
  const size_t count = (size_t)random_between(random, 1, LANES);
  const uint64_t offset = random_bits(random) % CELLS_PER_COUNTER;
  Path together[LANES], alone[LANES], *paths[LANES];
  for (size_t lane = 0; lane < count; lane++) {
    /* The first path carries into the high word of the generator's counter. */
    const uint64_t counter = lane == 0 ? UINT32_MAX - 5 : random_bits(random) >> 12;
    together[lane] = path_new(tally, counter * CELLS_PER_COUNTER + offset, arena);
    alone[lane] = path_new(tally, together[lane].position, arena);
    for (size_t queue = 0; queue < chain->queue_count; queue++) {
      const int64_t capacity = chain->stations[queue].capacity;
      together[lane].jobs[queue] = alone[lane].jobs[queue] =
          random_between(random, least_jobs, capacity == UNLIMITED ? 49000 : (int)capacity);
    }
    paths[lane] = &together[lane];
    path_walk(tally, &alone[lane], NULL, steps);
  }
  cr_assert(lanes_can_take(tally, paths, count));
  walk_lanes(tally, paths, count, steps);
  for (size_t lane = 0; lane < count; lane++)
    cr_assert(paths_agree(tally, &together[lane], &alone[lane]), "lane %zu", lane);
}

static void compare_on_many_networks(LanesWalk *walk_lanes) {
  Random random = {5};
  Arena arena = {0};
  for (int trial = 0; trial < 80; trial++) {
    const Sketch sketch = sketch_random(&random, SKETCH_QUEUES, 12);
    const Tally *const tally = tally_of(&sketch, trial, trial % 2 ? SUM_JOBS : SUM_DETAILS, &arena);
    compare(walk_lanes, tally, &random, 0, random_between(&random, 1, 2000), &arena);
    arena_reset(&arena);
  }
  const Sketch brimming = sketch_tandem(2, UINT16_MAX - 1), endless = sketch_tandem(2, UNLIMITED);
  compare(walk_lanes, tally_of(&brimming, 1, SUM_DETAILS, &arena), &random, UINT16_MAX - 40,
          LANES_MOST_STEPS, &arena);
  compare(walk_lanes, tally_of(&endless, 1, SUM_DETAILS, &arena), &random, 48000, LANES_MOST_STEPS,
          &arena);
  arena_free(&arena);
}

Test(lanes, agree_with_single_walks) {
  compare_on_many_networks(lanes_walk);
}

Test(lanes, agree_on_the_baseline_instructions) {
  compare_on_many_networks(baseline_lanes_walk);
}

Test(lanes, agree_on_avx2) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2")) cr_skip_test("this machine has no AVX2");
#endif
  compare_on_many_networks(avx2_lanes_walk);
}

Test(lanes, refuse_jobs_that_could_overflow_and_positions_out_of_step) {
  Arena arena = {0};
  const Sketch sketch = sketch_tandem(2, UNLIMITED);
  const Tally *const tally = tally_of(&sketch, 1, SUM_JOBS, &arena);
  Path first = path_new(tally, 3, &arena), second = path_new(tally, 11, &arena);
  Path *const paths[] = {&first, &second};
  cr_assert(lanes_can_take(tally, paths, 2));
  second.jobs[1] = 60000;
  cr_assert_not(lanes_can_take(tally, paths, 2));
  second = path_new(tally, 12, &arena);
  cr_assert_not(lanes_can_take(tally, paths, 2));
  arena_free(&arena);
}
