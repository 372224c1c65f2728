/* The multiprocessor model against a real program, after Kurasugi and others. Workers alternate
 * exponential amounts of work outside and inside a first-come lock, on 1..n processors.
 * Usage: bench_multiprocessor [SECONDS FOR EACH RUN]. The last spec is left in PROGRAM.qm. */
#include "runtime/spec.h"
#include "support/clock.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_WORKERS = 16, PARALLEL_ROUNDS = 400000 };

typedef struct {
  int workers;
  double ratio; /* of the critical section's work to the parallel section's */
} Case;

/* The paper's four cases, then three in which even two processors are held back. */
static const Case CASES[] = {{16, 0.1}, {16, 0.2}, {16, 0.4}, {16, 0.6}, {2, 0.2}, {2, 1}, {4, 2}};

/* Keeps every processor busy, and so shows how much of them this program can get. */
static const Case UNHINDERED = {MOST_WORKERS, 0.001};

/* A ticket lock whose waiters sleep, each woken by the one before. */
typedef struct {
  atomic_uint next_ticket;
  sem_t turns[MOST_WORKERS];
  atomic_bool stop;
  double ratio;
} Shared;

typedef struct {
  Shared *shared;
  pthread_t thread;
  uint64_t state;
  double parallel_seconds, parallel_rounds, critical_seconds, critical_rounds;
} Worker;

static uint64_t scramble(uint64_t x) {
  x ^= x << 13;
  x ^= x >> 7;
  return x ^ x << 17;
}

static double thread_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void work(Worker *worker, double mean_rounds, double *seconds, double *rounds) {
  const double start = thread_seconds();
  uint64_t state = scramble(worker->state);
  const long count = lround(-mean_rounds * log((double)((state >> 11) + 1) * 0x1p-53));
  for (long i = 0; i < count; i++) state = scramble(state);
  worker->state = state;
  if (atomic_load(&worker->shared->stop)) return;
  *seconds += thread_seconds() - start;
  *rounds += (double)count;
}

static void *run_worker(void *argument) {
  Worker *const worker = argument;
  Shared *const shared = worker->shared;
  while (!atomic_load(&shared->stop)) {
    work(worker, PARALLEL_ROUNDS, &worker->parallel_seconds, &worker->parallel_rounds);
    const unsigned ticket = atomic_fetch_add(&shared->next_ticket, 1);
    while (sem_wait(&shared->turns[ticket % MOST_WORKERS]) != 0) continue;
    work(worker, shared->ratio * PARALLEL_ROUNDS, &worker->critical_seconds,
         &worker->critical_rounds);
    sem_post(&shared->turns[(ticket + 1) % MOST_WORKERS]);
  }
  return NULL;
}

static void fail(const char *what) {
  fprintf(stderr, "could not %s\n", what);
  exit(EXIT_FAILURE);
}

/* The first few of the processors that this program may use. */
static cpu_set_t first_processors(int count) {
  cpu_set_t set;
  if (sched_getaffinity(0, sizeof set, &set) != 0) fail("list the processors");
  for (int processor = 0; processor < CPU_SETSIZE; processor++)
    if (CPU_ISSET(processor, &set) && count-- <= 0) CPU_CLR(processor, &set);
  return set;
}

typedef struct {
  double throughput, parallel, critical;
  double busy; /* the mean number of processors that the workers had */
} Measure;

