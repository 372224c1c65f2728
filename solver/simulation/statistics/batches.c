#include "solver/simulation/statistics/batches.h"

#include "support/bytes.h"
#include "support/clock.h"

#include <stdlib.h>

enum { MOST_BATCHES = 128, LEAST_BATCHES = 32, LEAST_BATCH_EVENTS = 64 };

size_t batches_capacity(size_t trajectories) {
  return trajectories == 1 ? MOST_BATCHES : trajectories < 4 ? MOST_BATCHES / 2 : LEAST_BATCHES;
}

static double *row_of(Batches *batches, size_t trajectory, size_t batch) {
  return batches->sums + (trajectory * batches->capacity + batch) * batches->simulation->sum_count;
}

/* Of one trajectory; 0 if the run has no set length. */
static uint64_t final_position(const Batches *batches) {
  return batches->problem->sampling.events / batches->simulation->trajectories;
}

static uint64_t longest_stretch(const Batches *batches) {
  const uint64_t share = batches->simulation->longest_stretch / batches->simulation->trajectories;
  const uint64_t least = (uint64_t)2 * MOST_BATCHES;
  return share > least ? share : least;
}

/* Small enough that the first stretch fills some batches, whatever the deadline. */
static uint64_t first_span(const Batches *batches) {
  uint64_t span = final_position(batches);
  if (span == 0) {
    const uint64_t least = batches->capacity * LEAST_BATCH_EVENTS;
    const uint64_t wanted = 2 * batches->simulation->least_events;
    span = wanted > least ? wanted : least;
  }
  while (span > longest_stretch(batches)) span /= 2;
  return span;
}

/* A run of set length halves it to get each earlier span, so that the last comes out exact. */
static uint64_t next_span(const Batches *batches) {
  uint64_t span = final_position(batches);
  if (span == 0) return 2 * batches->span;
  while (span / 2 > batches->span) span /= 2;
  return span;
}

Batches batches_start(const Problem *problem, const Simulation *simulation) {
  Batches batches = {.problem = problem,
                     .simulation = simulation,
                     .trajectories = MEMORY_NEW(Trajectory *, simulation->trajectories),
                     .capacity = batches_capacity(simulation->trajectories)};
  batches.span = first_span(&batches);
  if (batches.span < batches.capacity) batches.capacity = batches.span;
  batches.sums =
      MEMORY_NEW(double, simulation->trajectories *batches.capacity * simulation->sum_count);
  return batches;
}

void batches_finish(Batches *batches, FactList *facts, Arena *arena) {
  for (size_t t = 0; t < batches->simulation->trajectories; t++)
    if (batches->trajectories[t])
      batches->trajectories[t]->finish(batches->trajectories[t], facts, arena);
  free(batches->trajectories);
  free(batches->sums);
}

/* Where the first `count` batches end. */
static uint64_t boundary(const Batches *batches, size_t count) {
  return batches->span / batches->capacity * count +
         batches->span % batches->capacity * count / batches->capacity;
}

static void merge_neighbours(Batches *batches) {
  const size_t width = batches->simulation->sum_count, half = batches->capacity / 2;
  for (size_t t = 0; t < batches->simulation->trajectories; t++) {
    for (size_t b = 0; b < half; b++) {
      double *const merged = row_of(batches, t, b);
      const double *const pair = row_of(batches, t, 2 * b);
#pragma omp simd
      for (size_t i = 0; i < width; i++) merged[i] = pair[i] + pair[width + i];
    }
    memset(row_of(batches, t, half), 0, half * width * sizeof(double));
  }
  batches->count = half;
  batches->span = next_span(batches);
}

/* The next stretch, the same for every trajectory. It ends at a batch's end where it can. */
typedef struct {
  uint64_t events[MOST_BATCHES];
  size_t count, finished;
  uint64_t end;
} Pieces;

static Pieces next_pieces(const Batches *batches, uint64_t position) {
  const uint64_t limit = batches->position + longest_stretch(batches);
  Pieces pieces = {.end = batches->position};
  do {
    const uint64_t batch_end = boundary(batches, batches->count + pieces.count + 1);
    if (batch_end > limit && pieces.count > 0) break;
    const uint64_t end = batch_end > limit ? limit : batch_end;
    pieces.events[pieces.count++] = end - pieces.end;
    pieces.finished += end == batch_end;
    pieces.end = end;
  } while (pieces.end < position && pieces.end < limit &&
           batches->count + pieces.count < batches->capacity);
  return pieces;
}

