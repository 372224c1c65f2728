#include "runtime/cli/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { HUGE_PAGE = 2 << 20, PREPARED_BYTES = 30 << 20, LEAST_ADDRESS_SPACE = 1 << 30 };

/* A small spec fits here, and so never pays for a huge page, which can take milliseconds. */
enum { SMALL_START = 192 << 10 };

void *heap_prepare(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur < LEAST_ADDRESS_SPACE) return NULL;
  /* So that the block comes from the heap, and stays there when it is cut down. */
  if (!mallopt(M_MMAP_THRESHOLD, PREPARED_BYTES + HUGE_PAGE) ||
      !mallopt(M_TRIM_THRESHOLD, 2 * PREPARED_BYTES))
    return NULL;
  char *const block = malloc(PREPARED_BYTES);
  if (!block) return NULL;
  const size_t unaligned = HUGE_PAGE - ((uintptr_t)block + SMALL_START) % HUGE_PAGE;
  madvise(block + unaligned + SMALL_START, PREPARED_BYTES - 2 * (size_t)HUGE_PAGE, MADV_HUGEPAGE);
  /* What comes before the small start stays taken, and so is never touched. */
  char *const filler = realloc(block, unaligned);
  return filler ? filler : block;
}
