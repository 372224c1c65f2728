#include "support/pages.h"

#include "support/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void *pages_new(size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2) memory_exhausted();
  const size_t alignment = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
  bytes = bytes ? (bytes + alignment - 1) / alignment * alignment : alignment;
  void *const block = aligned_alloc(alignment, bytes);
  if (!block) memory_exhausted();
#ifdef MADV_HUGEPAGE
  if (alignment == HUGE_PAGE) madvise(block, bytes, MADV_HUGEPAGE); /* only advice: it may fail */
#endif
  return block;
}
