#include "solver/simulation/chain/timeline.h"

#include "solver/simulation/chain/lanes.h"
#include "support/clock.h"

#include <stdlib.h>

enum {
  INTERVALS_PER_THREAD = 2, /* where the paper's times level off */
  BOARD_INTERVALS = 1024,   /* on a board at once, if their states are small */
  BOARD_QUEUES = 1 << 20,   /* over all of a board's intervals */
  FEWEST_EVENTS_TO_CUT = 1 << 16,
  SHORTEST_INTERVAL = 1 << 10,
  PROBE_SHARE = 16,  /* of the events: the most that a probe may cost is 1/16 */
  PROBE_REACH = 128, /* jobs, either side of each queue's */
  MEETINGS_PER_THREAD = 3,
  /* About a millisecond of work for each thread, walking and in lanes. */
  FEWEST_EVENTS_TO_SHARE = 1 << 18,
  FEWEST_LANE_EVENTS_TO_SHARE = 1 << 21,
};

typedef struct {
  Schedule schedule;
  size_t intervals;
  size_t lanes; /* workers in each thread */
  bool alone;   /* on one thread, and by each rank for itself, which is quicker than being told */
} Cut;

Timeline timeline_new(const Tally *tally, const Sampling *sampling, int threads, const Team *team) {
  return (Timeline){
      .tally = tally,
      .schedule = sampling->schedule,
      .intervals = sampling->intervals,
      .crew = crew_new(threads, team),
      .clock = {sampling->trace, sampling->seed},
      .state = MEMORY_NEW(int64_t, tally->events.chain->queue_count + 1),
  };
}

void timeline_free(Timeline *timeline) {
  free(timeline->state);
}

static size_t least_of(size_t a, size_t b) {
  return a < b ? a : b;
}

/* The events that two states around the present one take to meet; 0 if more than `limit`. */
static uint64_t probe(Timeline *timeline, const Pieces *pieces, uint64_t limit) {
  const Uniformized *const chain = timeline->tally->events.chain;
  int64_t *const low = MEMORY_NEW(int64_t, 2 * (chain->queue_count + 1));
  int64_t *const high = low + chain->queue_count + 1;
  for (size_t queue = 0; queue < chain->queue_count; queue++) {
    const int64_t jobs = timeline->state[queue], capacity = chain->stations[queue].capacity;
    low[queue] = jobs > PROBE_REACH ? jobs - PROBE_REACH : 0;
    high[queue] = jobs + PROBE_REACH < capacity ? jobs + PROBE_REACH : capacity;
  }
  Task task = {TASK_PROBE, timeline->position, timeline->position + limit, {low, high}};
  tasks_run(timeline->tally, pieces, (Task *[]){&task}, 1, NULL);
  free(low);
  timeline->effort.events_run += task_events_run(&task);
  return task.meeting.met ? task_events_run(&task) : 0;
}

/* One-bound needs no upper bound, and its paths start nearer to each other than bounds do. A lane
 * costs nothing more to fill, but a thread must run well past the meeting to gain anything. */
static Cut choose_cut(Timeline *timeline, const Pieces *pieces, uint64_t events) {
  const Cut whole = {SCHEDULE_SEQUENTIAL, 1, 1};
  const size_t least_paths = lanes_least_paths(timeline->tally);
  const size_t lanes = least_paths <= LANES ? LANES : 1;
  if (timeline->intervals > 0) return (Cut){SCHEDULE_ONE_BOUND, timeline->intervals, lanes};
  const bool alone =
      events / 2 < (lanes > 1 ? FEWEST_LANE_EVENTS_TO_SHARE : FEWEST_EVENTS_TO_SHARE);
  const size_t threads = alone ? 1 : timeline->crew.threads;
  if (events < FEWEST_EVENTS_TO_CUT || threads * lanes == 1) return whole;
  const uint64_t meeting = probe(timeline, pieces, events / PROBE_SHARE);
  if (meeting == 0) return whole;
  const size_t most = events / (meeting > SHORTEST_INTERVAL ? meeting : SHORTEST_INTERVAL);
  if (lanes > 1 && most / threads >= least_paths)
    return (Cut){SCHEDULE_ONE_BOUND, least_of(threads * lanes, most), lanes, alone};
  return (Cut){SCHEDULE_ONE_BOUND, least_of(threads, most / MEETINGS_PER_THREAD), 1, alone};
}

