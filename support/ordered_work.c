#include "support/ordered_work.h"

#include "support/bytes.h"
#include "support/clock.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

/* How far the workers may run ahead of a slow task. */
enum { WINDOW_TASKS = 4096, WINDOW_BYTES = 32 << 20 };
static const double ROUND_SECONDS = 0.25;

typedef struct {
  Text result;
  bool ready;
} Slot;

typedef struct {
  OrderedWork *work;
  pthread_mutex_t lock;
  pthread_cond_t moved;
  Slot *slots; /* task t waits in slot t % WINDOW_TASKS */
  size_t next_produced, next_consumed, waiting_bytes;
  bool consuming, stopped;
} Window;

static void run_in_turn(OrderedWork *work) {
  Text result = {0};
  for (size_t task = 0; task < work->count; task++) {
    text_truncate(&result, 0);
    work->produce(work, task, 0, &result);
    if (!work->consume(work, task, &result)) break;
  }
  text_free(&result);
}

/* Entered and left with the lock. The last buffer to be emptied becomes the worker's next. */
static void consume_ready(Window *window, Text *spare) {
  window->consuming = true;
  while (!window->stopped && window->slots[window->next_consumed % WINDOW_TASKS].ready) {
    const size_t task = window->next_consumed;
    const Text result = window->slots[task % WINDOW_TASKS].result;
    window->slots[task % WINDOW_TASKS] = (Slot){0};
    pthread_mutex_unlock(&window->lock);
    const bool go_on = window->work->consume(window->work, task, &result);
    text_free(spare);
    *spare = result;
    text_truncate(spare, 0);
    pthread_mutex_lock(&window->lock);
    window->stopped = !go_on;
    window->waiting_bytes -= result.capacity;
    window->next_consumed++;
    pthread_cond_broadcast(&window->moved);
  }
  window->consuming = false;
}

static void run_worker(Window *window, int worker) {
  Text result = {0};
  pthread_mutex_lock(&window->lock);
  while (!window->stopped && window->next_produced < window->work->count) {
    if (window->next_produced - window->next_consumed == WINDOW_TASKS ||
        window->waiting_bytes > WINDOW_BYTES) {
      pthread_cond_wait(&window->moved, &window->lock);
      continue;
    }
    const size_t task = window->next_produced++;
    pthread_mutex_unlock(&window->lock);
    window->work->produce(window->work, task, worker, &result);
    pthread_mutex_lock(&window->lock);
    window->slots[task % WINDOW_TASKS] = (Slot){result, true};
    window->waiting_bytes += result.capacity;
    result = (Text){0};
    if (!window->consuming) consume_ready(window, &result);
  }
  pthread_mutex_unlock(&window->lock);
  text_free(&result);
}

static void run_on_threads(OrderedWork *work) {
  if (work->count <= 1 || work->threads <= 1) {
    run_in_turn(work);
    return;
  }
  /* The lock is held for nanoseconds, so a waiter does better to spin than to sleep. */
  Window window = {.work = work,
                   .lock = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP,
                   .moved = PTHREAD_COND_INITIALIZER,
                   .slots = MEMORY_NEW(Slot, WINDOW_TASKS)};
#pragma omp parallel num_threads(work->count < (size_t)work->threads ? (int)work->count            \
                                                                     : work->threads)
  run_worker(&window, omp_get_thread_num());
  for (size_t task = window.next_consumed; task < window.next_produced; task++)
    text_free(&window.slots[task % WINDOW_TASKS].result);
  free(window.slots);
}

/* A team works in rounds. In each, the ranks take the tasks in turn and then swap results. */

typedef struct {
  OrderedWork local;
  OrderedWork *whole;
  size_t first; /* this rank's first task of the round */
  Text message; /* each result after its length, and then a Vote */
} Round;

typedef struct {
  size_t share; /* the tasks that this rank would like in the next round; 0 to stop */
  size_t threads;
} Vote;

static void produce_share(OrderedWork *local, size_t task, int worker, Text *result) {
  const Round *const round = (const Round *)local;
  const size_t stride = (size_t)round->whole->team->size;
  round->whole->produce(round->whole, round->first + task * stride, worker, result);
}

static bool collect_share(OrderedWork *local, size_t task, const Text *result) {
  (void)task;
  Text *const message = &((Round *)local)->message;
  BYTES_PUT(message, result->length);
  text_add_bytes(message, result->data, result->length);
  return true;
}

/* Does this rank's part of the tasks [first, end), and appends every rank's message. */
static void play_round(OrderedWork *work, size_t first, size_t end, bool stopped, Text *messages) {
  const size_t ranks = (size_t)work->team->size, mine = first + (size_t)work->team->rank;
  const size_t count = stopped || mine >= end ? 0 : (end - mine + ranks - 1) / ranks;
  Round round = {{count, work->threads, NULL, produce_share, collect_share}, work, mine, {0}};
  const double start = clock_seconds();
  run_on_threads(&round.local);
  const bool may_grow = clock_seconds() - start < ROUND_SECONDS && count < WINDOW_TASKS &&
                        round.message.length * ranks < WINDOW_BYTES;
  const Vote vote = {stopped ? 0 : 1 + (may_grow ? 2 * count : count / 2), (size_t)work->threads};
  BYTES_PUT(&round.message, vote);
  work->team->exchange(work->team, &round.message, messages);
  text_free(&round.message);
}

/* The least share asked for, but enough for every thread; 0 if any rank has stopped. */
static size_t count_votes(const Text *messages, size_t ranks) {
  size_t share = SIZE_MAX, threads = 1;
  for (size_t rank = 0; rank < ranks; rank++) {
    Vote vote;
    memcpy(&vote, messages[rank].data + messages[rank].length - sizeof vote, sizeof vote);
    if (vote.share < share) share = vote.share;
    if (vote.threads > threads) threads = vote.threads;
  }
  return share == 0 || share > threads ? share : threads;
}

static bool consume_round(OrderedWork *work, size_t first, size_t end, const Text *messages) {
  const size_t ranks = (size_t)work->team->size;
  ByteReader *const readers = MEMORY_NEW(ByteReader, ranks);
  for (size_t rank = 0; rank < ranks; rank++) readers[rank].next = messages[rank].data;
  Text result = {0};
  bool go_on = true;
  for (size_t task = first; go_on && task < end; task++) {
    ByteReader *const reader = &readers[(task - first) % ranks];
    size_t length;
    BYTES_GET(reader, length);
    text_truncate(&result, 0);
    text_add_bytes(&result, reader->next, length);
    reader->next += length;
    go_on = work->consume(work, task, &result);
  }
  text_free(&result);
  free(readers);
  return go_on;
}

static void run_on_team(OrderedWork *work) {
  const size_t ranks = (size_t)work->team->size;
  Text *const messages = MEMORY_NEW(Text, ranks);
  bool stopped = false;
  /* The first round has no tasks, only votes. A rank that stops says so in the next. */
  for (size_t first = 0, share = 0; first < work->count;) {
    const size_t end = work->count - first < share * ranks ? work->count : first + share * ranks;
    for (size_t rank = 0; rank < ranks; rank++) text_truncate(&messages[rank], 0);
    play_round(work, first, end, stopped, messages);
    share = count_votes(messages, ranks);
    if (share == 0) break;
    stopped = !consume_round(work, first, end, messages);
    first = end;
  }
  for (size_t rank = 0; rank < ranks; rank++) text_free(&messages[rank]);
  free(messages);
}

void ordered_work_run(OrderedWork *work) {
  if (work->team && work->team->size > 1)
    run_on_team(work);
  else
    run_on_threads(work);
}
