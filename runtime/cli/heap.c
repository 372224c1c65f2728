#include "runtime/cli/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { HUGE_PAGE = 2 << 20, PREPARED_BYTES = 30 << 20, LEAST_ADDRESS_SPACE = 1 << 30 };

void *heap_prepare(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur < LEAST_ADDRESS_SPACE) return NULL;
  /* So that the block comes from the heap, and stays there when it is cut down. */
  if (!mallopt(M_MMAP_THRESHOLD, PREPARED_BYTES + HUGE_PAGE) ||
      !mallopt(M_TRIM_THRESHOLD, 2 * PREPARED_BYTES))
    return NULL;
  char *const block = malloc(PREPARED_BYTES);
  if (!block) return NULL;
  const size_t unaligned = HUGE_PAGE - (uintptr_t)block % HUGE_PAGE;
  madvise(block + unaligned, PREPARED_BYTES - HUGE_PAGE, MADV_HUGEPAGE);
  /* The part before the first huge page stays taken, and so is never touched. */
  char *const filler = realloc(block, unaligned);
  return filler ? filler : block;
}
