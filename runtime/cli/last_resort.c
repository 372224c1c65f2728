#include "runtime/cli/last_resort.h"

#include <gmp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Neither GMP's allocator nor an exit handler is given a context. */
static Session *_Atomic armed_session;

void last_resort_remove_drafts(const Session *session) {
  if (session->results.output.draft.length) unlink(session->results.output.draft.data);
  if (session->side.output.draft.length) unlink(session->side.output.draft.data);
}

static _Noreturn void give_up(const char *message) {
  static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&first);
  Session *const session = armed_session;
  if (session) {
    last_resort_remove_drafts(session);
    watch_erase(&session->watch);
  }
  write_all(STDERR_FILENO, message, strlen(message));
  _exit(OUTCOME_UNSOLVABLE);
}

static void *reallocate(void *block, size_t old_size, size_t size) {
  (void)old_size;
  /* memory_exhausted asks for this much when it has no guard to jump to. */
  if (size >= SIZE_MAX / 2) give_up("qm: error: out of memory\n");
  return memory_resize(block, 1, size);
}

static void *allocate(size_t size) {
  return reallocate(NULL, 0, size);
}

/* OpenMP calls exit(1) when it has no memory for a thread, which would pass for a failed check. */
static void catch_exit(void) {
  if (armed_session) give_up("qm: error: out of memory or threads; try fewer `--threads`\n");
}

void last_resort_arm(Session *session) {
  armed_session = session;
  if (!session) return;
  mp_set_memory_functions(allocate, reallocate, NULL);
  atexit(catch_exit);
}
