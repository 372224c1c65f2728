#include "solver/simulation/chain/board.h"

#include "solver/simulation/chain/draws.h"

enum {
  SHORTEST_ALIGNED = 8 * CELLS_PER_COUNTER,
  SHORTEST_RECUT = 64,
  /* Of one interval under one-bound, before its start is known to be true. So where paths never
   * meet, the work stays within a few times the sequential. */
  MOST_GUESSED_RUNS = 3,
};

static bool has_equal_states(const Board *board, const Interval *interval) {
  return memcmp(interval->states[0], interval->states[1], state_bytes(board->chain)) == 0;
}

/* Intervals that start alike within a counter of the generator can share a vector. */
uint64_t cut_offset(uint64_t length, size_t parts, size_t index) {
  const uint64_t offset = length / parts * index + length % parts * index / parts;
  if (index == parts || length / parts < SHORTEST_ALIGNED) return offset;
  return offset - offset % CELLS_PER_COUNTER;
}

/* With no `state`, the bounds are "all empty" and "all full". */
static Interval *add_interval(Board *board, uint64_t begin, uint64_t end, const int64_t *state) {
  Interval interval = {begin, end, end, .stale = true};
  for (size_t side = 0; side < 2; side++) {
    interval.states[side] = arena_new(&board->arena, 1, state_bytes(board->chain));
    interval.task.states[side] = arena_new(&board->arena, 1, state_bytes(board->chain));
    if (state) memcpy(interval.states[side], state, state_bytes(board->chain));
  }
  for (size_t queue = 0; !state && queue < board->chain->queue_count; queue++)
    interval.states[1][queue] = board->chain->stations[queue].capacity;
  LIST_PUSH(&board->arena, board->intervals, interval);
  return &board->intervals.items[board->intervals.count - 1];
}

Board board_new(const Uniformized *chain, Schedule schedule, const uint64_t *cuts, size_t parts,
                const int64_t *state, Effort *effort) {
  Board board = {chain, schedule, .effort = effort};
  for (size_t index = 0; index <= parts; index++)
    add_interval(&board, cuts[index], cuts[index < parts ? index + 1 : parts],
                 index == 0 || schedule == SCHEDULE_ONE_BOUND ? state : NULL);
  return board;
}

void board_free(Board *board) {
  arena_free(&board->arena);
}

/* Cutting again */

static uint64_t events_owed(const Interval *interval) {
  return interval->summed_from - interval->begin;
}

/* A gap is a run of unsummed events. Only its first interval has a known start. */
static size_t gap_end(const Board *board, size_t first) {
  size_t next = first + 1;
  while (next + 1 < board->intervals.count &&
         !has_equal_states(board, &board->intervals.items[next]))
    next++;
  return next;
}

static void cut_gap(Board *board, const Interval *first, const Interval *last, size_t parts) {
  const uint64_t length = last->summed_from - first->begin;
  if (parts > length / SHORTEST_RECUT) parts = length / SHORTEST_RECUT;
  if (parts == 0) parts = 1;
  for (size_t part = 0; part < parts; part++) {
    Interval *const interval = add_interval(board, first->begin + cut_offset(length, parts, part),
                                            first->begin + cut_offset(length, parts, part + 1),
                                            part == 0 ? first->states[0] : NULL);
    if (part + 1 == parts) interval->end = last->end;
    interval->stale = length > 0;
  }
}

/* Once too few intervals are left to go round. Each gap gets one worker, and its share of the rest.
 */
static void cut_again(Board *board, size_t workers) {
  const Interval *const old = board->intervals.items;
  const size_t last = board->intervals.count - 1;
  uint64_t owed = 0;
  size_t unfinished = 0, gaps = 0;
  for (size_t index = board->settled; index < last; index++) {
    owed += events_owed(&old[index]);
    unfinished += events_owed(&old[index]) > 0;
  }
  if (unfinished >= workers) return;
  for (size_t index = board->settled; index < last; index = gap_end(board, index))
    gaps += events_owed(&old[index]) > 0;
  const double spare_per_event = (double)(workers - gaps) / (double)owed;

  Board next = {board->chain, board->schedule, .effort = board->effort};
  for (size_t index = board->settled, end; index < last; index = end) {
    end = gap_end(board, index);
    const double length = (double)(old[end - 1].summed_from - old[index].begin);
    cut_gap(&next, &old[index], &old[end - 1], 1 + (size_t)(length * spare_per_event + 1e-9));
  }
  add_interval(&next, old[last].begin, old[last].end,
               has_equal_states(board, &old[last]) ? old[last].states[0] : NULL);
  board_free(board);
  *board = next;
}

/* Assigning */

static bool is_ready(const Board *board, size_t index) {
  const Interval *const interval = &board->intervals.items[index];
  return interval->stale && (board->schedule != SCHEDULE_ONE_BOUND || index == board->settled ||
                             interval->runs < MOST_GUESSED_RUNS);
}

