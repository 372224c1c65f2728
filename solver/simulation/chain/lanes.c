#include "solver/simulation/chain/lanes.h"

#include "solver/numeric/vector_clones.h"

#define INLINED __attribute__((always_inline)) static inline
#define EACH_LANE(lane) for (size_t lane = 0; (lane) < LANES; (lane)++)

/* A move's code is its `least`, `to` and `from`, from the high bits to the low. */
enum {
  INDEX_BITS = 5,
  INDEX_MASK = (1 << INDEX_BITS) - 1,
  NOWHERE = INDEX_MASK, /* the outside, and both ends of a move that does not happen */
  MOST_QUEUES = 24,
  MOST_LEAST = UINT16_MAX >> 2 * INDEX_BITS,
  MOST_JOBS = UINT16_MAX - 1,
  BLOCK = 32, /* steps */
  OWNERS_AT_ONCE = 4,
};

typedef struct {
  alignas(Row) uint32_t lane[LANES];
} WideRow;

typedef struct {
  Row cells[BLOCK], codes[BLOCK];
  Row done[BLOCK];                        /* each step's code, if its move happened */
  Row history[(BLOCK + 1) * MOST_QUEUES]; /* each queue's jobs before each step, and after all */
  Row capacities[MOST_QUEUES];
  WideRow jobs[MOST_QUEUES], empty, queues[MOST_QUEUES][QUEUE_TALLIES];
  uint64_t counters[LANES];
} Lanes;

size_t lanes_least_paths(const Tally *tally) {
  const Uniformized *const chain = tally->events.chain;
  if (tally->laws.count > 0 || chain->queue_count > MOST_QUEUES) return LANES + 1;
  for (size_t index = 0; index < chain->families.count; index++) {
    const MoveFamily *const family = &chain->families.items[index];
    if (family->first.least + family->count - 1 > MOST_LEAST) return LANES + 1;
  }
  /* Vector operations in a step, over those that take as long as one event walked alone. */
  return (60 + 2 * tally->events.owners.count + 10 * chain->queue_count) / 20;
}

size_t lanes_slowdown(void) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512bw")) return 1;
  if (__builtin_cpu_supports("avx2")) return 2;
#endif
  return 5;
}

bool lanes_can_take(const Tally *tally, Path *const *paths, size_t count) {
  const Uniformized *const chain = tally->events.chain;
  for (size_t index = 1; index < count; index++)
    if ((paths[index]->position - paths[0]->position) % CELLS_PER_COUNTER != 0) return false;
  for (size_t queue = 0; queue < chain->queue_count; queue++)
    for (size_t index = 0; chain->stations[queue].capacity > MOST_JOBS && index < count; index++)
      if (paths[index]->jobs[queue] >= MOST_JOBS - LANES_MOST_STEPS) return false;
  return true;
}

INLINED uint16_t narrowed(int64_t count) {
  return count < MOST_JOBS ? (uint16_t)count : MOST_JOBS;
}

INLINED uint16_t code_of(Move move, size_t outside) {
  const uint32_t from = move.from == outside ? NOWHERE : move.from;
  const uint32_t to = move.to == outside ? NOWHERE : move.to;
  return (uint16_t)((uint32_t)move.least << 2 * INDEX_BITS | to << INDEX_BITS | from);
}

/* Each owner in turn claims the cells from its first on. */
INLINED void decode_owned(const Events *events, Lanes *restrict lanes) {
  for (size_t first = 0; first < events->owners.count; first += OWNERS_AT_ONCE) {
    uint16_t edges[OWNERS_AT_ONCE], codes[OWNERS_AT_ONCE];
#pragma GCC unroll 4
    for (size_t index = 0; index < OWNERS_AT_ONCE; index++) {
      const size_t last = events->owners.count - 1;
      const CellOwner owner = events->owners.items[first + index < last ? first + index : last];
      edges[index] = (uint16_t)owner.first_cell;
      codes[index] = code_of(owner.move, events->chain->queue_count);
    }
    for (size_t step = 0; step < BLOCK; step++) EACH_LANE(lane) {
        const uint16_t cell = lanes->cells[step].lane[lane];
        uint16_t code = lanes->codes[step].lane[lane];
#pragma GCC unroll 4
        for (size_t index = 0; index < OWNERS_AT_ONCE; index++)
          code = cell >= edges[index] ? codes[index] : code;
        lanes->codes[step].lane[lane] = code;
      }
  }
}

