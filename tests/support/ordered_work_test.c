#include "support/bytes.h"
#include "support/ordered_work.h"

#include <criterion/criterion.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

typedef struct {
  OrderedWork work;
  size_t stop_after;   /* results, or 0 */
  bool first_is_slow;  /* it waits until the others stand still */
  bool waits_for_last; /* a task waits until the one two before it has been consumed */
  atomic_size_t produced, consumed, produced_during_first;
  atomic_bool faulty, in_parallel;
} Squares;

static void produce(OrderedWork *work, size_t task, int worker, Text *result) {
  Squares *const squares = (Squares *)work;
  if (result->length || worker < 0 || worker >= work->threads) squares->faulty = true;
  if (omp_get_level() > 0) squares->in_parallel = true;
  while (squares->waits_for_last && squares->consumed + 1 < task) usleep(100);
  while (squares->first_is_slow && task == 0) {
    squares->produced_during_first = squares->produced;
    usleep(20000);
    if (squares->produced && squares->produced == squares->produced_during_first) break;
  }
  const size_t square = task * task;
  if (task % 7) BYTES_PUT(result, square); /* the others are empty */
  squares->produced++;
}

static bool consume(OrderedWork *work, size_t task, const Text *result) {
  Squares *const squares = (Squares *)work;
  const size_t square = task * task;
  if (task != squares->consumed || result->length != (task % 7 ? sizeof square : 0) ||
      memcmp(text_string(result), &square, result->length) != 0)
    squares->faulty = true;
  return ++squares->consumed != squares->stop_after;
}

Test(ordered_work, results_come_in_order_on_any_number_of_threads) {
  for (int threads = 1; threads <= 8; threads *= 2)
    for (size_t count = 0; count < 50000; count = 30 * count + 1) {
      Squares squares = {{count, threads, NULL, produce, consume}};
      ordered_work_run(&squares.work);
      cr_assert(!squares.faulty && squares.consumed == count && squares.produced == count);
      cr_assert_eq(squares.in_parallel, threads > 1 && count > 1);
    }
}

Test(ordered_work, results_come_while_later_tasks_run) {
  Squares squares = {{50, 3, NULL, produce, consume}, .waits_for_last = true};
  ordered_work_run(&squares.work);
  cr_assert(!squares.faulty && squares.consumed == 50);
}

Test(ordered_work, a_slow_task_holds_the_others_within_a_window) {
  Squares squares = {{100000, 3, NULL, produce, consume}, .first_is_slow = true};
  ordered_work_run(&squares.work);
  cr_assert(!squares.faulty && squares.consumed == 100000);
  cr_assert(squares.produced_during_first > 0 && squares.produced_during_first < 5000);
}

Test(ordered_work, the_consumer_can_stop_it) {
  Squares squares = {{1000000, 4, NULL, produce, consume}, .stop_after = 10};
  ordered_work_run(&squares.work);
  cr_assert(!squares.faulty && squares.consumed == 10 && squares.produced < 5000);
}

enum { RANKS = 3 };

typedef struct {
  pthread_barrier_t barrier;
  const Text *posted[RANKS];
} Meeting;

/* A thread that plays a process. */
typedef struct {
  Team team;
  Meeting *meeting;
  Squares squares;
  pthread_t thread;
} Rank;

static void exchange(const Team *team, const Text *mine, Text *all) {
  Meeting *const meeting = ((const Rank *)team)->meeting;
  meeting->posted[team->rank] = mine;
  pthread_barrier_wait(&meeting->barrier);
  for (int i = 0; i < RANKS; i++)
    text_add_bytes(&all[i], meeting->posted[i]->data, meeting->posted[i]->length);
  pthread_barrier_wait(&meeting->barrier);
}

static void *play(void *rank) {
  ordered_work_run(&((Rank *)rank)->squares.work);
  return NULL;
}

static void run_team(Rank *ranks, size_t count, size_t leader_stops_after) {
  Meeting meeting;
  pthread_barrier_init(&meeting.barrier, NULL, RANKS);
  for (int i = 0; i < RANKS; i++) {
    ranks[i] =
        (Rank){{i, RANKS, exchange},
               &meeting,
               {{count, 1 + i, &ranks[i].team, produce, consume}, i ? 0 : leader_stops_after}};
    pthread_create(&ranks[i].thread, NULL, play, &ranks[i]);
  }
  for (int i = 0; i < RANKS; i++) pthread_join(ranks[i].thread, NULL);
}

Test(ordered_work, a_team_shares_the_tasks_and_all_get_every_result) {
  for (size_t count = 0; count < 20000; count = 10 * count + 1) {
    Rank ranks[RANKS];
    run_team(ranks, count, 0);
    for (size_t i = 0; i < RANKS; i++) {
      cr_assert(!ranks[i].squares.faulty && ranks[i].squares.consumed == count);
      cr_assert_eq(ranks[i].squares.produced, (count + RANKS - 1 - i) / RANKS);
    }
  }
}

Test(ordered_work, one_rank_can_stop_a_team) {
  Rank ranks[RANKS];
  run_team(ranks, 1000000, 20);
  cr_assert_eq(ranks[0].squares.consumed, 20);
  cr_assert_lt(ranks[1].squares.produced, 100);
}
