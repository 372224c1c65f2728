#include "solver/simulation/chain/timeline.h"
#include "solver/simulation/chain/walk.h"
#include "tests/solver/simulation/chain/fixture.h"

#include <criterion/criterion.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { PIECES = 7, STRETCHES = 2, RANKS = 3 };

static const Schedule PARALLEL[] = {SCHEDULE_SMALLEST, SCHEDULE_BALANCED, SCHEDULE_ADAPTIVE,
                                    SCHEDULE_ONE_BOUND, SCHEDULE_AUTO};

typedef struct {
  TraceSink sink;
  size_t queue_count;
  uint64_t rows, hash;
} Digest;

static void mix(uint64_t *hash, uint64_t value) {
  *hash = random_bits(&(Random){*hash ^ value});
}

static void digest_row(TraceSink *sink, uint64_t event, double time, const int64_t *jobs) {
  Digest *const digest = (Digest *)sink;
  digest->rows += event == digest->rows + 1;
  mix(&digest->hash, (uint64_t)(time * 0x1p40));
  for (size_t queue = 0; queue < digest->queue_count; queue++) mix(&digest->hash, jobs[queue]);
}

typedef struct {
  const Tally *tally;
  uint64_t events; /* of each stretch; PIECES or more */
  Schedule schedule;
  size_t intervals;
  int threads;
  bool traced;
  const Team *team;
} Trial;

typedef struct {
  uint64_t sums; /* a hash of them, and of the state after each stretch */
  Digest trace;
  Effort effort;
  uint64_t rounds;
} Result;

static Result run(Trial trial) {
  const size_t queue_count = trial.tally->events.chain->queue_count;
  Result result = {.trace = {{.row = digest_row}, queue_count}};
  const Sampling sampling = {.schedule = trial.schedule,
                             .intervals = trial.intervals,
                             .trace = trial.traced ? &result.trace.sink : NULL};
  Timeline timeline = timeline_new(trial.tally, &sampling, trial.threads, trial.team);
  for (int stretch = 0; stretch < STRETCHES; stretch++) {
    uint64_t ends[PIECES];
    for (size_t piece = 0; piece < PIECES; piece++)
      ends[piece] = timeline.position + trial.events * (piece + 1) / PIECES;
    const Pieces pieces = {PIECES, ends, MEMORY_NEW(uint64_t, PIECES * trial.tally->size)};
    timeline_advance(&timeline, &pieces);
    for (size_t place = 0; place < PIECES * trial.tally->size; place++)
      mix(&result.sums, pieces.sums[place]);
    for (size_t queue = 0; queue < queue_count; queue++) mix(&result.sums, timeline.state[queue]);
    free(pieces.sums);
  }
  result.effort = timeline.effort;
  result.rounds = timeline.timesheet.rounds;
  timeline_free(&timeline);
  return result;
}

static Result run_sequentially(Trial trial) {
  return run((Trial){trial.tally, trial.events, SCHEDULE_SEQUENTIAL, .traced = trial.traced});
}

static Result run_and_compare(Trial trial, Result expected) {
  const Result result = run(trial);
  cr_assert(result.sums == expected.sums && result.trace.hash == expected.trace.hash,
            "schedule %d, %zu intervals, %d threads, %llu events", trial.schedule, trial.intervals,
            trial.threads, (unsigned long long)trial.events);
  cr_assert_eq(result.trace.rows, trial.traced ? STRETCHES * trial.events : 0);
  return result;
}

Test(schedules, give_the_sequential_trajectory_on_random_networks) {
  Random random = {7};
  for (int network = 0; network < 40; network++) {
    Arena arena = {0};
    const Sketch sketch = sketch_random(&random, 6, network % 2 ? 8 : 60);
    Trial trial = {tally_of(&sketch, network, (Summed)(network % 3), &arena),
                   random_between(&random, PIECES, network % 4 ? 12000 : 60),
                   .traced = network % 5 < 2};
    const Result expected = run_sequentially(trial);
    for (size_t i = 0; i < 2 * COUNT_OF(PARALLEL); i++) {
      trial.schedule = PARALLEL[i / 2];
      trial.threads = random_between(&random, 1, 5);
      trial.intervals = random_between(&random, 0, i % 2 ? 6 : 70);
      run_and_compare(trial, expected);
    }
    arena_free(&arena);
  }
}

Test(schedules, take_more_intervals_than_a_board_holds_or_than_there_are_events) {
  Arena arena = {0};
  const Sketch sketch = sketch_tandem(2, 3);
  Trial trial = {tally_of(&sketch, 1, SUM_DETAILS, &arena), 2500, .threads = 1, .traced = true};
  const Result expected = run_sequentially(trial);
  for (size_t i = 0; i < 2 * COUNT_OF(PARALLEL); i++) {
    trial.schedule = PARALLEL[i / 2];
    trial.intervals = i % 2 ? 1100 : SIZE_MAX;
    run_and_compare(trial, expected);
  }
  arena_free(&arena);
}

Test(schedules, stay_right_and_bounded_when_the_bounds_never_meet) {
  Arena arena = {0};
  const Sketch sketch = sketch_tandem(3, INT64_C(1000000000000000000));
  Trial trial = {tally_of(&sketch, 1, SUM_DETAILS, &arena), 20000, .intervals = 12, .threads = 4,
                 .traced = true};
  const Result expected = run_sequentially(trial);
  for (size_t i = 0; i < COUNT_OF(PARALLEL); i++) {
    trial.schedule = PARALLEL[i];
    const Result result = run_and_compare(trial, expected);
    cr_assert_eq(result.effort.meetings, 0);
    cr_assert_gt(result.effort.events_run, STRETCHES * trial.events);
    cr_assert_leq(result.effort.events_run, STRETCHES * trial.events * (trial.threads + 1));
  }
  arena_free(&arena);
}

