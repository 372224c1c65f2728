#include "runtime/cli/heap.h"

#include <malloc.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { POPULATE_WRITE = 23 }; /* MADV_POPULATE_WRITE, which older headers lack */
enum { HUGE_PAGE = 2 << 20, PREPARED_BYTES = 30 << 20, LEAST_ADDRESS_SPACE = 1 << 30 };

/* A small spec fits here, and so never pays for a huge page, which can take milliseconds. */
enum { SMALL_START = 192 << 10 };

/* What compiling and solving take for each byte of a spec, roughly. */
enum { HEAP_PER_SOURCE_BYTE = 150, HUGE_BYTES = PREPARED_BYTES - 2 * HUGE_PAGE };

Heap heap_prepare(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur < LEAST_ADDRESS_SPACE) return (Heap){0};
  /* So that the block comes from the heap, and stays there when it is cut down. */
  if (!mallopt(M_MMAP_THRESHOLD, PREPARED_BYTES + HUGE_PAGE) ||
      !mallopt(M_TRIM_THRESHOLD, 2 * PREPARED_BYTES))
    return (Heap){0};
  char *const block = malloc(PREPARED_BYTES);
  if (!block) return (Heap){0};
  const size_t unaligned = HUGE_PAGE - ((uintptr_t)block + SMALL_START) % HUGE_PAGE;
  madvise(block + unaligned + SMALL_START, HUGE_BYTES, MADV_HUGEPAGE);
  /* What comes before the small start stays taken, and so is never touched. */
  char *const filler = realloc(block, unaligned);
  return filler ? (Heap){filler, filler + unaligned + SMALL_START} : (Heap){block};
}

static void *warm(void *argument) {
  const Heap *const heap = argument;
  /* A page at a time, so that the main thread's own calls need not wait for all of them. */
  for (size_t done = 0; done + HUGE_PAGE <= heap->wanted; done += HUGE_PAGE)
    if (madvise(heap->start + done, HUGE_PAGE, POPULATE_WRITE) != 0) break;
  return NULL;
}

void heap_warm(Heap *heap, size_t source_bytes) {
  heap->wanted = source_bytes < HUGE_BYTES / HEAP_PER_SOURCE_BYTE
                     ? source_bytes * HEAP_PER_SOURCE_BYTE
                     : HUGE_BYTES;
  cpu_set_t others;
  const int own = sched_getcpu();
  if (!heap->start || heap->wanted < 2 * (size_t)HUGE_PAGE || own < 0 ||
      sched_getaffinity(0, sizeof others, &others) != 0)
    return;
  /* Left to the scheduler, so short a thread would wait on its parent's core. */
  CPU_CLR((size_t)own, &others);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  heap->warming = CPU_COUNT(&others) > 0 &&
                  pthread_attr_setaffinity_np(&attributes, sizeof others, &others) == 0 &&
                  pthread_create(&heap->thread, &attributes, warm, heap) == 0;
  pthread_attr_destroy(&attributes);
}

void heap_finish(Heap *heap) {
  if (heap->warming) pthread_join(heap->thread, NULL);
  free(heap->filler);
}
