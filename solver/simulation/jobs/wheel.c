#include "solver/simulation/jobs/wheel.h"

enum { FIRST_SIZE = 64 };

void wheel_turn(Wheel *wheel) {
  wheel->tick++;
  if (wheel->count == 0) return;
  const size_t mask = wheel->size - 1, slot = (size_t)wheel->tick & mask;
  __builtin_prefetch(&wheel->nodes[wheel->slots[(slot + 1) & mask]]);
  for (size_t *link = &wheel->slots[slot]; *link;) {
    const size_t index = *link;
    WheelNode *const node = &wheel->nodes[index];
    if (wheel_tick(wheel, node->entry.time) > wheel->tick) { /* due on a later round */
      link = &node->next;
      continue;
    }
    heap_push(&wheel->near, node->entry);
    *link = node->next;
    node->next = wheel->spare;
    wheel->spare = index;
    wheel->count--;
  }
}

/* Files every entry afresh in tables of the given size. */
static void rebuild(Wheel *wheel, size_t size, double origin) {
  const Wheel old = *wheel;
  WheelNode *const nodes = MEMORY_NEW(WheelNode, size);
  wheel->slots = MEMORY_NEW(size_t, size);
  wheel->nodes = nodes;
  wheel->size = size;
  wheel->count = 0;
  wheel->spare = size - 1;
  for (size_t i = 1; i < size; i++) nodes[i].next = i - 1;
  for (size_t slot = 0; slot < old.size; slot++)
    for (size_t i = old.slots[slot]; i; i = old.nodes[i].next) {
      HeapEntry entry = old.nodes[i].entry;
      entry.time -= origin;
      wheel_push(wheel, entry);
    }
  free(old.nodes);
  free(old.slots);
}

void wheel_grow(Wheel *wheel) {
  rebuild(wheel, wheel->size ? 2 * wheel->size : FIRST_SIZE, 0);
}

void wheel_shift(Wheel *wheel, double origin) {
  heap_shift(&wheel->near, origin);
  wheel->tick = 0;
  for (size_t i = 1; i <= wheel->near.count; i++) {
    const int64_t tick = wheel_tick(wheel, wheel->near.entries[i].time);
    if (tick > wheel->tick) wheel->tick = tick;
  }
  if (wheel->size) rebuild(wheel, wheel->size, origin);
}

void wheel_free(Wheel *wheel) {
  heap_free(&wheel->near);
  free(wheel->nodes);
  free(wheel->slots);
}