/* The events that do not divide evenly go, one each, to the first trajectories. */
static uint64_t spare_events(const Batches *batches, const Pieces *pieces) {
  if (pieces->end != final_position(batches)) return 0;
  return batches->problem->sampling.events % batches->simulation->trajectories;
}

static bool advance_one(Batches *batches, size_t index, Pieces pieces) {
  const Simulation *const simulation = batches->simulation;
  if (!batches->trajectories[index])
    batches->trajectories[index] = simulation->start(simulation, index);
  Trajectory *const trajectory = batches->trajectories[index];
  pieces.events[pieces.count - 1] += index < spare_events(batches, &pieces);

  double *const row = row_of(batches, index, batches->count);
  double *const so_far = MEMORY_NEW(double, simulation->sum_count);
  memcpy(so_far, row, simulation->sum_count * sizeof *row);
  memset(row, 0, simulation->sum_count * sizeof *row);
  const bool fits = trajectory->advance(trajectory, &(Stretch){pieces.count, pieces.events, row});
  for (size_t i = 0; i < simulation->sum_count; i++) row[i] += so_far[i];
  free(so_far);
  return fits;
}

/* A jump may not leave a parallel region, so each trajectory has a guard of its own. */
static bool advance_guarded(Batches *batches, size_t index, const Pieces *pieces) {
  jmp_buf guard;
  jmp_buf *const outer = memory_guard(&guard);
  volatile bool fits = false;
  if (!setjmp(guard)) fits = advance_one(batches, index, *pieces);
  memory_guard(outer);
  return fits;
}

static int useful_threads(const Batches *batches) {
  const int count = (int)batches->simulation->trajectories;
  return batches->problem->threads < count ? batches->problem->threads : count;
}

static bool advance_own(Batches *batches, const Pieces *pieces) {
  const size_t count = batches->simulation->trajectories;
  if (count == 1) return advance_one(batches, 0, *pieces);
  const Team *const team = batches->problem->team;
  const size_t rank = team ? (size_t)team->rank : 0, ranks = team ? (size_t)team->size : 1;
  bool fits = true;
#pragma omp parallel for num_threads(useful_threads(batches)) schedule(dynamic) reduction(&& : fits)
  for (size_t t = rank; t < count; t += ranks) fits = advance_guarded(batches, t, pieces) && fits;
  return fits;
}

/* Hands round the batches just finished, and returns the worst progress of any rank. */
static Progress agree(Batches *batches, size_t finished, Progress progress) {
  const Team *const team = batches->problem->team;
  if (!team) return progress;
  const size_t ranks = (size_t)team->size;
  const size_t shared =
      batches->simulation->trajectories > 1 ? batches->simulation->trajectories : 0;
  const size_t bytes = finished * batches->simulation->sum_count * sizeof(double);
  Text mine = {0};
  BYTES_PUT(&mine, progress);
  for (size_t t = (size_t)team->rank; t < shared; t += ranks)
    text_add_bytes(&mine, row_of(batches, t, batches->count), bytes);
  Text *const all = MEMORY_NEW(Text, ranks);
  team->exchange(team, &mine, all);
  for (size_t rank = 0; rank < ranks; rank++) {
    ByteReader reader = {all[rank].data};
    Progress theirs;
    BYTES_GET(&reader, theirs);
    if (theirs > progress) progress = theirs;
    for (size_t t = rank; t < shared; t += ranks)
      bytes_get(&reader, row_of(batches, t, batches->count), bytes);
    text_free(&all[rank]);
  }
  free(all);
  text_free(&mine);
  return progress;
}

Progress batches_extend(Batches *batches, uint64_t position) {
  const uint64_t final = final_position(batches);
  if (final > 0 && position > final) position = final;
  Progress progress = PROGRESS_MADE;
  while (progress == PROGRESS_MADE &&
         (batches->position < position || batches->position > boundary(batches, batches->count))) {
    if (batches->count == batches->capacity) merge_neighbours(batches);
    const Pieces pieces = next_pieces(batches, position);
    if (!advance_own(batches, &pieces))
      progress = PROGRESS_OUT_OF_MEMORY;
    else if (pieces.end != final && clock_seconds() >= batches->problem->sampling.deadline)
      progress = PROGRESS_OUT_OF_TIME;
    progress = agree(batches, pieces.finished, progress);
    batches->count += pieces.finished;
    batches->position = pieces.end;
    batches->events =
        pieces.end * batches->simulation->trajectories + spare_events(batches, &pieces);
  }
  return progress;
}