INLINED void decode_remainders(const Events *events, Lanes *restrict lanes) {
  Row highest = {0};
  for (size_t step = 0; step < BLOCK; step++) EACH_LANE(lane) {
      const uint16_t cell = lanes->cells[step].lane[lane];
      highest.lane[lane] = cell > highest.lane[lane] ? cell : highest.lane[lane];
    }
  uint16_t highest_of_all = 0;
  EACH_LANE(lane) {
    highest_of_all = highest.lane[lane] > highest_of_all ? highest.lane[lane] : highest_of_all;
  }
  if (highest_of_all < events->owned_cells) return;
  EACH_LANE(lane) {
    for (size_t step = 0; highest.lane[lane] >= events->owned_cells && step < BLOCK; step++) {
      if (lanes->cells[step].lane[lane] < events->owned_cells) continue;
      const Move move = events_remainder(events, lanes->counters[lane] * CELLS_PER_COUNTER + step);
      lanes->codes[step].lane[lane] = code_of(move, events->chain->queue_count);
    }
  }
}

INLINED void apply_codes(Lanes *restrict lanes, size_t queue_count, size_t first, size_t count) {
  for (size_t step = 0; step < count; step++) {
    const Row *const codes = &lanes->codes[first + step];
    const Row *restrict const before = &lanes->history[step * queue_count];
    Row *restrict const after = &lanes->history[(step + 1) * queue_count];
    Row from, to, source = {0};
    EACH_LANE(lane) from.lane[lane] = codes->lane[lane] & INDEX_MASK;
#pragma GCC unroll 8
    for (size_t queue = 0; queue < queue_count; queue++) EACH_LANE(lane) {
        const uint16_t jobs = before[queue].lane[lane];
        source.lane[lane] = from.lane[lane] == (uint16_t)queue ? jobs : source.lane[lane];
      }
    EACH_LANE(lane) {
      const uint16_t code = codes->lane[lane], least = code >> 2 * INDEX_BITS;
      const uint16_t done = source.lane[lane] >= least ? code : UINT16_MAX;
      from.lane[lane] = done & INDEX_MASK;
      to.lane[lane] = done >> INDEX_BITS & INDEX_MASK;
      lanes->done[step].lane[lane] = done;
    }
#pragma GCC unroll 8
    for (size_t queue = 0; queue < queue_count; queue++) EACH_LANE(lane) {
        const uint16_t capacity = lanes->capacities[queue].lane[lane];
        uint16_t jobs = before[queue].lane[lane];
        jobs = from.lane[lane] == (uint16_t)queue ? (uint16_t)(jobs - 1) : jobs;
        jobs = to.lane[lane] == (uint16_t)queue ? (uint16_t)(jobs + 1) : jobs;
        after[queue].lane[lane] = jobs < capacity ? jobs : capacity;
      }
  }
}

/* A count moves by at most 1 in a step, so its sum over a block is within BLOCK^2 < 2^15 of the
 * first value times the steps, and the low 16 bits of that sum determine it. */
INLINED void add_wrapped(WideRow *restrict sums, const Row *wrapped, const Row *first,
                         size_t count) {
  EACH_LANE(lane) {
    const uint32_t near = first->lane[lane] * (uint32_t)count;
    const uint16_t beyond = (uint16_t)(wrapped->lane[lane] - near + BLOCK * BLOCK);
    sums->lane[lane] += near + beyond - BLOCK * BLOCK;
  }
}

INLINED void count_if(Row *counts, size_t lane, bool holds) {
  counts->lane[lane] = (uint16_t)(counts->lane[lane] + holds);
}

INLINED void add_row(WideRow *restrict sums, const Row *row) {
  EACH_LANE(lane) sums->lane[lane] += row->lane[lane];
}

INLINED void sum_jobs(Lanes *restrict lanes, size_t queue_count, size_t queue, size_t count) {
  Row jobs = {0};
#pragma GCC unroll 4
  for (size_t step = 1; step <= count; step++)
    EACH_LANE(lane) jobs.lane[lane] += lanes->history[step * queue_count + queue].lane[lane];
  add_wrapped(&lanes->jobs[queue], &jobs, &lanes->history[queue], count);
}

/* Leaves out the waiting jobs, which are those that are not in service. */
INLINED void sum_details(Lanes *restrict lanes, const Uniformized *chain, size_t queue,
                         size_t count) {
  const uint16_t servers = narrowed(chain->stations[queue].servers);
  const uint16_t capacity = narrowed(chain->stations[queue].capacity);
  Row busy = {0}, empty = {0}, crowded = {0}, full = {0}, turned_away = {0}, served = {0},
      first_busy;
  const Row *before = &lanes->history[queue];
  EACH_LANE(lane) {
    first_busy.lane[lane] = before->lane[lane] < servers ? before->lane[lane] : servers;
  }
  for (size_t step = 0; step < count; step++, before += chain->queue_count) EACH_LANE(lane) {
      const uint16_t jobs = before[chain->queue_count].lane[lane];
      busy.lane[lane] += jobs < servers ? jobs : servers;
      count_if(&empty, lane, jobs == 0);
      count_if(&crowded, lane, jobs > servers);
      count_if(&full, lane, jobs == capacity);
      const uint16_t done = lanes->done[step].lane[lane], least = done >> 2 * INDEX_BITS;
      const uint16_t from = done & INDEX_MASK, to = done >> INDEX_BITS & INDEX_MASK;
      count_if(&turned_away, lane,
               (to == (uint16_t)queue) & (from != NOWHERE) & (before->lane[lane] == capacity));
      count_if(&served, lane, (from == (uint16_t)queue) & (least <= servers));
    }
  WideRow *const sums = lanes->queues[queue];
  add_wrapped(&sums[QUEUE_BUSY], &busy, &first_busy, count);
  add_row(&sums[QUEUE_EMPTY], &empty);
  add_row(&sums[QUEUE_CROWDED], &crowded);
  add_row(&sums[QUEUE_FULL], &full);
  add_row(&sums[QUEUE_TURNED_AWAY], &turned_away);
  add_row(&sums[QUEUE_SERVED], &served);
}

