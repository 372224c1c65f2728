#include "solver/simulation/chain/task.h"

#include "solver/simulation/chain/lanes.h"
#include "solver/simulation/chain/walk.h"

#include <stdlib.h>

enum {
  CHECKS_PER_DOUBLING = 32,
  LEAST_STEPS = 16,
  LEAST_LANE_STEPS = 256,
  LEAST_STEPS_TO_TRADE = 32 * LANES_MOST_STEPS
};

/* A task under way, with states and rows of sums that no other thread's lie near. */
typedef struct {
  Task *task;
  Path paths[2];
  uint64_t *rows[2];
  size_t piece; /* the one that the rows belong to */
  bool apart;
} Runner;

typedef struct {
  const Tally *tally;
  const Pieces *pieces;
  size_t state_bytes, least_paths;
  Runner runners[LANES];
  size_t count;
} Group;

static void enter_sums(const Group *group, Runner *runner) {
  for (size_t place = 0; place < group->tally->size; place++) {
    const uint64_t change = runner->rows[0][place] - runner->rows[1][place];
    runner->rows[0][place] = runner->rows[1][place] = 0;
    if (change == 0) continue;
    uint64_t *const row = group->pieces->sums + runner->piece * group->tally->size;
    __atomic_fetch_add(&row[place], change, __ATOMIC_RELAXED);
  }
}

static void find_piece(const Group *group, Runner *runner) {
  const Pieces *const pieces = group->pieces;
  while (runner->piece + 1 < pieces->count &&
         pieces->ends[runner->piece] <= runner->paths[0].position)
    runner->piece++;
}

static void start(Group *group, Task *task) {
  Runner *const runner = &group->runners[group->count++];
  *runner = (Runner){task, .apart = task->kind != TASK_PATH};
  for (size_t side = 0; side < 2; side++) {
    runner->rows[side] = MEMORY_NEW(uint64_t, group->tally->size);
    const bool summed = task->kind == TASK_CORRECTION || (task->kind == TASK_PATH && side == 0);
    runner->paths[side] =
        (Path){task->begin, memory_new(1, group->state_bytes), summed ? runner->rows[side] : NULL};
    memcpy(runner->paths[side].jobs, task->states[side], group->state_bytes);
  }
  task->meeting = (Meeting){false, task->begin, task->begin};
  find_piece(group, runner);
}

static void finish(const Group *group, Runner *runner) {
  for (size_t side = 0; side < 2; side++)
    memcpy(runner->task->states[side], runner->paths[runner->apart ? side : 0].jobs,
           group->state_bytes);
  for (size_t side = 0; side < 2; side++) {
    free(runner->paths[side].jobs);
    free(runner->rows[side]);
  }
}

static uint64_t least_of(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

/* Comparing two states costs as much as a step for each queue. */
static uint64_t free_steps(const Group *group, const Runner *runner, uint64_t least_gap) {
  const uint64_t position = runner->paths[0].position;
  uint64_t steps = runner->task->end - position;
  if (runner->paths[0].sums) steps = least_of(steps, group->pieces->ends[runner->piece] - position);
  if (!runner->apart) return steps;
  const uint64_t gap = (position - runner->task->begin) / CHECKS_PER_DOUBLING;
  return least_of(steps, gap > least_gap ? gap : least_gap);
}

static void advance(Group *group) {
  Path *paths[2 * LANES];
  size_t count = 0;
  for (Runner *runner = group->runners; runner < group->runners + group->count; runner++) {
    paths[count++] = &runner->paths[0];
    if (runner->apart) paths[count++] = &runner->paths[1];
  }
  const bool in_lanes = count >= group->least_paths && lanes_can_take(group->tally, paths, count);
  const uint64_t least_gap =
      in_lanes ? LEAST_LANE_STEPS : LEAST_STEPS + group->tally->events.chain->queue_count;
  uint64_t steps = in_lanes ? LANES_MOST_STEPS : UINT64_MAX;
  for (size_t index = 0; index < group->count; index++)
    steps = least_of(steps, free_steps(group, &group->runners[index], least_gap));

  for (size_t first = 0; in_lanes && first < count; first += LANES)
    lanes_walk(group->tally, paths + first, least_of(count - first, LANES), steps);
  for (size_t index = 0; !in_lanes && index < group->count; index++) {
    Runner *const runner = &group->runners[index];
    path_walk(group->tally, &runner->paths[0], runner->apart ? &runner->paths[1] : NULL, steps);
  }
}

/* Returns whether the task is done. */
static bool review(const Group *group, Runner *runner) {
  Task *const task = runner->task;
  const uint64_t position = runner->paths[0].position;
  if (runner->apart) {
    runner->apart = memcmp(runner->paths[0].jobs, runner->paths[1].jobs, group->state_bytes) != 0;
    task->meeting = (Meeting){!runner->apart, task->meeting.together, position};
    if (!runner->apart && task->kind == TASK_BOUNDS) runner->paths[0].sums = runner->rows[0];
  }
  const bool done = position == task->end || (task->meeting.met && task->kind != TASK_BOUNDS);
  if (task->kind != TASK_PROBE && (done || position >= group->pieces->ends[runner->piece])) {
    enter_sums(group, runner);
    find_piece(group, runner);
  }
  return done;
}

static bool is_half_done(const Group *group) {
  const Runner *const runner = group->runners;
  return group->count > 0 && runner->paths[0].position - runner->task->begin >=
                                 runner->task->end - runner->paths[0].position;
}

/* `trade` may be NULL. */
static void run_group(Group *group, Trade *trade) {
  if (trade) trade_join(trade);
  while (group->count > 0) {
    advance(group);
    for (size_t index = group->count; index-- > 0;) {
      if (!review(group, &group->runners[index])) continue;
      finish(group, &group->runners[index]);
      group->runners[index] = group->runners[--group->count];
    }
    if (trade) trade_visit(trade, group, sizeof *group, is_half_done(group), group->count == 0);
  }
}

void tasks_run(const Tally *tally, const Pieces *pieces, Task *const *tasks, size_t count,
               Trade *trade) {
  Group group = {tally, pieces, state_bytes(tally->events.chain),
                 lanes_least_paths(tally) * lanes_slowdown()};
  const size_t width = group.least_paths <= LANES ? LANES : 1;
  for (size_t next = 0; next < count;) {
    while (next < count && group.count < width) start(&group, tasks[next++]);
    const bool worth_trading = width > 1 && count <= width && count >= group.least_paths &&
                               tasks[0]->kind == TASK_PATH &&
                               tasks[0]->end - tasks[0]->begin >= LEAST_STEPS_TO_TRADE;
    run_group(&group, worth_trading ? trade : NULL);
  }
}
