#include "solver/simulation/chain/trace.h"

#include "solver/simulation/chain/draws.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void trace_event(TraceClock *clock, uint64_t position, double mean_gap, const int64_t *jobs) {
  const uint64_t bits = draw_wide(clock->seed, DRAW_FOR_CLOCK, position).first;
  clock->now -= mean_gap * log(((double)(bits >> 12) + 0.5) * 0x1p-52);
  clock->sink->row(clock->sink, position + 1, clock->now, jobs);
}

void trace_interval(TraceClock *clock, const Events *events, uint64_t begin, uint64_t end,
                    const int64_t *start) {
  const Uniformized *const chain = events->chain;
  const double mean_gap = 1 / real_to_double(chain->rate);
  int64_t *const jobs = MEMORY_NEW(int64_t, chain->queue_count + 1);
  memcpy(jobs, start, chain->queue_count * sizeof *jobs);
  for (uint64_t position = begin; position < end;) {
    Move moves[EVENT_BLOCK];
    const size_t count = events_draw(events, position, end - position, moves);
    for (size_t index = 0; index < count; index++) {
      move_apply(moves[index], chain->stations, chain->queue_count, jobs);
      trace_event(clock, position++, mean_gap, jobs);
    }
  }
  free(jobs);
}
