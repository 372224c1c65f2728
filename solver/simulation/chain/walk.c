#include "solver/simulation/chain/walk.h"

typedef struct {
  Move moves[EVENT_BLOCK];
  Passage passages[EVENT_BLOCK];
  size_t count;
} Block;

/* A queue's sums are kept as if its state were to last until the walk ends. So a change of state
 * corrects them for the time that is left, and no event looks at any other queue. */
static void add_state(const Station *station, int64_t jobs, uint64_t time, uint64_t *sums) {
  const int64_t busy = jobs < station->servers ? jobs : station->servers;
  sums[QUEUE_BUSY] += time * (uint64_t)busy;
  sums[QUEUE_WAITING] += time * (uint64_t)(jobs - busy);
  sums[QUEUE_EMPTY] += time * (jobs == 0);
  sums[QUEUE_CROWDED] += time * (jobs > busy);
  sums[QUEUE_FULL] += time * (jobs == station->capacity);
}

/* For a step up to `jobs`; with the time negated, for a step down from it. */
static inline void add_step(const Station *station, int64_t jobs, uint64_t time, uint64_t *sums) {
  const uint64_t waits = time * (jobs > station->servers);
  sums[QUEUE_BUSY] += time - waits;
  sums[QUEUE_WAITING] += waits;
  sums[QUEUE_EMPTY] -= time * (jobs == 1);
  sums[QUEUE_CROWDED] += time * (jobs - 1 == station->servers);
  sums[QUEUE_FULL] += time * (jobs == station->capacity);
}

static void apply_unsummed(const Uniformized *chain, const Block *block, int64_t *restrict jobs) {
  const Station *const stations = chain->stations;
  const size_t outside = chain->queue_count;
  for (size_t index = 0; index < block->count; index++)
    move_apply(block->moves[index], stations, outside, jobs);
}

/* Returns the new total of jobs. `time` is the events left in the walk, this block's included. */
__attribute__((always_inline)) static inline int64_t apply_summed(const Uniformized *chain,
                                                                  Block *restrict block,
                                                                  const Path *path, int64_t total,
                                                                  uint64_t time, bool detailed) {
  const Station *const stations = chain->stations;
  const size_t outside = chain->queue_count;
  int64_t *restrict const jobs = path->jobs;
  uint64_t *restrict const sums = path->sums;
  uint64_t area = 0, empty = 0;
  for (size_t index = 0; index < block->count; index++, time--) {
    const Move move = block->moves[index];
    const Passage passage = block->passages[index] = move_apply(move, stations, outside, jobs);
    total += passage.entered - passage.left;
    area += (uint64_t)total;
    if (!detailed) continue;
    empty += total == 0;
    /* The outside has no sums: the first queue's stand in, and gain nothing. */
    const size_t from = move.from & -(size_t)(move.from != outside);
    const size_t to = move.to & -(size_t)(move.to != outside);
    add_step(&stations[from], jobs[from] + passage.left, -time * passage.left,
             sums + queue_tally(from, 0));
    add_step(&stations[to], jobs[to], time * passage.entered, sums + queue_tally(to, 0));
    sums[queue_tally(from, QUEUE_SERVED)] += passage.left & (move.least <= stations[from].servers);
    sums[queue_tally(to, QUEUE_TURNED_AWAY)] += passage.left & !passage.entered & (to == move.to);
  }
  sums[TALLY_JOBS] += area;
  sums[TALLY_EMPTY] += empty;
  return total;
}

/* The events of a block after which a count had each value. */
typedef struct {
  int64_t origin; /* the value at times[0] */
  size_t first, last;
  uint16_t times[2 * EVENT_BLOCK + 1];
} Dwell;

/* Goes back through the block from the count at its end. */
static void find_dwell(const Block *block, size_t queue, bool whole, int64_t count, Dwell *dwell) {
  *dwell = (Dwell){count - EVENT_BLOCK, EVENT_BLOCK, EVENT_BLOCK};
  for (size_t index = block->count, place = EVENT_BLOCK; index-- > 0;) {
    dwell->times[place]++;
    place += block->passages[index].left & (whole | (block->moves[index].from == queue));
    place -= block->passages[index].entered & (whole | (block->moves[index].to == queue));
  }
  while (dwell->times[dwell->first - 1] > 0) dwell->first--;
  while (dwell->times[dwell->last + 1] > 0) dwell->last++;
}

static void add_laws(const Tally *tally, const Block *block, const Path *path, int64_t total) {
  Dwell dwell;
  for (size_t index = 0; index < tally->laws.count; index++) {
    const TalliedLaw *const tallied = &tally->laws.items[index];
    const size_t queue = tallied->queue;
    const bool whole = queue == tally->events.chain->queue_count;
    if (index == 0 || queue != tallied[-1].queue)
      find_dwell(block, queue, whole, whole ? total : path->jobs[queue], &dwell);
    for (size_t place = dwell.first; place <= dwell.last; place++) {
      LawTerm terms[LAW_TERMS];
      const size_t count = law_sums_terms(&tallied->law, dwell.origin + (int64_t)place, terms);
      for (size_t term = 0; term < count; term++)
        path->sums[tallied->law.first + terms[term].place] +=
            terms[term].amount * dwell.times[place];
    }
  }
}

static int64_t apply(const Tally *tally, Block *block, Path *path, int64_t total, uint64_t time) {
  const Uniformized *const chain = tally->events.chain;
  path->position += block->count;
  if (!path->sums) {
    apply_unsummed(chain, block, path->jobs);
    return total;
  }
  total = tally->detailed ? apply_summed(chain, block, path, total, time, true)
                          : apply_summed(chain, block, path, total, time, false);
  add_laws(tally, block, path, total);
  return total;
}

/* Returns the total of jobs, if the path has sums. */
static int64_t set_out(const Tally *tally, const Path *path, uint64_t steps) {
  const Uniformized *const chain = tally->events.chain;
  if (!path || !path->sums) return 0;
  path->sums[TALLY_EVENTS] += steps;
  for (size_t queue = 0; tally->detailed && queue < chain->queue_count; queue++)
    add_state(&chain->stations[queue], path->jobs[queue], steps,
              path->sums + queue_tally(queue, 0));
  return jobs_in_all(path->jobs, chain->queue_count);
}

void path_walk(const Tally *tally, Path *path, Path *second, uint64_t steps) {
  int64_t total = set_out(tally, path, steps), second_total = set_out(tally, second, steps);
  Block block;
  for (; steps > 0; steps -= block.count) {
    block.count = events_draw(&tally->events, path->position, steps, block.moves);
    total = apply(tally, &block, path, total, steps);
    if (second) second_total = apply(tally, &block, second, second_total, steps);
  }
}
