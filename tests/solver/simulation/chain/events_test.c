#include "solver/simulation/chain/walk.h"
#include "tests/solver/simulation/chain/fixture.h"

#include <criterion/criterion.h>
#include <math.h>

static bool is_of(Move move, const MoveFamily *family) {
  return move.from == family->first.from && move.to == family->first.to &&
         move.least >= family->first.least && move.least - family->first.least < family->count;
}

/* How often each of `count` events has a move with these ends, and a `least` up to `most`. */
static double count_moves(const Events *events, uint64_t count, Move most) {
  double seen = 0;
  for (uint64_t position = 0; position < count;) {
    Move moves[EVENT_BLOCK];
    const size_t drawn = events_draw(events, position, count - position, moves);
    for (size_t i = 0; i < drawn; i++)
      seen += moves[i].from == most.from && moves[i].to == most.to && moves[i].least <= most.least;
    position += drawn;
  }
  return seen;
}

Test(events, every_move_keeps_the_order_of_two_states) {
  Random random = {1};
  for (int trial = 0; trial < 200; trial++) {
    Arena arena = {0};
    const Sketch sketch = sketch_random(&random, 4, 6);
    const Uniformized *const chain = tally_of(&sketch, 1, SUM_JOBS, &arena)->events.chain;
    for (int pair = 0; pair < 500; pair++) {
      int64_t low[SKETCH_QUEUES + 1] = {0}, high[SKETCH_QUEUES + 1] = {0};
      for (int i = 0; i < sketch.count; i++) {
        high[i] = random_between(&random, 0, (int)sketch.queues[i].capacity);
        low[i] = random_between(&random, 0, (int)high[i]);
      }
      const MoveFamily family = chain->families.items[random_bits(&random) % chain->families.count];
      Move move = family.first;
      move.least += random_between(&random, 0, (int)family.count - 1);
      move_apply(move, chain->stations, chain->queue_count, low);
      move_apply(move, chain->stations, chain->queue_count, high);
      for (int i = 0; i < sketch.count; i++)
        if (low[i] < 0 || low[i] > high[i] || high[i] > sketch.queues[i].capacity)
          cr_assert_fail("trial %d, queue %d", trial, i);
    }
    arena_free(&arena);
  }
}

Test(events, cells_and_remainders_add_up_to_each_chance) {
  const Sketch sketch = {3,
                         {{1, 2000000000, 3, 5, 0, {0, 33, 0}},
                          {700000001, 13, 1, 9, 0, {0, 0, 1}},
                          {0, 999983, 50000, 50000, 0, {7, 0, 0}}}};
  Arena arena = {0};
  const Events *const events = &tally_of(&sketch, 1, SUM_JOBS, &arena)->events;
  const size_t count = events->chain->families.count;
  double total = 0;
  for (size_t i = 0; i < count; i++) {
    const MoveFamily *const family = &events->chain->families.items[i];
    double cells = 0;
    for (uint32_t cell = 0; cell < events->owned_cells; cell++)
      cells += is_of(events->owners.items[events->owner_of_cell[cell]].move, family);
    const uint64_t remainder = events->remainders[i] - (i > 0 ? events->remainders[i - 1] : 0);
    cells += (CELL_COUNT - events->owned_cells) * (double)remainder /
             (double)events->remainders[count - 1];
    const double chance = family->chance * (double)family->count;
    cr_assert_leq(fabs(cells / CELL_COUNT - chance), 1e-14 * chance + 0x1p-62, "family %zu", i);
    total += chance;
  }
  cr_assert_float_eq(total, 1, 1e-14);
  arena_free(&arena);
}

Test(events, a_move_rarer_than_a_cell_comes_as_often_as_it_should) {
  const Sketch sketch = {2, {{1, 100000, 1, 5}, {49999, 50000, 1, 5}}};
  Arena arena = {0};
  const double seen =
      count_moves(&tally_of(&sketch, 3, SUM_JOBS, &arena)->events, 40000000, (Move){2, 0, 0});
  cr_assert_leq(fabs(seen - 200), 4 * sqrt(200), "%g arrivals", seen);
  arena_free(&arena);
}

Test(events, each_of_a_million_servers_is_as_likely) {
  const Sketch sketch = {1, {{1000000, 1, 1000000, 1000000}}};
  Arena arena = {0};
  const double seen =
      count_moves(&tally_of(&sketch, 4, SUM_JOBS, &arena)->events, 400000, (Move){0, 1, 100000});
  cr_assert_leq(fabs(seen - 20000), 4 * sqrt(20000), "%g services", seen);
  arena_free(&arena);
}

/* The definition of each sum, an event at a time. */
static void step_plainly(const Tally *tally, Path *path) {
  const Uniformized *const chain = tally->events.chain;
  const size_t count = chain->queue_count;
  Move moves[EVENT_BLOCK];
  events_draw(&tally->events, path->position++, 1, moves);
  const Move move = moves[0];
  const bool happens = move.from == count || path->jobs[move.from] >= move.least;
  if (happens && move.from < count) {
    path->jobs[move.from]--;
    path->sums[queue_tally(move.from, QUEUE_SERVED)] +=
        move.least <= chain->stations[move.from].servers;
  }
  if (happens && move.to < count) {
    if (path->jobs[move.to] < chain->stations[move.to].capacity)
      path->jobs[move.to]++;
    else
      path->sums[queue_tally(move.to, QUEUE_TURNED_AWAY)] += move.from < count;
  }
  const int64_t total = jobs_in_all(path->jobs, count);
  path->sums[TALLY_EVENTS]++;
  path->sums[TALLY_JOBS] += total;
  path->sums[TALLY_EMPTY] += total == 0;
  for (size_t queue = 0; queue <= count; queue++) {
    const int64_t jobs = queue < count ? path->jobs[queue] : total;
    path->sums[tally->laws.items[queue].law.first] += jobs;
    path->sums[tally->laws.items[queue].law.first + 1] += jobs * jobs;
    if (queue == count) break;
    const int64_t waiting = jobs - chain->stations[queue].servers;
    path->sums[queue_tally(queue, QUEUE_BUSY)] += waiting > 0 ? jobs - waiting : jobs;
    path->sums[queue_tally(queue, QUEUE_WAITING)] += waiting > 0 ? waiting : 0;
    path->sums[queue_tally(queue, QUEUE_EMPTY)] += jobs == 0;
    path->sums[queue_tally(queue, QUEUE_CROWDED)] += waiting > 0;
    path->sums[queue_tally(queue, QUEUE_FULL)] += jobs == chain->stations[queue].capacity;
  }
}

Test(events, a_walk_adds_up_what_single_steps_do) {
  Random random = {2};
  for (int trial = 0; trial < 60; trial++) {
    Arena arena = {0};
    const Sketch sketch = sketch_random(&random, 5, 8);
    const Tally *const tally = tally_of(&sketch, random_bits(&random), SUM_LAWS, &arena);
    const uint64_t position = random_bits(&random) >> 8;
    Path walked = path_new(tally, position, &arena), stepped = path_new(tally, position, &arena);
    for (int leg = 0; leg < 3; leg++) {
      const int steps = random_between(&random, 1, 900);
      path_walk(tally, &walked, NULL, steps);
      for (int step = 0; step < steps; step++) step_plainly(tally, &stepped);
      cr_assert(paths_agree(tally, &walked, &stepped), "trial %d", trial);
    }
    arena_free(&arena);
  }
}