/* Returns the events that the task is likely to run. */
static double prepare_task(const Board *board, Interval *interval) {
  Task *const task = &interval->task;
  if (board->schedule == SCHEDULE_ONE_BOUND)
    task->kind = interval->runs > 0 ? TASK_CORRECTION : TASK_PATH;
  else
    task->kind = has_equal_states(board, interval) ? TASK_PATH : TASK_BOUNDS;
  task->begin = interval->begin;
  task->end = interval->summed_from;
  for (size_t side = 0; side < 2; side++)
    memcpy(task->states[side], interval->states[side], state_bytes(board->chain));
  if (board->schedule == SCHEDULE_ONE_BOUND)
    memcpy(interval->states[1], interval->states[0], state_bytes(board->chain));
  interval->task_age = interval->age;
  interval->stale = false;
  interval->runs++;

  const Effort *const effort = board->effort;
  if (task->kind != TASK_CORRECTION) return (double)(task->end - task->begin);
  return effort->meetings > 0 ? effort->events_to_meet / (double)effort->meetings : 0;
}

typedef struct {
  size_t next, end;
} Search;

static Interval *next_ready(Board *board, Search *search) {
  while (search->next < search->end && !is_ready(board, search->next)) search->next++;
  return search->next < search->end ? &board->intervals.items[search->next++] : NULL;
}

/* A worker stays free until it has half an interval's events, since many tasks are short. */
AssignmentList board_assign(Board *board, size_t workers, Arena *arena) {
  if (board->schedule == SCHEDULE_ADAPTIVE && board->settled > 0) cut_again(board, workers);
  const size_t count = board->intervals.count - 1;
  const Interval *const leader = &board->intervals.items[board->settled];
  const bool adaptive = board->schedule == SCHEDULE_ADAPTIVE;
  const double enough = (double)(adaptive ? events_owed(leader) : leader->end - leader->begin) / 2;
  const bool balanced = board->schedule == SCHEDULE_BALANCED;
  Search *const searches = ARENA_NEW(arena, Search, workers);
  searches[0] = (Search){board->settled, count};
  for (size_t worker = 0; balanced && worker < workers; worker++)
    searches[worker] = (Search){count * worker / workers, count * (worker + 1) / workers};

  double *const loads = ARENA_NEW(arena, double, workers);
  AssignmentList round = {0};
  for (size_t before = SIZE_MAX; before != round.count;) {
    before = round.count;
    for (size_t worker = 0; worker < workers; worker++) {
      if (loads[worker] >= enough) continue;
      Interval *const interval = next_ready(board, &searches[balanced ? worker : 0]);
      if (!interval) continue;
      loads[worker] += prepare_task(board, interval);
      LIST_PUSH(arena, round, (Assignment){worker, interval});
    }
  }
  return round;
}

/* Updating */

static void hand_on_guess(const Board *board, const Task *task, Interval *next) {
  memcpy(next->states[0], task->states[0], state_bytes(board->chain));
  next->stale = next->runs == 0 || !has_equal_states(board, next);
}

/* Returns whether either bound improved. */
static bool hand_on_bounds(const Board *board, const Task *task, Interval *next) {
  bool improved = false;
  for (size_t queue = 0; queue < board->chain->queue_count; queue++) {
    const int64_t low = task->states[0][queue], high = task->states[1][queue];
    improved |= low > next->states[0][queue] || high < next->states[1][queue];
    if (low > next->states[0][queue]) next->states[0][queue] = low;
    if (high < next->states[1][queue]) next->states[1][queue] = high;
  }
  next->stale |= improved;
  return improved;
}

static void take_result(Board *board, Interval *interval) {
  const Task *const task = &interval->task;
  const Meeting meeting = task->meeting;
  const bool reached_end = task->end == interval->end;
  board->effort->events_run += task_events_run(task);
  if (meeting.met && reached_end) {
    board->effort->meetings++;
    board->effort->events_to_meet += (double)(interval->task_age + meeting.apart - task->begin) +
                                     (double)(meeting.together - meeting.apart + 1) / 2;
  }
  Interval *const next = interval + 1;
  const uint64_t age = task->kind == TASK_PATH ? 0 : interval->task_age + task->end - task->begin;
  if (board->schedule != SCHEDULE_ONE_BOUND) {
    interval->summed_from = meeting.together;
    if (reached_end && hand_on_bounds(board, task, next)) next->age = age;
  } else if (!meeting.met) {
    hand_on_guess(board, task, next);
    next->age = age;
  }
}

void board_update(Board *board, const AssignmentList *round) {
  for (size_t index = 0; index < round->count; index++)
    take_result(board, round->items[index].interval);
}

const Interval *board_settle(Board *board) {
  if (board_final_state(board) || board->intervals.items[board->settled].stale) return NULL;
  return &board->intervals.items[board->settled++];
}

const int64_t *board_final_state(const Board *board) {
  const size_t last = board->intervals.count - 1;
  return board->settled == last ? board->intervals.items[last].states[0] : NULL;
}