Test(schedules, need_two_rounds_and_little_more_work_when_the_bounds_meet_early) {
  Arena arena = {0};
  const Sketch sketch = sketch_tandem(3, 5);
  Trial trial = {tally_of(&sketch, 1, SUM_JOBS, &arena), 100000, .intervals = 4, .threads = 4};
  const Result expected = run_sequentially(trial);
  cr_assert_eq(expected.effort.events_run, STRETCHES * trial.events);
  for (size_t i = 0; i < COUNT_OF(PARALLEL); i++) {
    trial.schedule = PARALLEL[i];
    const Result result = run_and_compare(trial, expected);
    cr_assert_leq(result.rounds, (uint64_t)STRETCHES * 2);
    cr_assert_geq(result.effort.meetings, 4);
    cr_assert_leq(result.effort.events_run, STRETCHES * trial.events * 21 / 20);
  }
  arena_free(&arena);
}

Test(schedules, automatic_cuts_long_runs_whether_or_not_queues_are_finite) {
  Sketch endless = sketch_tandem(3, UNLIMITED);
  for (int i = 0; i < 3; i++) endless.queues[i].rate = 900;
  const Sketch sketches[] = {sketch_tandem(5, 100), endless};
  for (size_t i = 0; i < 2 * COUNT_OF(sketches); i++) {
    Arena arena = {0};
    Trial trial = {tally_of(&sketches[i / 2], 1, i % 2 ? SUM_LAWS : SUM_DETAILS, &arena),
                   i % 2 ? 1500001 : 4200001, .threads = 2};
    cr_assert_gt(run_and_compare(trial, run_sequentially(trial)).effort.meetings, 0);
    arena_free(&arena);
  }
}

Test(schedules, report_the_time_that_the_bounds_take_to_meet) {
  Arena arena = {0};
  const Sketch sketch = sketch_tandem(3, 20);
  const Trial trial = {tally_of(&sketch, 9, SUM_JOBS, &arena), 80000, SCHEDULE_SMALLEST, 4, 4};
  double total = 0;
  for (uint64_t begin = 20000; begin < STRETCHES * trial.events; begin += 20000) {
    if (begin == trial.events) continue;
    Path low = path_new(trial.tally, begin, &arena), high = path_new(trial.tally, begin, &arena);
    for (int i = 0; i < 3; i++) high.jobs[i] = 20;
    while (memcmp(low.jobs, high.jobs, 3 * sizeof *low.jobs) != 0)
      path_walk(trial.tally, &low, &high, 1);
    total += (double)(low.position - begin);
  }
  const Effort effort = run(trial).effort;
  cr_assert_eq(effort.meetings, 6);
  cr_assert_leq(fabs(effort.events_to_meet / total - 1), 1.0 / 64);
  arena_free(&arena);
}

/* Threads stand in for ranks, so that this runs without MPI. */
typedef struct {
  pthread_barrier_t barrier;
  const Text *posted[RANKS];
} Hub;

typedef struct {
  Team team;
  Hub *hub;
  Trial trial;
  Result result;
} Rank;

static void exchange(const Team *team, const Text *mine, Text *all) {
  Hub *const hub = ((const Rank *)team)->hub;
  hub->posted[team->rank] = mine;
  pthread_barrier_wait(&hub->barrier);
  for (int rank = 0; rank < RANKS; rank++)
    text_add_bytes(&all[rank], text_string(hub->posted[rank]), hub->posted[rank]->length);
  pthread_barrier_wait(&hub->barrier);
}

static void *run_rank(void *argument) {
  Rank *const rank = argument;
  rank->trial.team = &rank->team;
  rank->trial.threads = 1 + rank->team.rank % 2;
  rank->result = run(rank->trial);
  return NULL;
}

Test(schedules, give_every_rank_the_sequential_sums) {
  Arena arena = {0};
  Hub hub;
  pthread_barrier_init(&hub.barrier, NULL, RANKS);
  const Sketch sketch = sketch_tandem(4, 30);
  Trial trial = {tally_of(&sketch, 2, SUM_DETAILS, &arena), 150000};
  const Result expected = run_sequentially(trial);
  for (size_t i = 0; i < 2 * COUNT_OF(PARALLEL); i++) {
    trial.schedule = PARALLEL[i / 2];
    trial.intervals = i % 2 ? 0 : 37;
    Rank ranks[RANKS];
    pthread_t threads[RANKS];
    for (int rank = 0; rank < RANKS; rank++) {
      ranks[rank] = (Rank){{rank, RANKS, exchange}, &hub, trial};
      pthread_create(&threads[rank], NULL, run_rank, &ranks[rank]);
    }
    for (int rank = 0; rank < RANKS; rank++) pthread_join(threads[rank], NULL);
    for (int rank = 0; rank < RANKS; rank++)
      cr_assert_eq(ranks[rank].result.sums, expected.sums, "case %zu, rank %d", i, rank);
  }
  pthread_barrier_destroy(&hub.barrier);
  arena_free(&arena);
}
