/* Things to come, the earliest first. A zeroed Heap is empty; release it with heap_free. */
#pragma once

#include "solver/simulation/jobs/branchless.h"
#include "support/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* A job's stay at one queue of a network. */
typedef struct {
  double born;    /* when it entered the network, or began its cycle */
  double arrived; /* at this queue; INFINITY if it is going to abandon */
} Visit;

/* A change to the jobs at a run of a cluster's units, and perhaps the departure of a class's job.
 */
typedef struct {
  uint32_t first, count;
  int32_t change;
  uint32_t account; /* of the class that leaves, or 0 */
} Release;

typedef struct {
  double time;
  union {
    Visit visit;
    Release release;
  };
} HeapEntry;

/* The root is entries[1]. The entry after the last has an infinite time. */
typedef struct {
  HeapEntry *entries;
  size_t count, capacity;
} Heap;

static inline double heap_earliest(const Heap *heap) {
  return heap->count > 0 ? heap->entries[1].time : INFINITY;
}

static inline void heap_rise(Heap *heap, size_t hole, HeapEntry entry) {
  for (; hole > 1 && entry.time < heap->entries[hole / 2].time; hole /= 2)
    heap->entries[hole] = heap->entries[hole / 2];
  heap->entries[hole] = entry;
}

static inline void heap_push(Heap *heap, HeapEntry entry) {
  if (heap->count + 3 > heap->capacity) {
    heap->capacity = 2 * heap->capacity + 4;
    heap->entries = memory_resize(heap->entries, heap->capacity, sizeof entry);
  }
  heap->entries[++heap->count + 1].time = INFINITY;
  heap_rise(heap, heap->count, entry);
}

/* The hole sinks to a leaf without a branch on the times; a new entry seldom rises far from there.
 */
static inline void heap_replace_earliest(Heap *heap, HeapEntry entry) {
  HeapEntry *const entries = heap->entries;
  size_t hole = 1;
  while (2 * hole <= heap->count) {
    const size_t child = 2 * hole + (entries[2 * hole + 1].time < entries[2 * hole].time);
    entries[hole] = entries[child];
    hole = child;
  }
  heap_rise(heap, hole, entry);
}

static inline HeapEntry heap_pop(Heap *heap) {
  const HeapEntry earliest = heap->entries[1], last = heap->entries[heap->count];
  heap->entries[heap->count--].time = INFINITY;
  if (heap->count > 0) heap_replace_earliest(heap, last);
  return earliest;
}

/* Moves the origin of time. */
static inline void heap_shift(Heap *heap, double origin) {
  for (size_t i = 1; i <= heap->count; i++) heap->entries[i].time -= origin;
}

static inline void heap_free(Heap *heap) {
  free(heap->entries);
}