INLINED void sum_empty(Lanes *restrict lanes, size_t queue_count, size_t count) {
  Row empty = {0};
  for (size_t step = 1; step <= count; step++) {
    Row any = {0};
    for (size_t queue = 0; queue < queue_count; queue++)
      EACH_LANE(lane) any.lane[lane] |= lanes->history[step * queue_count + queue].lane[lane];
    EACH_LANE(lane) count_if(&empty, lane, any.lane[lane] == 0);
  }
  add_row(&lanes->empty, &empty);
}

/* The first `skipped` cells of the counters come before the paths' positions. */
VECTOR_CLONES static void run(const Tally *tally, Lanes *restrict lanes, size_t skipped,
                              uint64_t steps) {
  const Uniformized *const chain = tally->events.chain;
  const size_t queue_count = chain->queue_count;
  while (steps > 0) {
    const size_t count = steps < BLOCK - skipped ? steps : BLOCK - skipped;
    draw_cells(tally->events.seed, lanes->counters, BLOCK / CELLS_PER_COUNTER, lanes->cells);
    decode_owned(&tally->events, lanes);
    decode_remainders(&tally->events, lanes);
    apply_codes(lanes, queue_count, skipped, count);
    if (tally->detailed) sum_empty(lanes, queue_count, count);
    for (size_t queue = 0; queue < queue_count; queue++) {
      sum_jobs(lanes, queue_count, queue, count);
      if (tally->detailed) sum_details(lanes, chain, queue, count);
      lanes->history[queue] = lanes->history[count * queue_count + queue];
    }
    EACH_LANE(lane) lanes->counters[lane] += BLOCK / CELLS_PER_COUNTER;
    steps -= count;
    skipped = 0;
  }
}

static void unload_sums(const Tally *tally, const Lanes *lanes, size_t lane, uint64_t *sums) {
  sums[TALLY_EMPTY] += lanes->empty.lane[lane];
  for (size_t queue = 0; queue < tally->events.chain->queue_count; queue++) {
    const uint32_t jobs = lanes->jobs[queue].lane[lane];
    sums[TALLY_JOBS] += jobs;
    if (!tally->detailed) continue;
    for (QueueTally kind = 0; kind < QUEUE_TALLIES; kind++)
      sums[queue_tally(queue, kind)] += lanes->queues[queue][kind].lane[lane];
    sums[queue_tally(queue, QUEUE_WAITING)] += jobs - lanes->queues[queue][QUEUE_BUSY].lane[lane];
  }
}

void lanes_walk(const Tally *tally, Path *const *paths, size_t count, uint64_t steps) {
  const Uniformized *const chain = tally->events.chain;
  Lanes lanes;
  memset(lanes.codes, 0, sizeof lanes.codes);
  memset(lanes.jobs, 0, chain->queue_count * sizeof *lanes.jobs);
  memset(lanes.queues, 0, chain->queue_count * sizeof *lanes.queues);
  lanes.empty = (WideRow){0};
  EACH_LANE(lane) {
    const Path *const path = paths[lane < count ? lane : 0];
    lanes.counters[lane] = path->position / CELLS_PER_COUNTER;
    for (size_t queue = 0; queue < chain->queue_count; queue++) {
      lanes.history[queue].lane[lane] = (uint16_t)path->jobs[queue];
      lanes.capacities[queue].lane[lane] = narrowed(chain->stations[queue].capacity);
    }
  }
  run(tally, &lanes, paths[0]->position % CELLS_PER_COUNTER, steps);
  for (size_t lane = 0; lane < count; lane++) {
    Path *const path = paths[lane];
    path->position += steps;
    for (size_t queue = 0; queue < chain->queue_count; queue++)
      path->jobs[queue] = lanes.history[queue].lane[lane];
    if (!path->sums) continue;
    path->sums[TALLY_EVENTS] += steps;
    unload_sums(tally, &lanes, lane, path->sums);
  }
}
