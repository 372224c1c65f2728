#include "support/memory.h"

#include <gmp.h>
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

static _Thread_local jmp_buf *current_guard;
static _Thread_local int guard_level;

jmp_buf *memory_guard(jmp_buf *guard) {
  jmp_buf *const previous = current_guard;
  current_guard = guard;
  guard_level = omp_get_level();
  return previous;
}

void memory_exhausted(void) {
  /* A jump may not leave a parallel region. */
  if (current_guard && guard_level == omp_get_level()) longjmp(*current_guard, 1);
  void *(*allocate)(size_t);
  mp_get_memory_functions(&allocate, NULL, NULL);
  allocate(SIZE_MAX / 2);
  abort();
}

void *memory_new(size_t count, size_t size) {
  void *const block = calloc(count ? count : 1, size ? size : 1);
  if (!block) memory_exhausted();
  return block;
}

void *memory_resize(void *block, size_t count, size_t size) {
  void *const moved = reallocarray(block, count ? count : 1, size ? size : 1);
  if (!moved) memory_exhausted();
  return moved;
}

static double cgroup_bytes(const char *path) {
  char line[32];
  FILE *const file = fopen(path, "re");
  if (!file) return INFINITY;
  const double bytes = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
  fclose(file);
  return bytes > 0 ? bytes : (double)INFINITY;
}

static double rlimit_bytes(const struct rlimit *limit) {
  return limit->rlim_cur == RLIM_INFINITY ? (double)INFINITY : (double)limit->rlim_cur;
}

double memory_allowed_bytes(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0) bytes = fmin(bytes, rlimit_bytes(&limit));
  if (getrlimit(RLIMIT_DATA, &limit) == 0) bytes = fmin(bytes, rlimit_bytes(&limit));
  bytes = fmin(bytes, cgroup_bytes("/sys/fs/cgroup/memory.max"));
  return fmin(bytes, cgroup_bytes("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
}
