#include "runtime/cli/watch.h"

#include "grammar/unicode.h"
#include "runtime/output/output.h"
#include "support/clock.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { STACK_BYTES = 1 << 20, SIGNAL_EXIT_BASE = 128, USUAL_COLUMNS = 80 };
static const struct timespec FIRST_WAIT = {0, 700000000}, NEXT_WAIT = {0, 200000000};
static const char ERASE_LINE[] = "\r\033[K";

/* What watch_end sends. */
#define END_SIGNAL SIGRTMIN

void watch_erase(Watch *watch) {
  if (watch->progress_is_shown) write_all(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE));
  watch->progress_is_shown = false;
}

static bool is_smart_terminal(void) {
  const char *const terminal = getenv("TERM");
  return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

static void show_progress(Watch *watch, double seconds) {
  Text line = {0};
  text_printf(&line, "%s[%.0f s] ", ERASE_LINE, seconds);
  if (watch->total > 1)
    text_printf(&line, "%zu of %zu %s (%zu%%): ", watch->done, watch->total, watch->noun,
                100 * watch->done / watch->total);
  utf8_add_printable(&line, watch->label, strlen(watch->label));
  /* A line that wrapped could not be erased. No character is wider than its bytes. */
  struct winsize size = {0};
  ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
  size_t length = strlen(ERASE_LINE) + (size.ws_col ? size.ws_col : USUAL_COLUMNS) - 1;
  while (length < line.length && utf8_is_continuation(line.data[length])) length--;
  text_truncate(&line, length);
  write_all(STDERR_FILENO, line.data, line.length);
  watch->progress_is_shown = true;
  text_free(&line);
}

static void *keep_watch(void *argument) {
  Watch *const watch = argument;
  const double start = clock_seconds();
  int signal = sigtimedwait(&watch->signals, NULL, &FIRST_WAIT);
  const bool shows_progress = signal < 0 && watch->may_show_progress && is_smart_terminal();
  for (; signal < 0;
       signal = sigtimedwait(&watch->signals, NULL, shows_progress ? &NEXT_WAIT : NULL)) {
    if (!shows_progress) continue;
    pthread_mutex_lock(&watch->lock);
    if (watch->label) show_progress(watch, clock_seconds() - start);
    pthread_mutex_unlock(&watch->lock);
  }
  if (signal == END_SIGNAL) return NULL;
  /* Should the output be stuck, a second Ctrl-C ends the process. */
  pthread_sigmask(SIG_SETMASK, &watch->old_mask, NULL);
  pthread_mutex_lock(&watch->lock);
  watch_erase(watch);
  watch->stop(watch, signal);
  _exit(SIGNAL_EXIT_BASE + signal);
}

void watch_start(Watch *watch) {
  pthread_mutex_init(&watch->lock, NULL);
  sigemptyset(&watch->signals);
  sigaddset(&watch->signals, SIGINT);
  sigaddset(&watch->signals, SIGTERM);
  sigaddset(&watch->signals, END_SIGNAL);
  struct sigaction hangup;
  sigaction(SIGHUP, NULL, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaddset(&watch->signals, SIGHUP); /* not under nohup */
  pthread_sigmask(SIG_BLOCK, &watch->signals, &watch->old_mask);

  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigaddset(&watch->old_mask, END_SIGNAL);
  watch->running = pthread_create(&watch->thread, &attributes, keep_watch, watch) == 0;
  pthread_attr_destroy(&attributes);
  if (!watch->running) pthread_sigmask(SIG_SETMASK, &watch->old_mask, NULL);
}

void watch_end(Watch *watch) {
  if (watch->running) {
    pthread_kill(watch->thread, END_SIGNAL);
    pthread_join(watch->thread, NULL);
    pthread_sigmask(SIG_SETMASK, &watch->old_mask, NULL);
  }
  watch_erase(watch);
  pthread_mutex_destroy(&watch->lock);
}

void watch_begin_work(Watch *watch, const char *label, const char *noun, size_t total) {
  pthread_mutex_lock(&watch->lock);
  watch->label = label;
  watch->noun = noun;
  watch->done = 0;
  watch->total = total;
  pthread_mutex_unlock(&watch->lock);
}