static Cut cut_for(Timeline *timeline, const Pieces *pieces, uint64_t events) {
  Cut cut = {timeline->schedule, timeline->intervals, 1};
  if (cut.schedule == SCHEDULE_AUTO) cut = choose_cut(timeline, pieces, events);
  if (cut.schedule == SCHEDULE_SEQUENTIAL) cut.intervals = 1;
  if (cut.intervals == 0)
    cut.intervals =
        timeline->crew.threads * (cut.schedule == SCHEDULE_ADAPTIVE ? 1 : INTERVALS_PER_THREAD);
  cut.intervals = least_of(cut.intervals, events);
  cut.alone |= cut.intervals == 1;
  return cut;
}

static void settle(Timeline *timeline, Board *board, const Crew *crew, size_t workers,
                   const Pieces *pieces) {
  const Tally *const tally = timeline->tally;
  Arena scratch = {0};
  while (!board_final_state(board)) {
    const AssignmentList round = board_assign(board, workers, &scratch);
    crew_run(crew, tally, pieces, &round, &timeline->timesheet);
    board_update(board, &round);
    for (const Interval *interval; (interval = board_settle(board));)
      if (timeline->clock.sink)
        trace_interval(&timeline->clock, &tally->events, interval->begin, interval->end,
                       interval->states[0]);
    arena_reset(&scratch);
  }
  arena_free(&scratch);
  memcpy(timeline->state, board_final_state(board),
         tally->events.chain->queue_count * sizeof *timeline->state);
}

void timeline_advance(Timeline *timeline, const Pieces *pieces) {
  const double start = clock_seconds();
  const Uniformized *const chain = timeline->tally->events.chain;
  const uint64_t begin = timeline->position, events = pieces->ends[pieces->count - 1] - begin;
  const Cut cut = cut_for(timeline, pieces, events);
  const Crew crew = cut.alone ? crew_new(1, NULL) : timeline->crew;
  const size_t workers = crew.threads * cut.lanes;
  size_t per_board = least_of(BOARD_INTERVALS, BOARD_QUEUES / chain->queue_count);
  per_board = least_of(per_board > workers ? per_board : workers, cut.intervals);

  uint64_t *const cuts = MEMORY_NEW(uint64_t, per_board + 1);
  for (size_t first = 0; first < cut.intervals; first += per_board) {
    const size_t parts = least_of(per_board, cut.intervals - first);
    for (size_t index = 0; index <= parts; index++)
      cuts[index] = begin + cut_offset(events, cut.intervals, first + index);
    Board board = board_new(chain, cut.schedule, cuts, parts, timeline->state, &timeline->effort);
    settle(timeline, &board, &crew, workers, pieces);
    board_free(&board);
  }
  free(cuts);
  crew_share_sums(&crew, timeline->tally, pieces, &timeline->timesheet);
  timeline->position += events;
  timeline->seconds += clock_seconds() - start;
  if (cut.intervals > timeline->most_intervals) timeline->most_intervals = cut.intervals;
  if (crew.threads > timeline->most_threads) timeline->most_threads = crew.threads;
}

void timeline_add_facts(const Timeline *timeline, FactList *facts, Arena *arena) {
  const Effort *const effort = &timeline->effort;
  const Timesheet *const timesheet = &timeline->timesheet;
  LIST_PUSH(arena, *facts, (Fact){"intervals", (double)timeline->most_intervals});
  LIST_PUSH(arena, *facts,
            (Fact){"events_recomputed", (double)(effort->events_run - timeline->position)});
  LIST_PUSH(arena, *facts, (Fact){"seconds_elapsed", timeline->seconds});
  if (timeline->most_intervals <= 1) return;
  LIST_PUSH(arena, *facts, (Fact){"couplings", (double)effort->meetings});
  if (effort->meetings > 0)
    LIST_PUSH(arena, *facts,
              (Fact){"coupling_time", effort->events_to_meet / (double)effort->meetings});
  const Fact others[] = {
      {"workers", (double)timeline->most_threads},
      {"rounds", (double)timesheet->rounds},
      {"bytes_sent", (double)timesheet->bytes_sent},
      {"seconds_computing", timesheet->computing},
      {"seconds_waiting", timesheet->waiting},
      {"seconds_communicating", timesheet->communicating},
  };
  for (size_t index = 0; index < COUNT_OF(others); index++) LIST_PUSH(arena, *facts, others[index]);
}
