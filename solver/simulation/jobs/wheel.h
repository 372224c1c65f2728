/* Many things to come, at a known pace: a timing wheel. Entries wait unsorted in the slot of their
 * tick, and enter a small heap when that tick comes, so the cost does not grow with their number.
 * Zeroed, it is a plain heap. Release with wheel_free. */
#pragma once

#include "solver/simulation/jobs/heap.h"

typedef struct {
  HeapEntry entry;
  size_t next; /* 0 ends a list */
} WheelNode;

typedef struct {
  double pace;  /* ticks in a unit of time */
  int64_t tick; /* entries up to this one are in `near` */
  Heap near;
  WheelNode *nodes;
  size_t *slots;
  size_t size; /* of both: 0 or a power of two */
  size_t spare, count;
} Wheel;

void wheel_grow(Wheel *wheel);
void wheel_turn(Wheel *wheel);
/* Moves the origin of time. */
void wheel_shift(Wheel *wheel, double origin);
void wheel_free(Wheel *wheel);

static inline int64_t wheel_tick(const Wheel *wheel, double time) {
  return (int64_t)earlier(time * wheel->pace, 0x1p62);
}

static inline void wheel_push(Wheel *wheel, HeapEntry entry) {
  const int64_t tick = wheel_tick(wheel, entry.time);
  if (tick <= wheel->tick) {
    heap_push(&wheel->near, entry);
    return;
  }
  if (!wheel->spare) wheel_grow(wheel);
  size_t *const slot = &wheel->slots[(size_t)tick & (wheel->size - 1)];
  const size_t node = wheel->spare;
  wheel->spare = wheel->nodes[node].next;
  wheel->nodes[node] = (WheelNode){entry, *slot};
  *slot = node;
  wheel->count++;
}

/* The earliest time if that is at most `limit`, and then `near` has it; else some later time. */
static inline double wheel_earliest(Wheel *wheel, double limit) {
  while (wheel->near.count == 0 && wheel->tick < wheel_tick(wheel, limit)) wheel_turn(wheel);
  return heap_earliest(&wheel->near);
}