static Measure measure(Case test, int processors, double seconds) {
  Shared shared = {.ratio = test.ratio};
  for (int i = 0; i < MOST_WORKERS; i++) sem_init(&shared.turns[i], 0, i == 0);
  const cpu_set_t set = first_processors(processors);
  pthread_attr_t pinned;
  pthread_attr_init(&pinned);
  pthread_attr_setaffinity_np(&pinned, sizeof set, &set);
  Worker workers[MOST_WORKERS];
  const double start = clock_seconds();
  for (int i = 0; i < test.workers; i++) {
    workers[i] = (Worker){&shared, .state = UINT64_C(0x9e3779b97f4a7c15) * (uint64_t)(i + 1)};
    if (pthread_create(&workers[i].thread, &pinned, run_worker, &workers[i]))
      fail("start a worker");
  }
  nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
  atomic_store(&shared.stop, true);
  const double elapsed = clock_seconds() - start;
  double rounds = 0, used = 0;
  for (int i = 0; i < test.workers; i++) {
    pthread_join(workers[i].thread, NULL);
    rounds += workers[i].parallel_rounds + workers[i].critical_rounds;
    used += workers[i].parallel_seconds + workers[i].critical_seconds;
  }
  pthread_attr_destroy(&pinned);
  for (int i = 0; i < MOST_WORKERS; i++) sem_destroy(&shared.turns[i]);
  /* Work done is steadier than a count of cycles, whose lengths are random. */
  return (Measure){
      rounds / (PARALLEL_ROUNDS * (1 + test.ratio)) / elapsed,
      PARALLEL_ROUNDS * workers[0].parallel_seconds / workers[0].parallel_rounds,
      test.ratio * PARALLEL_ROUNDS * workers[0].critical_seconds / workers[0].critical_rounds,
      used / elapsed,
  };
}

static void write_spec(const char *path, Case test, int processors, Measure alone) {
  FILE *const file = fopen(path, "w");
  if (!file) fail("write the spec");
  fprintf(file,
          "param n = 1\n"
          "multiprocessor box { processors = n; processes = %d; parallel = %.1f us; critical = "
          "%.1f us }\n"
          "sweep n = 1 .. %d\n"
          "report box.speedup\n",
          test.workers, 1e6 * alone.parallel, 1e6 * alone.critical, processors);
  if (fclose(file) != 0) fail("write the spec");
}

typedef struct {
  PointSink sink;
  double speedups[MOST_WORKERS];
} Predictions;

static bool take_speedup(PointSink *sink, const Point *point) {
  if (point->values.count == 0) return false;
  ((Predictions *)sink)->speedups[point->index] = real_to_double(point->values.items[0].number);
  return true;
}

static Predictions predict(const char *path) {
  Spec *const spec = spec_open(&(SpecRequest){.path = path, .defaults = options_default()});
  Predictions predictions = {{take_speedup}};
  if (spec_diagnostics(spec)->outcome != OUTCOME_OK ||
      spec_run(spec, &(RunSettings){.threads = 1}, &predictions.sink) != OUTCOME_OK)
    fail("solve the spec");
  spec_close(spec);
  return predictions;
}

int main(int count, char **arguments) {
  const double seconds = count > 1 ? strtod(arguments[1], NULL) : 1;
  if (!(seconds >= 0.1 && seconds <= 3600)) fail("use that time: give 0.1 to 3600 seconds");
  real_prepare_thread();
  Arena arena = {0};
  const char *const path = arena_printf(&arena, "%s.qm", arguments[0]);
  const cpu_set_t usable = first_processors(MOST_WORKERS / 2);
  const int processors = CPU_COUNT(&usable);
  double least_share = 1;
  puts("workers  parallel (ms)  critical (ms)  processors   busy  measured  predicted   error");
  for (const Case *test = CASES; test < CASES + COUNT_OF(CASES); test++) {
    const Measure alone = measure((Case){1, test->ratio}, 1, seconds / 2);
    write_spec(path, *test, processors, alone);
    const Predictions predictions = predict(path);
    const Measure base = measure(*test, 1, seconds);
    least_share = fmin(least_share, measure(UNHINDERED, processors, seconds / 8).busy / processors);
    for (int n = processors > 1 ? 2 : 1; n <= processors; n++) {
      const Measure run = measure(*test, n, seconds);
      const double speedup = run.throughput / base.throughput;
      const double predicted = predictions.speedups[n - 1];
      printf("%7d %14.3f %14.3f %11d %6.2f %9.3f %10.3f %+6.1f%%\n", test->workers,
             1e3 * alone.parallel, 1e3 * alone.critical, n, run.busy, speedup, predicted,
             100 * (predicted / speedup - 1));
    }
  }
  if (least_share < 0.85)
    printf("Other programs took up to %.0f%% of the processors, which distorts these figures.\n",
           100 * (1 - least_share));
  arena_free(&arena);
  return EXIT_SUCCESS;
}
