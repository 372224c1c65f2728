/* The next event of each of a fixed set of clocks, as a tournament: the earliest is read in
 * constant time, and any one is reset in logarithmic time without a branch. */
#pragma once

#include "solver/simulation/jobs/elementary.h"
#include "support/memory.h"

#include <math.h>

typedef struct {
  uint64_t time; /* its bits, which are in the same order since it is not negative */
  size_t clock;
} Appointment;

/* The root is nodes[1], and clock i is nodes[leaves + i]. */
typedef struct {
  Appointment *nodes; /* release with free */
  size_t leaves;
} Calendar;

static inline Calendar calendar_start(size_t clocks) {
  Calendar calendar = {.leaves = 1};
  while (calendar.leaves < clocks) calendar.leaves *= 2;
  calendar.nodes = MEMORY_NEW(Appointment, 2 * calendar.leaves);
  for (size_t i = 0; i < 2 * calendar.leaves; i++)
    calendar.nodes[i].time = bits_of_double(INFINITY);
  return calendar;
}

static inline void calendar_set(Calendar *calendar, size_t clock, double time) {
  Appointment *const nodes = calendar->nodes;
  Appointment winner = {bits_of_double(time), clock};
  size_t node = calendar->leaves + clock;
  for (; node > 1; node /= 2) {
    nodes[node] = winner;
    const Appointment rival = nodes[node ^ 1];
    const uint64_t loses = -(uint64_t)(rival.time < winner.time);
    winner.clock ^= (winner.clock ^ rival.clock) & loses;
    winner.time = rival.time < winner.time ? rival.time : winner.time;
  }
  nodes[1] = winner;
}

static inline size_t calendar_next_clock(const Calendar *calendar) {
  return calendar->nodes[1].clock;
}

static inline double calendar_next_time(const Calendar *calendar) {
  return double_of_bits(calendar->nodes[1].time);
}

static inline double calendar_time(const Calendar *calendar, size_t clock) {
  return double_of_bits(calendar->nodes[calendar->leaves + clock].time);
}

/* Moves the origin of time, which keeps the order. */
static inline void calendar_shift(Calendar *calendar, double origin) {
  for (size_t i = 1; i < 2 * calendar->leaves; i++) {
    const double time = double_of_bits(calendar->nodes[i].time) - origin;
    calendar->nodes[i].time = bits_of_double(time > 0 ? time : 0);
  }
}
