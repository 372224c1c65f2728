#include "solver/simulation/chain/crew.h"

#include "support/bytes.h"
#include "support/clock.h"

#include <math.h>
#include <stdlib.h>

/* A round of fewer takes no longer than waking the threads for it. */
enum { FEWEST_EVENTS_FOR_THREADS = 1 << 13 };

/* Frees what it sends. The result is for `discard`. */
static Text *exchange(const Team *team, Text *mine, uint64_t *bytes_sent) {
  Text *const all = MEMORY_NEW(Text, (size_t)team->size);
  team->exchange(team, mine, all);
  text_free(mine);
  for (int rank = 0; rank < team->size; rank++) *bytes_sent += all[rank].length;
  return all;
}

static void discard(const Team *team, Text *all) {
  for (int rank = 0; rank < team->size; rank++) text_free(&all[rank]);
  free(all);
}

Crew crew_new(int threads, const Team *team) {
  Crew crew = {.count = threads > 1 ? (size_t)threads : 1};
  if (!team || team->size == 1) return (Crew){.threads = crew.count, .count = crew.count};
  crew.team = team;
  Text mine = {0};
  BYTES_PUT(&mine, crew.count);
  Text *const all = exchange(team, &mine, &(uint64_t){0});
  for (int rank = 0; rank < team->size; rank++) {
    size_t count;
    BYTES_GET(&(ByteReader){all[rank].data}, count);
    if (rank == team->rank) crew.first = crew.threads;
    crew.threads += count;
  }
  discard(team, all);
  return crew;
}

/* Returns the seconds that it took. */
static double run_thread(const Crew *crew, const Tally *tally, const Pieces *pieces,
                         const AssignmentList *round, size_t thread, Trade *trade) {
  const double start = clock_seconds();
  Task **const tasks = MEMORY_NEW(Task *, round->count);
  size_t count = 0;
  for (size_t index = 0; index < round->count; index++)
    if (round->items[index].worker % crew->threads == thread)
      tasks[count++] = &round->items[index].interval->task;
  tasks_run(tally, pieces, tasks, count, trade);
  free(tasks);
  return clock_seconds() - start;
}

static bool is_local(const Crew *crew, const Assignment *assignment) {
  return assignment->worker % crew->threads - crew->first < crew->count;
}

/* A rank sends its threads' seconds, then the results of its tasks, each after its number. */
static void share_results(const Crew *crew, size_t state_size, const AssignmentList *round,
                          double *seconds, Timesheet *timesheet) {
  Text mine = {0};
  BYTES_PUT(&mine, crew->count);
  text_add_bytes(&mine, seconds + crew->first, crew->count * sizeof *seconds);
  for (size_t index = 0; index < round->count; index++) {
    const Task *const task = &round->items[index].interval->task;
    if (!is_local(crew, &round->items[index])) continue;
    BYTES_PUT(&mine, index);
    BYTES_PUT(&mine, task->meeting);
    for (size_t side = 0; side < 2; side++) text_add_bytes(&mine, task->states[side], state_size);
  }
  Text *const all = exchange(crew->team, &mine, &timesheet->bytes_sent);
  for (int rank = 0; rank < crew->team->size; rank++) {
    ByteReader reader = {all[rank].data};
    size_t count;
    BYTES_GET(&reader, count);
    bytes_get(&reader, seconds, count * sizeof *seconds);
    seconds += count;
    while (reader.next < all[rank].data + all[rank].length) {
      size_t index;
      BYTES_GET(&reader, index);
      Task *const task = &round->items[index].interval->task;
      BYTES_GET(&reader, task->meeting);
      for (size_t side = 0; side < 2; side++) bytes_get(&reader, task->states[side], state_size);
    }
  }
  discard(crew->team, all);
}

/* A thread waits for the slowest; the rest of the round goes to passing the results around. */
static void record(const Crew *crew, const double *seconds, double elapsed, Timesheet *timesheet) {
  double slowest = 0, total = 0;
  for (size_t thread = 0; thread < crew->threads; thread++) {
    slowest = fmax(slowest, seconds[thread]);
    total += seconds[thread];
  }
  timesheet->rounds++;
  timesheet->computing += total;
  timesheet->waiting += slowest * (double)crew->threads - total;
  timesheet->communicating += fmax(elapsed - slowest, 0) * (double)crew->threads;
}

static bool is_worth_threads(const AssignmentList *round) {
  uint64_t events = 0;
  for (size_t index = 0; index < round->count; index++)
    events += round->items[index].interval->task.end - round->items[index].interval->task.begin;
  return round->count > 1 && events >= FEWEST_EVENTS_FOR_THREADS;
}

void crew_run(const Crew *crew, const Tally *tally, const Pieces *pieces,
              const AssignmentList *round, Timesheet *timesheet) {
  const double start = clock_seconds();
  double *const seconds = MEMORY_NEW(double, crew->threads);
  Trade *const trades = MEMORY_NEW(Trade, (crew->count + 1) / 2);
#pragma omp parallel for num_threads((int)crew->count) if (crew->count > 1 &&                      \
                                                           is_worth_threads(round))
  for (size_t thread = crew->first; thread < crew->first + crew->count; thread++)
    seconds[thread] =
        run_thread(crew, tally, pieces, round, thread, &trades[(thread - crew->first) / 2]);
  free(trades);
  if (crew->team) share_results(crew, state_bytes(tally->events.chain), round, seconds, timesheet);
  record(crew, seconds, clock_seconds() - start, timesheet);
  free(seconds);
}

/* A rank sends only the rows that it has touched, each after its number. */
void crew_share_sums(const Crew *crew, const Tally *tally, const Pieces *pieces,
                     Timesheet *timesheet) {
  if (!crew->team) return;
  const double start = clock_seconds();
  Text mine = {0};
  for (size_t piece = 0; piece < pieces->count; piece++) {
    const uint64_t *const row = pieces->sums + piece * tally->size;
    uint64_t any = 0;
    for (size_t place = 0; place < tally->size; place++) any |= row[place];
    if (any == 0) continue;
    BYTES_PUT(&mine, piece);
    text_add_bytes(&mine, row, tally->size * sizeof *row);
  }
  Text *const all = exchange(crew->team, &mine, &timesheet->bytes_sent);
  for (int rank = 0; rank < crew->team->size; rank++) {
    ByteReader reader = {text_string(&all[rank])};
    const char *const end = reader.next + all[rank].length;
    while (rank != crew->team->rank && reader.next < end) {
      size_t piece;
      BYTES_GET(&reader, piece);
      for (size_t place = 0; place < tally->size; place++) {
        uint64_t sum;
        BYTES_GET(&reader, sum);
        pieces->sums[piece * tally->size + place] += sum;
      }
    }
  }
  discard(crew->team, all);
  timesheet->communicating += (clock_seconds() - start) * (double)crew->threads;
}
