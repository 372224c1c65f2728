/* Under a hypervisor a page fault takes some 10 us, so that a spec of a few thousand classes would
 * spend longer on faults than on being compiled. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

typedef struct {
  char *filler;
  char *start; /* of the huge pages, or NULL */
  size_t wanted;
  bool warming;
  pthread_t thread;
} Heap;

/* Puts the start of malloc's heap on huge pages. */
Heap heap_prepare(void);

/* Has another core take the faults that a spec of this size will need. */
void heap_warm(Heap *heap, size_t source_bytes);
void heap_finish(Heap *heap);
